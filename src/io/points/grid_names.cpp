#include "io/points/grid_names.hpp"

#include <cmath>
#include <regex>

#include "io/input.hpp"
#include "io/points/tables.hpp"

namespace sagitta::io {
namespace {

const std::string kDecimal = R"((\d{1,7}(?:\.\d*)?|\.\d+))";

Frame plain_frame(const std::string& name) { return {PointOrder(Space::of(Grid::parse(name)))}; }

std::string sides_name(const char* kind, Index rings, Index points) {
  return kind + (':' + std::to_string(rings)) + 'x' + std::to_string(points);
}

/// How often the step goes into the angle, or 0 if not a whole number of times. 0.3333 is a third.
Index steps_in(double angle, double step) {
  const double steps = std::round(angle / step);
  const bool fits =
      steps >= 1 && steps <= kLongestSide && std::abs(angle / steps - step) < 2e-4 * step;
  return fits ? std::llround(steps) : 0;
}

/// Empty unless the steps divide the globe.
std::string stepped_name(double east, double north) {
  const Index points = steps_in(360, east);
  const Index steps = steps_in(180, north);
  return points > 0 && steps > 0 ? sides_name("latlon", steps + 1, points) : "";
}

/// The N of the Gaussian grid on which products of `factors` fields of this truncation have no
/// aliases, with an even number of rings.
std::string gaussian_number(Index truncation, Index factors) {
  return std::to_string(ceil_div((factors + 1) * truncation + 1, 4));
}

/// From south to north.
Frame cdo_frame(Index rings, Index points, bool has_poles, double first_longitude) {
  require_side(rings);
  require_side(points);
  const double edge = has_poles ? 90 : 90 - 90.0 / rings;
  return {PointOrder::full({-edge, edge, rings, false},
                           {first_longitude, first_longitude + 360 - 360.0 / points, points, false},
                           {},
                           {has_poles ? Grid::Latitudes::with_poles : Grid::Latitudes::centred})};
}

/// Without weights, masks and all else that belongs to the file's own fields.
Frame with_coordinates_alone(Frame frame) {
  std::set<std::string> names;
  const auto add = [&](const std::string& text) {
    for (const std::string& word : words_of(text)) names.insert(base_name(word));
  };
  for (const Extent& dimension : frame.dimensions) add(dimension.name);
  for (const auto& [key, value] : frame.attributes) add(value.text);
  for (const Array& array : frame.arrays) add(array.quantity.attribute("bounds"));
  std::erase_if(frame.arrays, [&](const Array& array) {
    const Quantity& quantity = array.quantity;
    return !names.contains(base_name(quantity.name())) &&
           !quantity.attribute("units").starts_with("degree") &&
           quantity.standard_name() != "healpix_index" &&
           !is_among(base_name(quantity.name()), {"cell_ids", "healpix_index"});
  });
  return frame;
}

Frame frame_of_file(const std::string& path) {
  const Input input(path, {.kind = {}, .list_only = true, .takes_any_rings = true});
  const Contents& contents = input.contents();
  std::optional<Frame> frame;
  for (const Label& label : contents.labels) {
    const Space& space = contents.spaces[label.space];
    if (!space.grid || space.pole) continue;
    if (!frame) frame = label.frame ? *label.frame : Frame{PointOrder(space)};
    if (frame->order.space() != space) {
      throw Error(path + " has several grids, such as " + frame->order.space().name() + " and " +
                  space.name() + "; name one");
    }
  }
  if (frame) return with_coordinates_alone(*frame);
  throw Error(path + " has no field on a global grid or a window that is not rotated" +
              (input.refusals().empty() ? "" : ": " + input.refusals()[0]));
}

[[noreturn]] void refuse_choice(const std::string& typed, std::vector<std::string> choices) {
  std::erase_if(choices, [](const std::string& choice) { return choice.starts_with(' '); });
  throw Error("the grid '" + typed + "' is ambiguous: give " + join(choices, ", or "));
}

/// Two numbers may be steps or counts, and either may be that of the latitudes.
Frame frame_of_pair(const std::string& typed, double first, double second) {
  if (first == second && !stepped_name(first, first).empty() && first <= 30)
    return plain_frame(stepped_name(first, first));
  std::vector<std::string> choices;
  if (const auto [rings, points] = std::minmax(first, second); points > 30) {
    choices = {sides_name("latlon", std::llround(rings), std::llround(points)) + " with the poles",
               sides_name("centred", std::llround(rings), std::llround(points)) + " without them",
               sides_name("gauss", std::llround(rings), std::llround(points))};
  } else if (!stepped_name(first, second).empty() || !stepped_name(second, first).empty()) {
    const auto choice = [](double east, double north) {
      return stepped_name(east, north) + " for " + to_text(north) + " degrees of latitude by " +
             to_text(east) + " of longitude";
    };
    choices = {choice(second, first), choice(first, second)};
  } else {
    throw Error("the steps of the grid '" + typed + "' do not divide the globe");
  }
  refuse_choice(typed, choices);
}

}  // namespace

Frame named_grid(const std::string& typed, Notes* notes) {
  const std::string name = lowercase(typed.substr(0, 100));
  std::smatch parts;
  const auto is = [&](const std::string& form) {
    static const std::regex mark("#");
    return std::regex_match(name, parts, std::regex(std::regex_replace(form, mark, kDecimal)));
  };
  const auto part = [&](int i) { return std::stod(parts[i]); };
  const auto whole = [&](int i) { return Index{std::stoll(parts[i])}; };

  if (is(R"(([fon])(\d+))")) {
    const std::string n = parts[2];
    if (typed[0] == 'n' && notes != nullptr)
      notes->insert(typed + " is taken as the reduced grid N" + n + "; CDO's " + typed + " is F" +
                    n);
    return plain_frame(static_cast<char>(std::toupper(name[0])) + n);
  }
  if (is(R"(h(\d+)(?::ring|(:nest(?:ed)?))?)"))
    return plain_frame('H' + parts.str(1) + (parts[2].matched ? ":nested" : ""));
  if (is(R"((gauss|latlon|centred):.*)")) return plain_frame(name);
  if (is(R"(tco(\d{1,7}))")) return plain_frame("O" + std::to_string(whole(1) + 1));
  if (is(R"(tl(\d{1,7}))")) return plain_frame("N" + gaussian_number(whole(1), 1));
  if (is(R"(t(l?)(\d{1,7})grid)"))
    return plain_frame("F" + gaussian_number(whole(2), parts[1] == "l" ? 1 : 2));
  if (is(R"(r(\d{1,7})[x/_](\d{1,7}))"))
    return cdo_frame(whole(2), whole(1), whole(2) % 2 == 1 && whole(2) > 1, 0);
  if (is("global_#") && !stepped_name(part(1), part(1)).empty()) {
    const Index rings = steps_in(180, part(1));
    return cdo_frame(rings, 2 * rings, false, -180 + 90.0 / rings);
  }
  if (lowercase(typed).ends_with(".csv")) return {PointOrder(Space::of(read_rings(typed)))};
  if (std::error_code absent; std::filesystem::is_regular_file(typed, absent))
    return frame_of_file(typed);

  if (is(R"(t(\d{1,7}))")) {
    refuse_choice(typed, {"F" + gaussian_number(whole(1), 1) + " for the linear grid",
                          "F" + gaussian_number(whole(1), 2) + " for the quadratic one",
                          "O" + std::to_string(whole(1) + 1) + " for the octahedral one"});
  }
  if (is("#x#")) return frame_of_pair(typed, part(1), part(2));
  // As in MARS, the step in longitude comes first.
  if (is("#(?:/#)?")) {
    const std::string stepped = stepped_name(part(1), part(parts[2].matched ? 2 : 1));
    const bool may_count = !parts[2].matched && part(1) > 30 && name.find('.') == std::string::npos;
    if (may_count)
      refuse_choice(typed, {stepped + " for steps in degrees", "F" + name, "O" + name});
    if (stepped.empty())
      throw Error("the steps of the grid '" + typed + "' do not divide the globe");
    return plain_frame(stepped);
  }
  throw Error(
      "unknown grid '" + typed +
      "': give a name such as F48, O48, N48, H64, TCo47, t63grid, latlon:181x360, r360x181 or "
      "global_1, a step such as 0.25, or a file");
}

Grid named_window(const std::string& steps, Location north_west, Location south_east) {
  const std::string name = lowercase(steps.substr(0, 100));
  std::smatch parts;
  if (!std::regex_match(name, parts, std::regex(kDecimal + "(?:([x/])" + kDecimal + ")?")) ||
      (parts[2] == "x" && std::stod(parts[1]) != std::stod(parts[3]))) {
    throw Error(
        "--area needs --grid with a step in degrees, such as 0.25, or 0.5/0.25 for the "
        "longitude's and the latitude's, not '" +
        steps + "'");
  }
  const Ring row =
      Grid::window(std::stod(parts[1]), north_west, {north_west.latitude, south_east.longitude})
          .ring_list()[0];
  std::vector<Ring> rings =
      Grid::window(std::stod(parts[parts[2].matched ? 3 : 1]), north_west, south_east).ring_list();
  for (Ring& ring : rings) ring = {ring.latitude, row.points, row.first_longitude, row.step};
  return Grid(std::move(rings));
}

}  // namespace sagitta::io
