#include "io/encoder.hpp"
#include "io/npy/header.hpp"

namespace sagitta::io {

Slots lay_out_npy(const OutputFile& file, const Contents& contents) {
  const Space& space = contents.space();
  if (contents.spaces.size() > 1) {
    throw Error("one array cannot hold both " + space.name() + " and " + contents.spaces[1].name() +
                "; give --truncation, --grid or --select, or write .nc or .grib");
  }
  NpyHeader header{kNativeOrder + std::string(space.is_complex() ? "c16" : "f8"), false,
                   space.shape()};
  header.shape.insert(header.shape.begin(), contents.fields());
  const std::string preamble = header.preamble();
  file.write(0, preamble.data(), ssize(preamble));
  Slots slots{indices({0, contents.fields()}), kNativeOrder == '>'};
  for (Index& offset : slots.offsets) offset = ssize(preamble) + 8 * offset * space.size();
  return slots;
}

}  // namespace sagitta::io
