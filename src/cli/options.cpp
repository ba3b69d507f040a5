#include "cli/options.hpp"

#include "cli/examples.hpp"

namespace sagitta::cli {

CLI::Option* add_text(CLI::App& app, const char* option, const char* value_name, const char* help,
                      std::optional<std::string>& target) {
  return add(app, option, value_name, help, [&target](const std::string& text) { target = text; });
}

CLI::Option* add_truncation(CLI::App& app, Arguments& arguments, const std::string& help) {
  return add(app, "--truncation", "T", help, [&](const std::string& text) {
    arguments.truncation = parse_degree("--truncation", text, io::kLongestSide);
  });
}

void add_domain(CLI::App& app, Arguments& arguments) {
  add(app, "--domain", "D",
      "sphere (default), disk, triangle, rectangle, wedge, square-boundary or deltoid",
      [&](const std::string& name) {
        if (name != "sphere") arguments.domain.emplace(Domain::parse_shape(name));
      });
  const auto add_list = [&](const std::string& option, const char* value_name, const char* help,
                            std::vector<double>& target) {
    add(app, option, value_name, help, [option, &target](const std::string& text) {
      for (const std::string& word : split_list(text))
        target.push_back(parse_number(option, word, -1e300, 1e300));
    });
  };
  add_list("--weight", "A[,B[,C]]", "The exponents of the domain's weight (default: 0)",
           arguments.weight);
  add_list("--vertices", "X,Y,X,Y,X,Y", "Where an affine map takes (0,0), (1,0) and (0,1)",
           arguments.vertices);
}

void add_placement(CLI::App& app, Arguments& arguments) {
  Placement& placement = arguments.placement;
  app.add_flag("--nested", placement.nested, "H<nside> is in nested order, and not in ring order");
  add(app, "--area", "N/W/S/E", "A window with both ends, whose step --grid gives",
      [&](const std::string& text) {
        const std::vector<double> edges = parse_angles("--area", text, "N/W/S/E");
        placement.area = {Location{edges[0], edges[1]}, Location{edges[2], edges[3]}};
      });
  add_text(app, "--rings", "FILE",
           "For --grid: a CSV file with the columns lat, points and maybe lon", placement.rings);
}

void add_max_order(CLI::App& app, Arguments& arguments) {
  add_integer(app, "--max-order", "M", "Leave out the orders above it", arguments.max_order, 0,
              io::kLongestSide);
}

void add_spin(CLI::App& app, Arguments& arguments, const char* help) {
  add_integer(app, "--spin", "S", help, arguments.options.spin, 0, io::kLongestSide);
}

void add_iteration(CLI::App& app, Arguments& arguments) {
  app.add_flag("--iterate", arguments.iterate, "Take analysis on to the least-squares answer");
  add_integer(app, "--iterations", "N", "The most that --iterate takes (default: 100)",
              arguments.iterations, 1, 1'000'000);
  add_number(app, "--tolerance", "E",
             "The relative error that --iterate or --points may leave (default: rounding's)",
             arguments.tolerance, 0, 0.5);
}

CLI::App& add_command(CLI::App& app, Arguments& arguments, Command command, const char* name,
                      const char* help) {
  return *app.add_subcommand(name, help)
              ->callback([=, &arguments] { arguments.command = command; })
              ->footer(examples_of(name));
}

}  // namespace sagitta::cli
