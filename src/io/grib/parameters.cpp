#include "io/grib/parameters.hpp"

#include <cmath>

#include "io/labels/parameter.hpp"
#include "io/text.hpp"

namespace sagitta::io {
namespace {

using Keys = std::vector<std::pair<const char*, Index>>;

/// How to set a parameter, and to take values to its units.
struct Encoding {
  Keys keys;
  Linear units;
};

/// The keys must read back, since ecCodes sets some parameters to their nearest kin.
bool try_keys(const Keys& keys, GribMessage& message) {
  return std::ranges::all_of(keys, [&](const auto& entry) {
    return message.try_integer(entry.first, entry.second) &&
           message.integer(entry.first) == entry.second;
  });
}

/// The numbers that the attributes give for this edition's tables.
Keys table_numbers(const Quantity& quantity, Index edition) {
  std::string param = quantity.attribute("param");
  std::ranges::replace(param, '.', ' ');
  const std::vector<double> cdo = Attribute(param).numbers();
  Keys keys;
  const auto add = [&](const char* key, const std::string& attribute, std::size_t place,
                       std::size_t parts) {
    const double number =
        quantity.number(attribute).value_or(cdo.size() == parts ? cdo[place] : -1);
    if (number >= 0 && number < 255) keys.emplace_back(key, std::llround(number));
  };
  if (edition == 1) {
    add("table2Version", "table", 1, 2);
    add("indicatorOfParameter", "code", 0, 2);
  } else {
    add("discipline", "GRIB_discipline", 2, 3);
    add("parameterCategory", "GRIB_parameterCategory", 1, 3);
    add("parameterNumber", "GRIB_parameterNumber", 0, 3);
  }
  return ssize(keys) == edition + 1 ? keys : Keys{};
}

/// Tries one way after another to identify a quantity in the tables of an edition and a centre.
class ParameterSearch {
 public:
  ParameterSearch(const Quantity& quantity, Index edition, Index centre)
      : quantity_(quantity), edition_(edition), centre_(centre) {}

  std::optional<Encoding> find() const {
    const Parameter* common = parameter_of(quantity_);
    std::optional<Encoding> found;
    if (const auto id = stated_parameter_id(quantity_)) found = by_id(*id, Evidence::number);
    if (!found && common != nullptr && units_fit(*common))
      found = by_id(common->id, Evidence::table);
    for (const Index edition : {edition_, 3 - edition_}) {
      if (!found) found = by_numbers(edition);
    }
    if (!found && common == nullptr) found = by_word("cfName", quantity_.standard_name());
    if (!found) found = by_word("shortName", quantity_.attribute("GRIB_shortName"));
    return found ? found : by_word("shortName", lowercase(base_name(quantity_.name())));
  }

 private:
  enum class Evidence { number, table };

  /// One number is much like another, so a name alone cannot tell a mixing ratio from a percentage.
  bool units_fit(const Parameter& common) const {
    return !quantity_.standard_name().empty() || std::string_view(common.units) != "%" ||
           conversion(quantity_.attribute("units"), "%") == Linear{};
  }

  bool names_agree(const GribMessage& message) const {
    return lowercase(quantity_.attribute("long_name")) == lowercase(message.text("name"));
  }

  bool standard_names_differ(const GribMessage& message) const {
    const std::string theirs = message.text("cfName");
    const std::string ours = quantity_.standard_name();
    return !ours.empty() && theirs != "unknown" && ours != theirs;
  }

  /// Where a number states the parameter, its units need not be stated or understood.
  std::optional<Encoding> with_units(Keys keys, const GribMessage& message,
                                     Evidence evidence) const {
    const std::string& ours = quantity_.attribute("units");
    const std::string theirs = message.text("units");
    std::optional<Linear> units = conversion(ours, theirs);
    const bool clash = has_dimension(ours) && has_dimension(theirs);
    if (!units && evidence == Evidence::number && !clash) units = Linear{};
    if (!units && ours.empty() && conversion(theirs, "1") == Linear{}) units = Linear{};
    if (!units) return {};
    if (is_difference(quantity_)) units->offset = 0;
    return Encoding{std::move(keys), *units};
  }

  std::optional<Encoding> by_id(Index id, Evidence evidence) const {
    GribMessage message = GribMessage::blank(edition_, centre_);
    Keys keys{{"paramId", id}};
    if (id <= 0) return {};
    if (!try_keys(keys, message)) {
      // In edition 2, accumulations and extremes exist only with an interval of time.
      keys.insert(keys.begin(), {"productDefinitionTemplateNumber", 8});
      message = GribMessage::blank(edition_, centre_);
      if (edition_ == 1 || !try_keys(keys, message)) return {};
    }
    if (evidence == Evidence::number && standard_names_differ(message)) return {};
    return with_units(keys, message, evidence);
  }

  std::optional<Encoding> by_numbers(Index edition) const {
    GribMessage message = GribMessage::blank(edition, centre_);
    const Keys keys = table_numbers(quantity_, edition);
    if (keys.empty() || !try_keys(keys, message) || standard_names_differ(message)) return {};
    // A model's own table may have the number of one of ECMWF's.
    const bool is_local = edition == 1 || std::ranges::any_of(keys, [](const auto& entry) {
                            return entry.second >= 192;
                          });
    if (is_local && message.integer("paramId") > 0 && quantity_.attribute("GRIB_centre").empty() &&
        !quantity_.attribute("long_name").empty() && !names_agree(message)) {
      return {};
    }
    if (edition != edition_) return by_id(message.integer("paramId"), Evidence::number);
    return with_units(keys, message, Evidence::number);
  }

  std::optional<Encoding> by_word(const char* key, const std::string& word) const {
    // ecCodes crashes on letters beyond ASCII.
    const auto is_plain = [](unsigned char c) {
      return c < 128 && (std::isalnum(c) != 0 || c == '_');
    };
    if (word.empty() || word == "unknown" || word.size() > 200 ||
        !std::ranges::all_of(word, is_plain))
      return {};
    for (const Index edition : {edition_, 3 - edition_}) {
      GribMessage message = GribMessage::blank(edition, centre_);
      if (!message.try_text(key, word) || standard_names_differ(message)) continue;
      if (std::string_view(key) == "cfName" ? message.text(key) != word : !names_agree(message))
        continue;
      if (auto found = by_id(message.integer("paramId"), Evidence::table)) return found;
    }
    return {};
  }

  const Quantity& quantity_;
  Index edition_;
  Index centre_;
};

}  // namespace

std::optional<Linear> write_parameter(const Quantity& quantity, GribMessage& message) {
  thread_local std::map<std::tuple<Quantity, Index, Index>, std::optional<Encoding>> known;
  const Index edition = message.integer("edition");
  const Index centre = message.integer("centre");
  const auto [entry, is_new] = known.try_emplace({quantity, edition, centre});
  if (is_new) entry->second = ParameterSearch(quantity, edition, centre).find();

  const Keys missing =
      edition == 1
          ? Keys{{"table2Version", 2}, {"indicatorOfParameter", 255}}
          : Keys{{"discipline", 255}, {"parameterCategory", 255}, {"parameterNumber", 255}};
  const auto is_set = [&](const auto& key) { return message.try_integer(key.first, key.second); };
  if (entry->second && std::ranges::all_of(entry->second->keys, is_set))
    return entry->second->units;
  for (const auto& [key, value] : missing) message.set_integer(key, value);
  return {};
}

}  // namespace sagitta::io
