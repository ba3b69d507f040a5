#include "io/netcdf/values.hpp"

#include <algorithm>
#include <cmath>

#include "io/text.hpp"
#include "support/memory.hpp"

namespace sagitta::io {
namespace {

bool is_floating(nc_type type) { return type == NC_FLOAT || type == NC_DOUBLE; }

/// The numbers of an attribute, which may be text as C or Fortran print them.
std::vector<double> numbers_in(const NetcdfVariable& variable, const char* attribute) {
  std::string text = lowercase(variable.text(attribute));
  std::ranges::replace(text, 'd', 'e');
  return Attribute(text).numbers();
}

double packing_number(const NetcdfVariable& variable, const char* attribute, double otherwise) {
  if (variable.text(attribute).empty()) return otherwise;
  if (variable.quantity.attributes().at(attribute).type <= Type::string)
    throw Error(std::string("its ") + attribute + " is text, not a number");
  return *variable.quantity.number(attribute);
}

double unsigned_modulus(const NetcdfVariable& variable) {
  if (lowercase(variable.text("_Unsigned")) != "true") return 0;
  if (variable.type == NC_BYTE) return 0x1p8;
  if (variable.type == NC_SHORT) return 0x1p16;
  return variable.type == NC_INT ? 0x1p32 : 0;
}

double as_float(double x) {
  return std::abs(x) <= std::numeric_limits<float>::max() ? static_cast<float>(x) : x;
}

std::vector<std::size_t> as_sizes(const std::vector<Index>& numbers) {
  std::vector<std::size_t> sizes(numbers.begin(), numbers.end());
  sizes.push_back(1);  // so that data() is not null for a scalar
  return sizes;
}

std::vector<double> read_letters(const NetcdfVariable& variable, Index size) {
  std::string letters;
  if (variable.type == NC_CHAR) {
    letters.resize(size);
    call_netcdf(nc_get_var_text, variable.group, variable.id, letters.data());
  } else {
    std::vector<char*> strings(size);
    call_netcdf(nc_get_var_string, variable.group, variable.id, strings.data());
    for (const char* string : strings) letters.append(string != nullptr ? string : "") += '\0';
    nc_free_string(size, strings.data());
  }
  return {letters.begin(), letters.end()};
}

}  // namespace

Unpacking::Unpacking(const NetcdfVariable& variable, bool is_field)
    : scale_(packing_number(variable, "scale_factor", 1)),
      offset_(packing_number(variable, "add_offset", 0)),
      modulus_(unsigned_modulus(variable)) {
  read_marks(variable);
  if (is_field) read_limits(variable);
}

void Unpacking::read_marks(const NetcdfVariable& variable) {
  // What was never written holds these. CF exempts bytes, which need all their values.
  static const std::map<nc_type, double> defaults{{NC_DOUBLE, NC_FILL_DOUBLE},
                                                  {NC_FLOAT, NC_FILL_FLOAT},
                                                  {NC_SHORT, NC_FILL_SHORT},
                                                  {NC_USHORT, NC_FILL_USHORT},
                                                  {NC_INT, NC_FILL_INT},
                                                  {NC_UINT, NC_FILL_UINT},
                                                  {NC_INT64, static_cast<double>(NC_FILL_INT64)},
                                                  {NC_UINT64, static_cast<double>(NC_FILL_UINT64)}};
  if (variable.text("_FillValue").empty() && modulus_ == 0 && defaults.contains(variable.type))
    marks_.push_back(defaults.at(variable.type));
  for (const char* attribute : {"_FillValue", "missing_value"}) {
    for (const double mark : numbers_in(variable, attribute)) {
      marks_.push_back(variable.type == NC_FLOAT ? as_float(mark) : mark);
      if (mark < 0 && modulus_ > 0) marks_.back() += modulus_;
      // The mark and the data may have been rounded to different precisions.
      if (variable.type != NC_DOUBLE || variable.type_of(attribute) == NC_DOUBLE) continue;
      if (std::abs(mark) <= std::numeric_limits<float>::max())
        marks_.insert(marks_.end(), {as_float(mark), as_decimal(static_cast<float>(mark))});
    }
  }
}

void Unpacking::read_limits(const NetcdfVariable& variable) {
  nc_type type = variable.type;
  const auto read = [&](const char* attribute, std::size_t i, double& limit) {
    const std::vector<double> numbers = numbers_in(variable, attribute);
    if (i >= numbers.size()) return;
    type = variable.type_of(attribute);
    limit = numbers[i] + (numbers[i] < 0 && type == variable.type ? modulus_ : 0);
    if (variable.type == NC_FLOAT) limit = as_float(limit);
  };
  Limits limits;
  read("valid_range", 0, limits.least);
  read("valid_range", 1, limits.most);
  read("valid_min", 0, limits.least);
  read("valid_max", 0, limits.most);
  if (variable.type == NC_DOUBLE && type == NC_FLOAT) {
    limits.least = std::min(limits.least, as_decimal(static_cast<float>(limits.least)));
    limits.most = std::max(limits.most, as_decimal(static_cast<float>(limits.most)));
  }

  // Packed data should have packed limits. Those of a floating type are more often unpacked, and
  // whole ones may be either.
  constexpr Limits all_excluded{INFINITY, -INFINITY};
  stored_ = limits;
  unpacked_ = all_excluded;
  if (!is_packed() || type == variable.type || !(is_floating(type) || type == NC_CHAR)) return;
  const double rounding = is_floating(variable.type) ? 0 : std::abs(scale_);
  unpacked_ = {limits.least - rounding, limits.most + rounding};
  if (limits.least != std::round(limits.least) || limits.most != std::round(limits.most))
    stored_ = all_excluded;
}

void Unpacking::apply(std::span<double> numbers) const {
  const bool has_limits = unpacked_.least <= unpacked_.most || stored_.least <= stored_.most;
  for (double& number : numbers) {
    const double stored = number < 0 ? number + modulus_ : number;
    number = is_packed() ? stored * scale_ + offset_ : stored;
    if (std::ranges::find(marks_, stored) != marks_.end() ||
        (has_limits && stored_.exclude(stored) && (!is_packed() || unpacked_.exclude(number)))) {
      number = NAN;
    }
  }
}

StoredArray stored_array(const NetcdfFile& file, const NetcdfVariable& variable,
                         std::vector<Index> horizontal) {
  StoredArray array{{}, {}, std::move(horizontal)};
  for (const int id : variable.dimensions) array.shape.push_back(file.dimension(id).length);
  int storage = NC_CONTIGUOUS;
  std::vector<std::size_t> chunk = as_sizes(array.shape);
  call_netcdf(nc_inq_var_chunking, variable.group, variable.id, &storage, chunk.data());
  // In one piece, the fields that lie side by side at each point are worth reading only together.
  for (Index k = 0; k < ssize(array.shape); ++k) {
    const bool is_inside = !array.horizontal.empty() && k > array.horizontal.back();
    array.chunk.push_back(storage == NC_CHUNKED || is_inside ? static_cast<Index>(chunk[k]) : 1);
  }
  array.is_single = variable.type == NC_FLOAT || variable.type == NC_BYTE ||
                    variable.type == NC_UBYTE || variable.type == NC_SHORT ||
                    variable.type == NC_USHORT;
  array.read = [group = variable.group, id = variable.id](const Box& box, std::span<double> out) {
    call_netcdf(nc_get_vara_double, group, id, as_sizes(box.start).data(),
                as_sizes(box.count).data(), out.data());
  };
  return array;
}

double size_of(const NetcdfFile& file, const NetcdfVariable& variable) {
  double size = 1;
  for (const int id : variable.dimensions) size *= static_cast<double>(file.dimension(id).length);
  return size;
}

Array read_array(const NetcdfFile& file, const NetcdfVariable& variable) {
  const double size = size_of(file, variable);
  // Recognising a grid holds several copies of its coordinates, so leave room for eight.
  if (size > 1e5 && 64 * size > std::min(memory_limit(), address_space_limit())) {
    throw Error("'" + variable.path() + "' has " + to_text(size) +
                " numbers, which is too many for the memory");
  }
  Storage storage{Link::companion, variable.type == NC_CHAR ? Type::text : Type::string};
  for (const int id : variable.dimensions) storage.inner.push_back(file.dimension(id));
  std::vector<double> numbers;
  if (variable.is_numeric()) {
    numbers.resize(static_cast<Index>(size));
    if (size > 0) call_netcdf(nc_get_var_double, variable.group, variable.id, numbers.data());
    const Unpacking unpacking(variable, false);
    unpacking.apply(numbers);
    storage.type = variable.type == NC_FLOAT ? Type::single : Type::integer;
    if (variable.type == NC_DOUBLE || unpacking.is_packed()) storage.type = Type::real;
  } else if (size > 0) {
    numbers = read_letters(variable, static_cast<Index>(size));
  }
  return {{variable.path(), lasting_attributes(variable), storage}, std::move(numbers)};
}

Attributes lasting_attributes(const NetcdfVariable& variable) {
  Attributes attributes = variable.quantity.attributes();
  std::erase_if(attributes, [](const auto& entry) {
    const std::string& key = entry.first;
    return (key.starts_with('_') && key != "_Encoding" && !key.starts_with("_Coordinate")) ||
           is_among(key,
                    {"scale_factor", "add_offset", "missing_value", "fmissing_value", "valid_range",
                     "valid_min", "valid_max", "unpacked_valid_range", "actual_range", "vmin",
                     "vmax", "least_significant_digit", "quantization", "quantization_nsb",
                     "quantization_nsd", "GRIB_missingValue", "coordinates"});
  });
  return attributes;
}

}  // namespace sagitta::io
