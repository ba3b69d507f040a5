#include "io/netcdf/definitions.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <sstream>
#include <utility>

namespace sagitta::io {
namespace {

/// An integer type holds no gaps, and the classic format has none of more than 32 bits.
nc_type narrowest_type(Type type, const std::vector<double>& numbers) {
  if (type == Type::single) return NC_FLOAT;
  const auto is_int = [](double x) { return std::abs(x) < NC_MAX_INT && x == std::round(x); };
  return type == Type::integer && std::ranges::all_of(numbers, is_int) ? NC_INT : NC_DOUBLE;
}

std::vector<std::string> cut_at(char end, const std::string& text) {
  std::istringstream stream(text);
  std::vector<std::string> pieces;
  for (std::string piece; std::getline(stream, piece, end);) pieces.push_back(piece);
  return pieces;
}

std::vector<const char*> pointers_to(const std::vector<std::string>& strings) {
  std::vector<const char*> pointers;
  pointers.reserve(strings.size());
  for (const std::string& string : strings) pointers.push_back(string.c_str());
  return pointers;
}

}  // namespace

Definitions::Definitions(const std::filesystem::path& path, int format,
                         const std::map<std::string, Attributes>& groups)
    : handle_(NetcdfHandle::create(path, format)), format_(format), groups_{{"", handle_.id()}} {
  int old_mode = 0;
  if (is_classic()) call_netcdf(nc_set_fill, handle_.id(), NC_NOFILL, &old_mode);
  for (const auto& [group, attributes] : groups) {
    if (!group.empty()) {
      const std::string own = group.substr(0, group.size() - 1);
      call_netcdf(nc_def_grp, groups_.at(group_of(own)), base_name(own).c_str(), &groups_[group]);
      paths_.insert(own);
    }
    for (const auto& [key, value] : attributes)
      put_attribute({"", groups_.at(group), NC_GLOBAL}, key, value);
  }
}

std::string Definitions::unique(const std::string& path) {
  const std::string group = groups_.contains(group_of(path)) ? group_of(path) : "";
  std::string name = path.substr(group.size());
  std::ranges::replace_if(
      name, [](unsigned char c) { return c == '/' || c <= ' '; }, '_');
  if (name.empty() || std::ispunct(static_cast<unsigned char>(name[0]))) name.insert(0, "v");
  for (int& uses = uses_[group + name];;) {
    std::string candidate = group + name + (++uses > 1 ? "_" + std::to_string(uses) : "");
    if (paths_.insert(candidate).second) return candidate;
  }
}

Defined Definitions::define_dimension(const std::string& path, Index length) {
  Defined dimension{unique(path)};
  dimension.group = groups_.at(group_of(dimension.path));
  call_netcdf(nc_def_dim, dimension.group, base_name(dimension.path).c_str(), length,
              &dimension.id);
  return dimension;
}

Defined Definitions::define_variable(const std::string& path, const Attributes& attributes,
                                     nc_type type, const std::vector<int>& dimensions) {
  Defined variable{path, groups_.at(group_of(path))};
  call_netcdf(nc_def_var, variable.group, base_name(path).c_str(), type, ssize(dimensions),
              dimensions.data(), &variable.id);
  for (const auto& [key, value] : attributes) put_attribute(variable, key, value);
  return variable;
}

void Definitions::define_array(const std::string& path, const Attributes& attributes,
                               std::vector<int> dimensions, const Array& array) {
  const Type type = array.quantity.storage().type;
  if (type == Type::string)
    return define_strings(path, attributes, std::move(dimensions), array.numbers);
  const Defined variable = define_variable(
      path, attributes, type == Type::text ? NC_CHAR : narrowest_type(type, array.numbers),
      dimensions);
  write_later([variable, type, numbers = array.numbers] {
    if (type != Type::text)
      return call_netcdf(nc_put_var_double, variable.group, variable.id, numbers.data());
    const std::string letters(numbers.begin(), numbers.end());
    call_netcdf(nc_put_var_text, variable.group, variable.id, letters.data());
  });
}

void Definitions::define_strings(const std::string& path, Attributes attributes,
                                 std::vector<int> dimensions, const std::vector<double>& letters) {
  const std::vector<std::string> strings = cut_at('\0', {letters.begin(), letters.end()});
  if (!is_classic()) {
    const Defined variable = define_variable(path, attributes, NC_STRING, dimensions);
    return write_later([=] {
      call_netcdf(nc_put_var_string, variable.group, variable.id, pointers_to(strings).data());
    });
  }
  std::size_t width = 1;
  for (const std::string& string : strings) width = std::max(width, string.size());
  Array padded{{path, {}, {Link::companion, Type::text}}, {}};
  for (const std::string& string : strings) {
    padded.numbers.insert(padded.numbers.end(), string.begin(), string.end());
    padded.numbers.resize(padded.numbers.size() + width - string.size());
  }
  dimensions.push_back(define_dimension(path + "_length", static_cast<Index>(width)).id);
  attributes["_Encoding"] = "utf-8";
  define_array(path, attributes, std::move(dimensions), padded);
}

void Definitions::put_attribute(const Defined& variable, const std::string& key,
                                const Attribute& value) const {
  if (value.type > Type::string) {
    const std::vector<double> numbers = value.numbers();
    call_netcdf(nc_put_att_double, variable.group, variable.id, key.c_str(),
                narrowest_type(value.type, numbers), numbers.size(), numbers.data());
  } else if (value.type == Type::string && !is_classic()) {
    const std::vector<std::string> lines = cut_at('\n', value.text);
    call_netcdf(nc_put_att_string, variable.group, variable.id, key.c_str(), lines.size(),
                pointers_to(lines).data());
  } else {
    call_netcdf(nc_put_att_text, variable.group, variable.id, key.c_str(), value.text.size(),
                value.text.data());
  }
}

void Definitions::put_global(const std::string& key, const Attribute& value) const {
  put_attribute({"", handle_.id(), NC_GLOBAL}, key, value);
}

void Definitions::finish() {
  call_netcdf(nc_enddef, handle_.id());
  for (const auto& write : std::exchange(writes_, {})) write();
}

}  // namespace sagitta::io
