#include "io/netcdf/grib_axes.hpp"

#include "io/labels/level.hpp"
#include "io/netcdf/hypercube.hpp"

namespace sagitta::io {
namespace {

constexpr const char* kBaseTime = "forecast_reference_time";

/// In seconds since 1970.
std::optional<std::vector<double>> time_bounds_of(const Label& label) {
  const auto hours = label.bounds_of(*label.find("step"));
  if (!hours) return {};
  const double base = label.find(kBaseTime)->value;
  return std::vector{base + std::round(3600 * hours->front()),
                     base + std::round(3600 * hours->back())};
}

void add_time_bounds(Label& label, const std::vector<std::string>& along) {
  const std::optional<std::vector<double>> bounds = time_bounds_of(label);
  if (!bounds) return;
  Quantity& time = label.at("time").axis;
  time = time.with({{"bounds", "time_bnds"}});
  label.coordinates.push_back(Coordinate::of_row(
      {"time_bnds", {}, {Link::companion, Type::real, along, {{"bnds", 2}}}}, *bounds));
}

void arrange_by_runs(Label& label) {
  const std::vector<std::string> both{kBaseTime, "step"};
  for (Coordinate& coordinate : label.coordinates) {
    Storage storage = coordinate.axis.storage();
    const std::string& name = coordinate.axis.name();
    if (name == kBaseTime || name == "step") storage = {};
    if (name == "step_bnds") storage.along = {"step"};
    if (name == "time") storage = {Link::auxiliary, Type::real, both};
    coordinate.axis = coordinate.axis.stored(storage);
    if (name == "time") coordinate.axis = coordinate.axis.with({{"axis", ""}});
  }
  add_time_bounds(label, both);
}

/// The quantities of which several forecasts are valid at one time.
std::set<Quantity> overlapping(const std::vector<Label*>& labels) {
  std::map<std::pair<Quantity, double>, double> base_times;
  std::set<Quantity> found;
  for (const Label* label : labels) {
    const Quantity quantity = essence_of(label->quantity);
    const double base = label->find(kBaseTime)->value;
    if (base_times.try_emplace({quantity, label->find("time")->value}, base).first->second != base)
      found.insert(quantity);
  }
  return found;
}

void arrange_times(std::vector<Label*> labels) {
  const std::set<Quantity> in_runs = overlapping(labels);
  std::erase_if(labels, [&](Label* label) {
    const bool overlaps = in_runs.contains(essence_of(label->quantity));
    if (overlaps) arrange_by_runs(*label);
    return overlaps;
  });
  // Variables share their axis of times, and so its bounds. Each has its own bounds of the steps.
  std::map<double, std::optional<std::vector<double>>> bounds;
  bool share_bounds = true;
  bool are_analyses = true;
  for (const Label* label : labels) {
    const auto own = time_bounds_of(*label);
    share_bounds &= own && bounds.try_emplace(label->find("time")->value, own).first->second == own;
    are_analyses &= !own && label->find("step")->value == 0;
  }
  for (Label* label : labels) {
    if (share_bounds) add_time_bounds(*label, {"time"});
    if (!are_analyses) continue;
    std::erase_if(label->coordinates, [](const Coordinate& one) {
      return is_among(one.axis.name(), {kBaseTime, "step"});
    });
  }
}

std::vector<Array> hybrid_arrays(const std::vector<double>& coefficients) {
  const Index halves = ssize(coefficients) / 2;
  std::vector<Array> arrays;
  for (const std::string term : {"A", "B"}) {
    const auto first = coefficients.begin() + (term == "A" ? 0 : halves);
    const auto add = [&](char kind, const char* place, std::vector<double> numbers) {
      const Attributes attributes{
          {"long_name", "hybrid " + term + " coefficient at layer " + place},
          {"units", term == "A" ? "Pa" : "1"}};
      const Storage storage{
          Link::companion, Type::real, {}, {{std::string("nhy") + kind, ssize(numbers)}}};
      arrays.push_back({{"hy" + lowercase(term) + kind, attributes, storage}, std::move(numbers)});
    };
    std::vector<double> middles;
    for (Index k = 1; k < halves; ++k) middles.push_back((first[k - 1] + first[k]) / 2);
    add('i', "interfaces", {first, first + halves});
    add('m', "midpoints", std::move(middles));
  }
  return arrays;
}

}  // namespace

void arrange_grib_axes(std::vector<Label>& labels) {
  std::vector<Label*> dated;
  std::map<std::pair<Quantity, const Source*>, std::shared_ptr<Source>> sources;
  for (Label& label : labels) {
    if (!label.origin) continue;
    if (label.find(kBaseTime) != nullptr) dated.push_back(&label);
    if (label.find("hybrid") == nullptr) continue;
    Quantity& axis = label.at("hybrid").axis;
    std::shared_ptr<Source>& source = sources[{axis, label.source.get()}];
    if (!source) {
      source = std::make_shared<Source>(label.source ? *label.source : Source{});
      const std::vector<double> coefficients = Attribute(axis.attribute("GRIB_pv")).numbers();
      if (coefficients.size() >= 4 && coefficients.size() % 2 == 0)
        source->arrays = hybrid_arrays(coefficients);
    }
    if (source->arrays.empty()) continue;
    label.source = source;
    axis = remembered(axis, [&] {
      return axis.with({{"long_name", "hybrid level at layer midpoints"}});
    });
  }
  arrange_times(std::move(dated));
}

}  // namespace sagitta::io
