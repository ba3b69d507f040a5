#include "io/netcdf/file.hpp"

#include <array>
#include <utility>

namespace sagitta::io {
namespace {

constexpr int kClosed = -1;

using Name = std::array<char, NC_MAX_NAME + 1>;

bool is_number(nc_type type) { return NC_BYTE <= type && type <= NC_UINT64 && type != NC_CHAR; }

}  // namespace

void check_netcdf(int status) {
  if (status == NC_EHDFERR) throw Error("the NetCDF-4 file is cut off or damaged");
  if (status != NC_NOERR) throw Error(nc_strerror(status));
}

NetcdfFile NetcdfFile::open(const std::filesystem::path& path) {
  int id = kClosed;
  // The library would take some relative names for URLs.
  check_netcdf(nc_open(std::filesystem::canonical(path).c_str(), NC_NOWRITE, &id));
  return NetcdfFile(id);
}

NetcdfFile NetcdfFile::create(const std::filesystem::path& path, int format) {
  int id = kClosed;
  check_netcdf(nc_create(path.c_str(), NC_CLOBBER | format, &id));
  return NetcdfFile(id);
}

NetcdfFile::~NetcdfFile() {
  if (id_ != kClosed) nc_abort(id_);
}

void NetcdfFile::close() {
  // Closing alone does not report a failure to write the last buffer.
  check_netcdf(nc_sync(id_));
  check_netcdf(nc_close(std::exchange(id_, kClosed)));
}

int NetcdfFile::variables() const {
  int count = 0;
  check_netcdf(nc_inq_nvars(id_, &count));
  return count;
}

std::optional<int> NetcdfFile::find(const std::string& name) const {
  int variable = 0;
  if (nc_inq_varid(id_, name.c_str(), &variable) != NC_NOERR) return std::nullopt;
  return variable;
}

std::string NetcdfFile::name(int variable) const {
  Name name{};
  check_netcdf(nc_inq_varname(id_, variable, name.data()));
  return name.data();
}

nc_type NetcdfFile::type(int variable) const {
  nc_type type = NC_NAT;
  check_netcdf(nc_inq_vartype(id_, variable, &type));
  return type;
}

bool NetcdfFile::is_numeric(int variable) const { return is_number(type(variable)); }

std::vector<int> NetcdfFile::dimensions(int variable) const {
  int rank = 0;
  check_netcdf(nc_inq_varndims(id_, variable, &rank));
  std::vector<int> dimensions(rank);
  check_netcdf(nc_inq_vardimid(id_, variable, dimensions.data()));
  return dimensions;
}

std::string NetcdfFile::dimension_name(int dimension) const {
  Name name{};
  check_netcdf(nc_inq_dimname(id_, dimension, name.data()));
  return name.data();
}

Index NetcdfFile::length(int dimension) const {
  std::size_t length = 0;
  check_netcdf(nc_inq_dimlen(id_, dimension, &length));
  return static_cast<Index>(std::min(length, std::size_t{1} << 60));
}

nc_type NetcdfFile::attribute_type(int variable, const char* attribute) const {
  nc_type type = NC_NAT;
  return nc_inq_atttype(id_, variable, attribute, &type) == NC_NOERR ? type : NC_NAT;
}

std::string NetcdfFile::text(int variable, const char* attribute) const {
  nc_type type = NC_NAT;
  std::size_t length = 0;
  if (nc_inq_att(id_, variable, attribute, &type, &length) != NC_NOERR) return "";
  std::string text;
  if (type == NC_CHAR) {
    text.resize(length);
    check_netcdf(nc_get_att_text(id_, variable, attribute, text.data()));
  } else if (type == NC_STRING && length == 1) {
    char* string = nullptr;
    check_netcdf(nc_get_att_string(id_, variable, attribute, &string));
    if (string != nullptr) text = string;
    nc_free_string(1, &string);
  }
  return text.substr(0, text.find('\0'));
}

std::vector<double> NetcdfFile::numbers(int variable, const char* attribute) const {
  if (!is_number(attribute_type(variable, attribute))) return {};
  std::size_t length = 0;
  check_netcdf(nc_inq_attlen(id_, variable, attribute, &length));
  std::vector<double> numbers(length);
  check_netcdf(nc_get_att_double(id_, variable, attribute, numbers.data()));
  return numbers;
}

Quantity NetcdfFile::quantity(int variable) const {
  Attributes attributes;
  for (const char* key : {"standard_name", "long_name", "units", "calendar", "axis", "positive",
                          "GRIB_shortName", "GRIB_typeOfLevel", "GRIB_stepType"}) {
    const std::string value = text(variable, key);
    if (!value.empty()) attributes[key] = value;
  }
  return {name(variable), attributes};
}

}  // namespace sagitta::io
