#include "io/netcdf/file.hpp"

#include <array>

#include "io/text.hpp"

namespace sagitta::io {
namespace {

using Name = std::array<char, NC_MAX_NAME + 1>;

bool is_number(nc_type type) { return NC_BYTE <= type && type <= NC_UINT64 && type != NC_CHAR; }

/// Calls list(&count, ids) for the count, and then for the ids.
template <class List>
std::vector<int> listed_ids(const List& list) {
  int count = 0;
  call_netcdf(list, &count, nullptr);
  std::vector<int> ids(count);
  call_netcdf(list, &count, ids.data());
  return ids;
}

std::optional<Attribute> read_attribute(int group, int variable, const char* name) {
  nc_type type = NC_NAT;
  std::size_t length = 0;
  call_netcdf(nc_inq_att, group, variable, name, &type, &length);
  if (length == 0) return {};
  if (type == NC_CHAR) {
    std::string text(length, '\0');
    call_netcdf(nc_get_att_text, group, variable, name, text.data());
    return text.substr(0, text.find('\0'));
  }
  if (type == NC_STRING) {
    std::vector<char*> strings(length);
    call_netcdf(nc_get_att_string, group, variable, name, strings.data());
    std::vector<std::string> lines;
    lines.reserve(strings.size());
    for (const char* string : strings) lines.emplace_back(string != nullptr ? string : "");
    nc_free_string(length, strings.data());
    return Attribute(join(lines, "\n"), length == 1 ? Type::text : Type::string);
  }
  if (!is_number(type)) return {};
  std::vector<double> numbers(length);
  call_netcdf(nc_get_att_double, group, variable, name, numbers.data());
  if (type == NC_DOUBLE) return Attribute::of(numbers);
  return Attribute::of(numbers, type == NC_FLOAT ? Type::single : Type::integer);
}

Attributes read_attributes(int group, int variable) {
  int count = 0;
  call_netcdf(nc_inq_varnatts, group, variable, &count);
  Attributes attributes;
  for (int i = 0; i < count; ++i) {
    Name name{};
    call_netcdf(nc_inq_attname, group, variable, i, name.data());
    const std::optional<Attribute> value = read_attribute(group, variable, name.data());
    if (value && !value->text.empty()) attributes[name.data()] = *value;
  }
  return attributes;
}

}  // namespace

bool NetcdfVariable::is_numeric() const { return is_number(type); }

nc_type NetcdfVariable::type_of(const char* attribute) const {
  nc_type found = NC_NAT;
  return nc_inq_atttype(group, id, attribute, &found) == NC_NOERR ? found : NC_NAT;
}

NetcdfFile::NetcdfFile(const std::filesystem::path& path) : handle_(NetcdfHandle::open(path)) {
  read_group(handle_.id(), "");
}

void NetcdfFile::read_group(int group, const std::string& path) {
  groups_[path] = read_attributes(group, NC_GLOBAL);
  Name name{};
  for (const int id : listed_ids([&](int*n, int*ids) { return nc_inq_dimids(group, n, ids, 0); })) {
    std::size_t length = 0;
    call_netcdf(nc_inq_dim, group, id, name.data(), &length);
    dimensions_[id] = {path + name.data(),
                       static_cast<Index>(std::min(length, std::size_t{1} << 60))};
  }
  for (const int id : listed_ids([&](int*n, int*ids) { return nc_inq_varids(group, n, ids); })) {
    nc_type type = NC_NAT;
    const std::vector<int> dimensions = listed_ids([&](int* n, int* ids) {
      return nc_inq_var(group, id, name.data(), &type, n, ids, nullptr);
    });
    places_[path + name.data()] = variables_.size();
    variables_.push_back(
        {{path + name.data(), read_attributes(group, id)}, type, dimensions, group, id});
  }
  for (const int inner : listed_ids([&](int*n, int*ids) { return nc_inq_grps(group, n, ids); })) {
    call_netcdf(nc_inq_grpname, inner, name.data());
    read_group(inner, path + name.data() + '/');
  }
}

const NetcdfVariable* NetcdfFile::find(const std::string& group, const std::string& name) const {
  for (const std::string& path : paths_meant(group, name)) {
    if (const auto found = places_.find(path); found != places_.end())
      return &variables_[found->second];
  }
  return nullptr;
}

std::vector<const NetcdfVariable*> NetcdfFile::named_by(const NetcdfVariable& variable,
                                                        const std::string& attribute) const {
  std::vector<const NetcdfVariable*> named;
  for (const std::string& word : words_of(variable.text(attribute))) {
    if (const NetcdfVariable* found = find(group_of(variable.path()), word)) named.push_back(found);
  }
  return named;
}

}  // namespace sagitta::io
