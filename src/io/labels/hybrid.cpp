#include "io/labels/hybrid.hpp"

#include <cmath>

#include "io/labels/units.hpp"
#include "io/text.hpp"

namespace sagitta::io {
namespace {

struct HybridTerm {
  double a;  ///< in Pa
  double b;

  double pressure() const { return a + b * 101325; }
};

/// Empty unless all that they name is there.
std::vector<HybridTerm> read_terms(const Source& source, const std::string& group,
                                   std::map<std::string, std::string> names) {
  const auto in_pascals = [](const Array& array) {
    return conversion(array.quantity.attribute("units"), "Pa").value_or(Linear{}).scale;
  };
  const bool is_pressure = names.contains("ap:");
  const Array* a = source.find(group, names[is_pressure ? "ap:" : "a:"]);
  const Array* b = source.find(group, names["b:"]);
  const Array* p0 = source.find(group, names["p0:"]);
  if (a == nullptr || b == nullptr || a->numbers.size() != b->numbers.size()) return {};
  if (!is_pressure && (p0 == nullptr || p0->numbers.size() != 1)) return {};
  const double scale = is_pressure ? in_pascals(*a) : in_pascals(*p0) * p0->numbers[0];
  std::vector<HybridTerm> terms;
  for (std::size_t k = 0; k < a->numbers.size(); ++k)
    terms.push_back({scale * a->numbers[k], b->numbers[k]});
  return terms;
}

/// From the top down. CMIP gives them as the bounds of the levels, and CESM as another axis.
std::vector<HybridTerm> half_levels(const Source& source, const Quantity& axis, Index levels) {
  const std::string group = group_of(axis.name());
  std::vector<HybridTerm> terms;
  if (const Array* bounds = source.find(group, axis.attribute("bounds")))
    terms = read_terms(source, group, formula_terms(bounds->quantity));
  for (auto other = source.arrays.begin(); terms.empty() && other != source.arrays.end(); ++other) {
    if (ssize(other->numbers) == levels + 1)
      terms = read_terms(source, group, formula_terms(other->quantity));
  }
  if (const Array* a = source.find(group, "hyai"); terms.empty() && a != nullptr) {
    const bool is_pressure =
        has_dimension(a->quantity.attribute("units")) || source.find(group, "P0") == nullptr;
    terms = read_terms(source, group,
                       {{is_pressure ? "ap:" : "a:", "hyai"}, {"b:", "hybi"}, {"p0:", "P0"}});
  }
  if (!std::ranges::all_of(terms, [](HybridTerm t) { return std::isfinite(t.pressure()); }))
    return {};
  std::ranges::sort(terms, {}, &HybridTerm::pressure);
  const auto coincide = [](HybridTerm x, HybridTerm y) { return x.pressure() == y.pressure(); };
  terms.erase(std::unique(terms.begin(), terms.end(), coincide), terms.end());
  return terms;
}

}  // namespace

std::map<std::string, std::string> formula_terms(const Quantity& axis) {
  const std::vector<std::string> words = words_of(axis.attribute("formula_terms"));
  std::map<std::string, std::string> terms;
  for (std::size_t i = 0; i + 1 < words.size(); i += 2) terms[words[i]] = words[i + 1];
  return terms;
}

std::optional<HybridLevel> hybrid_level_of(const Label& label, const Level& level) {
  const Quantity& axis = level.source->axis;
  // cfgrib gives the standard name to the levels' numbers too.
  const bool is_numbered = (axis.standard_name() != "atmosphere_hybrid_sigma_pressure_coordinate" ||
                            !label.quantity.attribute(kLevelType).empty()) &&
                           *level.value == std::round(*level.value) &&
                           !has_dimension(axis.attribute("units"));
  HybridLevel hybrid{*level.value, {}};
  for (const Quantity& holder : {label.quantity, axis}) {
    hybrid.coefficients = Attribute(holder.attribute("GRIB_pv")).numbers();
    if (is_numbered && !hybrid.coefficients.empty()) return hybrid;
  }
  const std::string group = group_of(axis.name());
  const Array* whole = label.source ? label.source->find("", axis.name()) : nullptr;
  if (whole == nullptr) return is_numbered ? std::optional(hybrid) : std::nullopt;

  const std::vector<HybridTerm> halves = half_levels(*label.source, axis, ssize(whole->numbers));
  for (const HybridTerm term : halves) hybrid.coefficients.push_back(term.a);
  for (const HybridTerm term : halves) hybrid.coefficients.push_back(term.b);
  if (is_numbered) return hybrid;

  const std::vector<HybridTerm> fulls = read_terms(*label.source, group, formula_terms(axis));
  const Index k = std::ranges::find(whole->numbers, level.source->value) - whole->numbers.begin();
  if (fulls.size() != whole->numbers.size() || k == ssize(fulls)) return {};
  for (Index number = 1; number < ssize(halves); ++number) {
    const double pressure = fulls[k].pressure();
    hybrid.number = static_cast<double>(number);
    if (halves[number - 1].pressure() < pressure && pressure < halves[number].pressure())
      return hybrid;
  }
  return {};
}

}  // namespace sagitta::io
