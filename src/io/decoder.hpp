#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "io/contents.hpp"
#include "io/input.hpp"

namespace sagitta::io {

/// One format's view of a file. A decoder offers each field that it finds to `wants`, adds those
/// that are wanted, and ends its search with `check_found`.
class Decoder {
 public:
  explicit Decoder(Request request) : request_(std::move(request)) {}
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  virtual ~Decoder() = default;

  const Contents& contents() const { return contents_; }
  /// Fills `out` with one field after another, with NaN for what is missing.
  virtual void decode(Range fields, std::span<double> out) const = 0;

 protected:
  /// Whether the request selects this name. Throws if it does, but asks for the other kind.
  bool wants(const std::string& name, Kind kind);
  void add(Label label, const Space& space);
  void check_found() const;

 private:
  Request request_;
  Contents contents_;
  std::vector<std::string> names_seen_;
};

std::unique_ptr<Decoder> open_grib(const std::filesystem::path& path, const Request& request);
std::unique_ptr<Decoder> open_netcdf(const std::filesystem::path& path, const Request& request);
std::unique_ptr<Decoder> open_npy(const std::filesystem::path& path, const Request& request);

}  // namespace sagitta::io
