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

/// One format's view of a file. A decoder offers each field that it finds to `wants`, adds those
/// that are wanted in an `attempt`, and ends its search with `check_found`.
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
  /// A survey notes the error of `work`, and goes on.
  void attempt(const std::string& context, const std::function<void()>& work);
  void check_found() const;

  Contents contents_;

 private:
  Request request_;
  std::vector<std::string> names_seen_;
  std::vector<std::string> refusals_;
};

/// Throws if the request is for the other kind.
void require_kind(const std::string& name, Kind kind, const Request& request);

std::unique_ptr<Decoder> open_grib(const std::filesystem::path& path, const Request& request);
std::unique_ptr<Decoder> open_netcdf(const std::filesystem::path& path, const Request& request);
std::unique_ptr<Decoder> open_npy(const std::filesystem::path& path, const Request& request);

}  // namespace sagitta::io
