#include <cmath>

#include "io/encoder.hpp"
#include "io/npy/header.hpp"

namespace sagitta::io {

std::vector<Slot> lay_out_npy(const OutputFile& file, const Contents& contents) {
  const Space& space = contents.space();
  if (contents.spaces.size() > 1) {
    throw Error("one array cannot hold both " + space.name() + " and " + contents.spaces[1].name() +
                "; give --truncation, --grid or --select, or write .nc or .grib");
  }
  const bool is_single = std::ranges::all_of(contents.labels, &Label::is_single);
  const Index width = is_single ? 4 : 8;
  const std::string type =
      space.is_complex() ? 'c' + std::to_string(2 * width) : 'f' + std::to_string(width);
  NpyHeader header{kNativeOrder + type, false, space.shape()};
  header.shape.insert(header.shape.begin(), contents.fields());
  const std::string preamble = header.preamble();
  file.write(0, preamble.data(), ssize(preamble));
  std::vector<Slot> slots;
  for (Index field = 0; field < contents.fields(); ++field) {
    slots.push_back({ssize(preamble) + width * field * space.stored_size(), NAN, is_single,
                     kNativeOrder == '>'});
  }
  return slots;
}

}  // namespace sagitta::io
