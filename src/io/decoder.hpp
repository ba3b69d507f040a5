#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "io/contents.hpp"
#include "io/files.hpp"
#include "io/input.hpp"

namespace sagitta::io {

/// The reader of one format. Its constructor indexes the file: it asks `wants` about each name that
/// it finds, adds the wanted fields to `contents_` inside `attempt`, and calls `check_found` last.
class Decoder {
 public:
  explicit Decoder(Request request) : request_(std::move(request)) {}
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  virtual ~Decoder() = default;

  const Contents& contents() const { return contents_; }
  const std::vector<std::string>& refusals() const { return refusals_; }

  /// Fills `out` with fields of one space, one after another, with NaN for what is missing.
  virtual void decode(Range fields, std::span<double> out) const = 0;

  virtual bool decodes_parts() const { return false; }
  virtual void decode_part(Index /*field*/, Index /*first*/, std::span<double> /*out*/) const {
    throw Error("its format gives only whole fields");
  }

 protected:
  /// Whether the request selects this name.
  bool wants(const std::string& name);
  /// Runs `work`, with `context` in front of any error. If the request is `list_only`, the error is
  /// added to `refusals` instead of thrown.
  void attempt(const std::string& context, const std::function<void()>& work);
  /// Throws if a requested name is not in the file, or if the file has no fields.
  void check_found() const;

  Contents contents_;

 private:
  Request request_;
  std::vector<std::string> names_seen_;
  std::vector<std::string> refusals_;
};

/// Throws if the field `name` holds values where the request wants coefficients, or the reverse.
void require_kind(const std::string& name, Kind kind, const Request& request);

std::unique_ptr<Decoder> open_grib(const std::filesystem::path& path, const Request& request);
std::unique_ptr<Decoder> open_netcdf(const std::filesystem::path& path, const Request& request);
std::unique_ptr<Decoder> open_npy(const std::filesystem::path& path, const Request& request);

}  // namespace sagitta::io
