#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <span>

#include "io/files.hpp"
#include "io/request.hpp"

namespace sagitta::io {

/// What the decoder of a file finds in it.
struct Catalogue {
  /// A field that cannot be read has the space -1, and as much of its label as is known.
  Contents contents;
  /// Why, for each of those.
  std::map<Index, std::string> flaws;
  /// Of all fields, wanted or not.
  std::vector<std::string> names;
  Notes notes;
};

/// The reader of one format. Its constructor indexes the file: it asks `wants` about each name that
/// it finds, and lists the wanted fields inside `attempt`.
class Decoder {
 public:
  explicit Decoder(Request request) : request_(std::move(request)) {}
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  virtual ~Decoder() = default;

  /// It can be taken once.
  Catalogue take_catalogue() { return std::move(found_); }

  /// Fills `out` with a field on the file's own rings, with NaN for what is missing.
  virtual void decode(Index field, std::span<double> out) const = 0;
  /// Whether one field can be read without reading others with it.
  virtual bool decodes_alone(Index /*field*/) const { return true; }

  virtual bool decodes_parts() const { return false; }
  virtual void decode_part(Index /*field*/, Index /*first*/, std::span<double> /*out*/) const {
    throw Error("its format gives only whole fields");
  }

 protected:
  const Request& request() const { return request_; }
  /// Whether the request may select this name.
  bool wants(const std::string& name);
  /// Runs `work`. An error makes it a field that cannot be read, with the label as `work` left it.
  void attempt(const std::string& context, const std::function<void(Label&)>& work);
  /// Throws for a single meridian, which is a section or a zonal mean unless the request names it.
  void require_circle(const Space& space) const;

  Catalogue found_;

 private:
  Request request_;
  std::set<std::string> seen_;
};

/// Throws if the field `name` holds values where the request wants coefficients, or the reverse.
void require_kind(const std::string& name, Kind kind, const Request& request);

std::unique_ptr<Decoder> open_grib(const std::filesystem::path& path, const Request& request);
std::unique_ptr<Decoder> open_netcdf(const std::filesystem::path& path, const Request& request);
std::unique_ptr<Decoder> open_npy(const std::filesystem::path& path, const Request& request);

}  // namespace sagitta::io
