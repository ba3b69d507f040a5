#include "io/netcdf/values.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "support/memory.hpp"

namespace sagitta::io {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// The stored numbers that stand for a missing value.
std::vector<double> missing_marks(const NetcdfFile& file, int variable) {
  const nc_type type = file.type(variable);
  std::vector<double> marks = file.numbers(variable, "_FillValue");
  // What was never written holds the default. CF exempts bytes, which need all their values.
  if (marks.empty()) {
    if (type == NC_DOUBLE) marks = {NC_FILL_DOUBLE};
    if (type == NC_FLOAT) marks = {NC_FILL_FLOAT};
    if (type == NC_INT) marks = {NC_FILL_INT};
    if (type == NC_SHORT && file.numbers(variable, "scale_factor").empty()) marks = {NC_FILL_SHORT};
  }
  for (const double mark : file.numbers(variable, "missing_value")) {
    marks.push_back(type == NC_FLOAT ? static_cast<float>(mark) : mark);
  }
  return marks;
}

/// 2^bits if `_Unsigned` marks a signed type as unsigned, and otherwise 0. Adding it to a negative
/// stored number gives the true one.
double unsigned_modulus(const NetcdfFile& file, int variable) {
  if (lowercase(file.text(variable, "_Unsigned")) != "true") return 0;
  const nc_type type = file.type(variable);
  if (type == NC_BYTE) return 0x1p8;
  if (type == NC_SHORT) return 0x1p16;
  return type == NC_INT ? 0x1p32 : 0;
}

}  // namespace

void read_unpacked(const NetcdfFile& file, int variable, const std::vector<std::size_t>& start,
                   const std::vector<std::size_t>& count, std::span<double> out) {
  check_netcdf(nc_get_vara_double(file.id(), variable, start.data(), count.data(), out.data()));

  const auto number = [&](const char* attribute, Index i, double otherwise) {
    const std::vector<double> numbers = file.numbers(variable, attribute);
    return i < ssize(numbers) ? numbers[i] : otherwise;
  };
  for (const char* attribute : {"scale_factor", "add_offset"}) {
    if (!file.text(variable, attribute).empty()) {
      throw Error(std::string("its ") + attribute + " is text, not a number");
    }
  }
  const double scale = number("scale_factor", 0, 1);
  const double offset = number("add_offset", 0, 0);
  const bool packed = scale != 1 || offset != 0;
  const double modulus = unsigned_modulus(file, variable);
  const auto as_unsigned = [&](double value) { return value < 0 ? value + modulus : value; };

  // A bound of another type than the variable's may be meant for unpacked values: it is ignored.
  const auto bound = [&](const char* attribute, Index i, double otherwise) {
    const bool applies = file.attribute_type(variable, attribute) == file.type(variable);
    return applies ? as_unsigned(number(attribute, i, otherwise)) : otherwise;
  };
  const double least = bound("valid_min", 0, bound("valid_range", 0, -kInfinity));
  const double most = bound("valid_max", 0, bound("valid_range", 1, kInfinity));
  const std::vector<double> marks = missing_marks(file, variable);

  for (double& value : out) {
    const bool marked = std::ranges::find(marks, value) != marks.end();
    value = as_unsigned(value);
    if (marked || value < least || value > most) value = std::numeric_limits<double>::quiet_NaN();
    if (packed) value = value * scale + offset;
  }
}

std::vector<double> read_whole(const NetcdfFile& file, int variable) {
  std::vector<std::size_t> shape;
  double size = 1;
  for (const int dimension : file.dimensions(variable))
    size *= shape.emplace_back(file.length(dimension));
  // Recognising a grid holds several copies of its coordinates, so leave room for eight.
  if (64 * size > std::min(memory_limit(), address_space_limit())) {
    throw Error("'" + file.name(variable) + "' has " + to_text(size) +
                " numbers, which is too many for the memory");
  }
  std::vector<double> values(static_cast<Index>(size));
  shape.push_back(1);  // so that shape.data() is not null for a scalar variable
  read_unpacked(file, variable, std::vector<std::size_t>(shape.size()), shape, values);
  return values;
}

}  // namespace sagitta::io
