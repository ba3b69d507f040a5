#include "io/output.hpp"

#include <algorithm>
#include <cmath>

#include "io/encoder.hpp"

namespace sagitta::io {
namespace {

std::unique_ptr<Encoder> create_by_ending(const std::string& ending, const OutputFile& file,
                                          const Contents& contents) {
  if (ending == ".nc") return create_netcdf(file, contents);
  if (ending == ".npy") return create_npy(file, contents);
  if (ending == ".grib" || ending == ".grb") return create_grib(file, contents, 0);
  if (ending == ".grib1") return create_grib(file, contents, 1);
  if (ending == ".grib2") return create_grib(file, contents, 2);
  throw Error(
      "unknown output format: the name must end in .nc, .npy, .grib, .grb, .grib1 or .grib2");
}

}  // namespace

Output::Output(const std::filesystem::path& path, Contents contents)
    : name_(path.string()), contents_(std::move(contents)) {
  in_context(name_, [&] {
    file_ = std::make_unique<OutputFile>(path);
    encoder_ = create_by_ending(lowercase(path.extension()), *file_, contents_);
  });
}

Output::~Output() = default;

void Output::write(std::span<const double> fields) {
  const Index size = contents_.space.size();
  for (Index start = 0; start < ssize(fields); start += size, ++written_) {
    in_context(name_ + ": " + contents_.labels.at(written_).text(), [&] {
      const auto field = fields.subspan(start, size);
      if (!std::ranges::all_of(field, [](double value) { return std::isfinite(value); })) {
        throw Error("the result overflows double precision");
      }
      encoder_->encode(written_, field);
    });
  }
}

void Output::commit() {
  in_context(name_, [&] {
    if (written_ != contents_.fields()) throw Error("some fields were not written");
    encoder_->finish();
    file_->commit();
  });
}

}  // namespace sagitta::io
