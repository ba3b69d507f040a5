#include "io/output.hpp"

#include "io/points/point_order.hpp"

namespace sagitta::io {

Format format_of(const std::filesystem::path& path) {
  static const std::map<std::string, Format> formats{
      {".nc", Format::netcdf},   {".npy", Format::npy},     {".grib", Format::grib},
      {".grb", Format::grib},    {".grib1", Format::grib1}, {".grb1", Format::grib1},
      {".grib2", Format::grib2}, {".grb2", Format::grib2},  {".png", Format::png},
      {".nc4", Format::netcdf4}};
  const auto found = formats.find(lowercase(path.extension()));
  if (found != formats.end()) return found->second;
  throw Error(path.string() +
              ": unknown output format: the name must end in .nc, .nc4, .npy, .grib, .grb, .grib1, "
              ".grib2 or .png");
}

Target Target::of(const std::filesystem::path& path, const Contents& contents, int deflation) {
  const Format format = format_of(path);
  const bool has_groups = std::ranges::any_of(contents.labels, [](const Label& label) {
    return label.source && label.source->groups.size() > 1;
  });
  const bool needs_hdf5 = format == Format::netcdf && (deflation > 0 || has_groups);
  return {needs_hdf5 ? Format::netcdf4 : format, deflation};
}

std::vector<Slot> Target::lay_out(const OutputFile& file, const Contents& contents,
                                  Notes& notes) const {
  return format == Format::npy ? lay_out_npy(file, contents)
                               : lay_out_netcdf(file, contents, notes);
}

std::unique_ptr<Encoder> Target::make_encoder(const OutputFile* file,
                                              const Contents& contents) const {
  if (format == Format::netcdf4) return make_netcdf4_encoder(*file, contents, deflation);
  if (contents.space().domain) throw Error("this format is for the sphere; write .nc or .npy");
  if (format == Format::png) return make_map_encoder(contents, with_coastlines);
  return make_grib_encoder(contents, static_cast<int>(format) - static_cast<int>(Format::grib));
}

std::shared_ptr<const Frame> frame_in(Format format, const std::shared_ptr<const Frame>& frame) {
  if (!frame || format == Format::npy || format == Format::png) return nullptr;
  if (format < Format::grib && !frame->dimensions.empty()) return frame;
  const PointOrder order = frame->order.by_rows();
  if (!order.space().has_axes() || order.is_plain()) return nullptr;
  return std::make_shared<const Frame>(Frame{order});
}

Output::Output(const std::filesystem::path& path, Contents contents)
    : name_(path.string()), contents_(std::move(contents)) {
  for (Label& label : contents_.labels) label.frame = nullptr;
  const Target target = Target::of(path, contents_);
  in_context(name_, [&] {
    file_.emplace(path);
    if (Notes unheard; target.has_slots()) {
      slots_ = target.lay_out(*file_, contents_, unheard);
    } else {
      encoder_ = target.make_encoder(&*file_, contents_);
    }
  });
}

void Output::write(std::span<const double> fields) {
  for (; !fields.empty(); ++written_) {
    in_context(name_ + ": " + contents_.labels.at(written_).text(), [&] {
      const auto field = fields.first(contents_.space(written_).stored_size());
      fields = fields.subspan(field.size());
      if (!encoder_) return slots_[written_].write(*file_, 0, field);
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
