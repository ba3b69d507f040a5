#include "io/output.hpp"

namespace sagitta::io {

Format format_of(const std::filesystem::path& path) {
  static const std::map<std::string, Format> formats{
      {".nc", Format::netcdf},   {".npy", Format::npy},     {".grib", Format::grib},
      {".grb", Format::grib},    {".grib1", Format::grib1}, {".grb1", Format::grib1},
      {".grib2", Format::grib2}, {".grb2", Format::grib2},  {".png", Format::png}};
  const auto found = formats.find(lowercase(path.extension()));
  if (found != formats.end()) return found->second;
  throw Error(path.string() +
              ": unknown output format: the name must end in .nc, .npy, .grib, .grb, .grib1, "
              ".grib2 or .png");
}

Slots lay_out(Format format, const OutputFile& file, const Contents& contents) {
  return (format == Format::npy ? lay_out_npy : lay_out_netcdf)(file, contents);
}

std::unique_ptr<Encoder> make_encoder(Format format, const Contents& contents) {
  if (contents.space().domain) throw Error("this format is for the sphere; write .nc or .npy");
  if (format == Format::png) return make_map_encoder(contents);
  return make_grib_encoder(contents, static_cast<int>(format) - static_cast<int>(Format::grib));
}

Output::Output(const std::filesystem::path& path, Contents contents)
    : name_(path.string()), contents_(std::move(contents)) {
  const Format format = format_of(path);
  in_context(name_, [&] {
    file_.emplace(path);
    if (has_slots(format)) {
      slots_ = lay_out(format, *file_, contents_);
    } else {
      encoder_ = make_encoder(format, contents_);
    }
  });
}

void Output::write(std::span<const double> fields) {
  for (; !fields.empty(); ++written_) {
    in_context(name_ + ": " + contents_.labels.at(written_).text(), [&] {
      const auto field = fields.first(contents_.space(written_).size());
      fields = fields.subspan(field.size());
      if (!encoder_) return slots_.write(*file_, written_, 0, field);
      file_->append(encoder_->encode(written_, field));
    });
  }
}

void Output::commit() {
  in_context(name_, [&] {
    if (written_ != contents_.fields()) throw Error("some fields were not written");
    if (encoder_) file_->append(encoder_->finish());
    file_->commit();
  });
}

}  // namespace sagitta::io
