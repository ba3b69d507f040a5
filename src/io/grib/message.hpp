#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sagitta/types.hpp"

struct grib_handle;

namespace sagitta::io {

/// One message in ecCodes, whose failures become Errors and which prints nothing.
class GribMessage {
 public:
  static GribMessage from_bytes(std::string_view bytes);
  static GribMessage from_sample(const std::string& name);
  /// A spectral field without a local definition, on which to try keys against a centre's tables.
  static GribMessage blank(Index edition, Index centre);
  /// This message with the product and local definitions of another, of the same edition.
  GribMessage with_product_of(const GribMessage& source) const;

  /// Throws unless this ecCodes has the grid's template, 3.150.
  static void require_healpix();

  bool has(const char* key) const;
  Index integer(const char* key) const;
  Index integer_or(const char* key, Index absent) const { return has(key) ? integer(key) : absent; }
  /// GRIB 2's value / 10^factor, in units of 10^power. Empty if the value is marked as missing.
  std::optional<double> scaled(const std::string& value, const std::string& factor,
                               Index power = 0) const;
  double real(const char* key) const;
  std::string text(const char* key) const;
  Index size(const char* key) const;
  std::vector<Index> integers(const char* key) const;
  /// `out` must have the key's size.
  void get(const char* key, std::span<double> out) const;
  std::string_view bytes() const;

  void set_integer(const char* key, Index value);
  void set_real(const char* key, double value);
  void set_text(const char* key, const std::string& value);
  /// These return false where the others would throw. `set_scaled` keeps nine digits or more.
  bool set_scaled(const std::string& value, const std::string& factor, double number,
                  Index power = 0);
  bool try_integer(const char* key, Index value);
  bool try_text(const char* key, const std::string& value);
  void set_missing(const char* key);
  void set_integers(const char* key, const std::vector<Index>& values);
  void set_reals(const char* key, std::span<const double> values);

 private:
  GribMessage(grib_handle* handle, const std::string& action);

  std::unique_ptr<grib_handle, int (*)(grib_handle*)> handle_;
};

}  // namespace sagitta::io
