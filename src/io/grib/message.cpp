#include "io/grib/message.hpp"

#include <eccodes.h>

#include <array>
#include <cmath>
#include <utility>

namespace sagitta::io {
namespace {

/// Of a scaled value, which ecCodes may take for unsigned.
constexpr Index kSignBit = Index{1} << 31;

/// The first error that ecCodes logged in its present call. It says more than the status does.
thread_local std::string logged_error;

std::string take_logged_error() {
  const std::string text = std::exchange(logged_error, "");
  return text.empty() ? "" : " (" + text + ")";
}

codes_context* quiet_context() {
  static codes_context* const context = [] {
    codes_context* created = codes_context_get_default();
    grib_context_set_logging_proc(created, [](const codes_context*, int level, const char* text) {
      if (level == CODES_LOG_FATAL) throw Error(std::string("ecCodes gave up: ") + text);
      if (level == CODES_LOG_ERROR && logged_error.empty()) logged_error = text;
    });
    // ecCodes asserts on damaged data. It would abort, or with a handler that returns, carry on.
    codes_set_codes_assertion_failed_proc([](const char* text) {
      throw Error(std::string("ecCodes finds the message damaged: ") + text);
    });
    return created;
  }();
  return context;
}

void check(int status, const char* action, const char* key) {
  const std::string detail = take_logged_error();
  if (status != CODES_SUCCESS) {
    throw Error(std::string("ecCodes cannot ") + action + " " + key + ": " +
                codes_get_error_message(status) + detail);
  }
}

}  // namespace

GribMessage::GribMessage(grib_handle* handle, const std::string& action)
    : handle_(handle, codes_handle_delete) {
  const std::string detail = take_logged_error();
  if (handle == nullptr) throw Error("ecCodes cannot " + action + detail);
}

GribMessage GribMessage::from_bytes(std::string_view bytes) {
  return {codes_handle_new_from_message_copy(quiet_context(), bytes.data(), bytes.size()),
          "read the message"};
}

GribMessage GribMessage::from_sample(const std::string& name) {
  return {codes_grib_handle_new_from_samples(quiet_context(), name.c_str()),
          "load its sample " + name};
}

GribMessage GribMessage::blank(Index edition, Index centre) {
  GribMessage message = from_sample("sh_pl_grib" + std::to_string(edition));
  message.set_integer("deleteLocalDefinition", 1);
  // Edition 1 has no room for a centre above 255, which then gets the sample's tables.
  message.try_integer("centre", centre);
  return message;
}

GribMessage GribMessage::with_product_of(const GribMessage& source) const {
  int status = 0;
  return {codes_grib_util_sections_copy(source.handle_.get(), handle_.get(),
                                        CODES_SECTION_PRODUCT | CODES_SECTION_LOCAL, &status),
          "copy the product definition"};
}

void GribMessage::require_healpix() {
  const long version = codes_get_api_version();
  if (version >= 23200) return;
  throw Error("HEALPix in GRIB needs ecCodes 2.32 or later, and this build has " +
              std::to_string(version / 10000) + '.' + std::to_string(version / 100 % 100) +
              "; NetCDF and .npy can hold it");
}

bool GribMessage::has(const char* key) const { return codes_is_defined(handle_.get(), key) != 0; }

Index GribMessage::integer(const char* key) const {
  long value = 0;
  check(codes_get_long(handle_.get(), key, &value), "read", key);
  return value;
}

std::optional<double> GribMessage::scaled(const std::string& value, const std::string& factor,
                                          Index power) const {
  const Index stored = integer(value.c_str());
  if (stored == CODES_MISSING_LONG) return {};
  const Index digits = stored >= kSignBit ? kSignBit - stored : stored;
  const Index own = integer(factor.c_str());
  const Index decimals = (own == CODES_MISSING_LONG ? 0 : own) + power;
  return decimals < 0 ? digits * std::pow(10.0, -decimals) : digits / std::pow(10.0, decimals);
}

double GribMessage::real(const char* key) const {
  double value = 0;
  check(codes_get_double(handle_.get(), key, &value), "read", key);
  return value;
}

std::string GribMessage::text(const char* key) const {
  std::array<char, 1024> value{};
  std::size_t length = value.size() - 1;
  check(codes_get_string(handle_.get(), key, value.data(), &length), "read", key);
  return value.data();
}

Index GribMessage::size(const char* key) const {
  std::size_t size = 0;
  check(codes_get_size(handle_.get(), key, &size), "count", key);
  return static_cast<Index>(size);
}

std::vector<Index> GribMessage::integers(const char* key) const {
  std::vector<long> values(size(key));
  std::size_t count = values.size();
  check(codes_get_long_array(handle_.get(), key, values.data(), &count), "read", key);
  return {values.begin(), values.end()};
}

void GribMessage::get(const char* key, std::span<double> out) const {
  std::size_t count = out.size();
  check(codes_get_double_array(handle_.get(), key, out.data(), &count), "decode", key);
  check(count == out.size() ? CODES_SUCCESS : CODES_WRONG_ARRAY_SIZE, "decode", key);
}

std::string_view GribMessage::bytes() const {
  const void* data = nullptr;
  std::size_t length = 0;
  check(codes_get_message(handle_.get(), &data, &length), "encode", "the message");
  return {static_cast<const char*>(data), length};
}

void GribMessage::set_integer(const char* key, Index value) {
  check(codes_set_long(handle_.get(), key, value), "set", key);
}

void GribMessage::set_real(const char* key, double value) {
  check(codes_set_double(handle_.get(), key, value), "set", key);
}

void GribMessage::set_text(const char* key, const std::string& value) {
  std::size_t length = value.size();
  check(codes_set_string(handle_.get(), key, value.c_str(), &length), "set", key);
}

bool GribMessage::set_scaled(const std::string& value, const std::string& factor, double number,
                             Index power) {
  constexpr double most = CODES_MISSING_LONG - 1;
  Index decimals = std::max<Index>(-power, 0);
  const auto digits = [&] { return std::abs(number) * std::pow(10.0, decimals + power); };
  if (!(digits() <= most)) return false;
  while (std::abs(digits() - std::round(digits())) > 1e-13 * digits() && 10 * digits() <= most)
    ++decimals;
  const Index whole = std::llround(digits());
  return try_integer(factor.c_str(), decimals) &&
         (try_integer(value.c_str(), number < 0 ? -whole : whole) ||
          (number < 0 && try_integer(value.c_str(), kSignBit + whole)));
}

bool GribMessage::try_integer(const char* key, Index value) {
  const int status = codes_set_long(handle_.get(), key, value);
  logged_error.clear();
  return status == CODES_SUCCESS;
}

bool GribMessage::try_text(const char* key, const std::string& value) {
  std::size_t length = value.size();
  const int status = codes_set_string(handle_.get(), key, value.c_str(), &length);
  logged_error.clear();
  return status == CODES_SUCCESS;
}

void GribMessage::set_missing(const char* key) {
  check(codes_set_missing(handle_.get(), key), "clear", key);
}

void GribMessage::set_integers(const char* key, const std::vector<Index>& values) {
  const std::vector<long> longs(values.begin(), values.end());
  check(codes_set_long_array(handle_.get(), key, longs.data(), longs.size()), "set", key);
}

void GribMessage::set_reals(const char* key, std::span<const double> values) {
  check(codes_set_double_array(handle_.get(), key, values.data(), values.size()), "encode", key);
}

}  // namespace sagitta::io
