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

CLI::App& add_command(CLI::App& app, Arguments& arguments, Command command, const char* name,
                      const char* help) {
  return *app.add_subcommand(name, help)
              ->callback([=, &arguments] { arguments.command = command; })
              ->footer(examples_of(name));
}

}  // namespace sagitta::cli
