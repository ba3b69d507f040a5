#include "cli/placement.hpp"

#include <regex>

#include "io/points/grid_names.hpp"
#include "io/points/tables.hpp"

namespace sagitta::cli {

void Placement::settle(std::optional<std::string>& name, std::optional<std::string>& other) const {
  if (int{name.has_value()} + int{rings.has_value()} + int{points.has_value()} > 1)
    throw Error("give only one of --grid, --rings and --points");
  if (area && !name) throw Error("--area needs --grid with a step in degrees, such as 0.25");
  if (pole && !name) throw Error("--pole needs --grid");
  if (!name) name = rings ? rings : points;
  if (!nested) return;
  bool applies = false;
  for (std::optional<std::string>* grid : {&name, &other}) {
    const std::string typed = io::lowercase(grid->value_or("").substr(0, 100));
    if (!std::regex_match(typed, std::regex(R"(h\d+(:nest(ed)?)?)"))) continue;
    applies = true;
    if (!io::mentions(typed, {":"})) **grid += ":nested";
  }
  if (!applies) throw Error("--nested needs a HEALPix grid, as in --grid H64");
}

io::Frame Placement::frame(const std::string& name, io::Notes* notes) const {
  const auto plain = [](auto where) {
    return io::Frame{io::PointOrder(io::Space::of(std::move(where)))};
  };
  if (points) return plain(io::read_points(name));
  if (rings) return plain(io::read_rings(name));
  io::Frame upright = area ? plain(io::named_window(name, area->front(), area->back()))
                           : io::named_grid(name, notes);
  if (!pole) return upright;
  if (!upright.order.space().has_axes()) {
    throw Error("--pole needs a full Gaussian or lat-lon grid, or a window, not " +
                upright.order.space().name());
  }
  return {upright.order.with_pole(*pole)};
}

}  // namespace sagitta::cli
