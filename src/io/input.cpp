#include "io/input.hpp"

#include <cmath>

#include "io/decoder.hpp"
#include "io/files.hpp"

namespace sagitta::io {
namespace {

std::unique_ptr<Decoder> open_by_content(const std::filesystem::path& path,
                                         const Request& request) {
  const InputFile file(path);
  if (file.size() == 0) throw Error("the file is empty");
  const std::string start = file.text({0, std::min<Index>(file.size(), 8)});
  if (start.starts_with("\x93NUMPY")) return open_npy(path, request);
  if (start.starts_with("CDF") || start.starts_with("\x89HDF")) return open_netcdf(path, request);
  // GRIB comes last, as anything may stand before its first message.
  return open_grib(path, request);
}

void require_finite(std::span<double> field, bool on_grid, std::optional<double> fill) {
  Index missing = 0;
  Index infinite = 0;
  for (double& value : field) {
    if (fill && std::isnan(value)) value = *fill;
    missing += std::isnan(value);
    infinite += std::isinf(value);
  }
  const std::string share = " of its " + std::to_string(field.size()) + " numbers ";
  if (missing > 0) {
    throw Error(std::to_string(missing) + share + "are missing or NaN" +
                (on_grid ? "; --fill VALUE replaces them" : ""));
  }
  if (infinite > 0) throw Error(std::to_string(infinite) + share + "are infinite");
}

}  // namespace

Input::Input(const std::filesystem::path& path, const Request& request)
    : name_(path.string()), fill_(request.fill) {
  in_context(name_, [&] {
    decoder_ = open_by_content(path, request);
    const Space& space = contents().space;
    if (request.grid && space.grid && request.grid != space.grid) {
      throw Error("its grid is " + space.name() + ", but --grid says " + request.grid->name());
    }
  });
}

Input::~Input() = default;

const Contents& Input::contents() const { return decoder_->contents(); }

void Input::read(Range fields, std::span<double> out) const {
  in_context(name_, [&] {
    decoder_->decode(fields, out);
    const Space& space = contents().space;
    for (Index i = 0; i < fields.size(); ++i) {
      in_context(contents().labels[fields.begin + i].text(), [&] {
        require_finite(out.subspan(i * space.size(), space.size()), space.grid.has_value(), fill_);
      });
    }
  });
}

}  // namespace sagitta::io
