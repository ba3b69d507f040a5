#pragma once

// The kinds of option that the commands are made of.

#include <CLI/CLI.hpp>

#include "cli/arguments.hpp"
#include "cli/numbers.hpp"
#include "io/text.hpp"

namespace sagitta::cli {

/// The group of the options that change the speed, and at most the rounding of a result.
inline constexpr const char* kTuning = "Tuning";

template <class Choice>
using Names = std::vector<std::pair<std::string, Choice>>;

template <class Store>
CLI::Option* add(CLI::App& app, const std::string& option, const std::string& value_name,
                 const std::string& help, const Store& store) {
  return app.add_option_function<std::string>(option, store, help)->type_name(value_name);
}

template <class Target>
CLI::Option* add_integer(CLI::App& app, const std::string& option, const std::string& value_name,
                         const std::string& help, Target& target, Index least, Index most) {
  return add(app, option, value_name, help, [=, &target](const std::string& text) {
    target = parse_integer(option, text, least, most);
  });
}

template <class Target>
void add_number(CLI::App& app, const std::string& option, const std::string& value_name,
                const std::string& help, Target& target, double least, double most) {
  add(app, option, value_name, help,
      [=, &target](const std::string& text) { target = parse_number(option, text, least, most); });
}

template <class Choice, class Target>
void add_choice(CLI::App& app, const std::string& option, const std::string& help,
                const Names<Choice>& names, Target& target) {
  std::vector<std::string> words;
  for (const auto& entry : names) words.push_back(entry.first);
  const std::string choices = io::join(words, "|");
  add(app, option, choices, help, [=, &target](const std::string& text) {
    const auto found = std::ranges::find(words, text);
    if (found == words.end()) {
      throw Error(option + " takes " + choices + ", not '" + text + "'");
    }
    target = names[found - words.begin()].second;
  });
}

CLI::Option* add_text(CLI::App& app, const char* option, const char* value_name, const char* help,
                      std::optional<std::string>& target);
CLI::Option* add_truncation(CLI::App& app, Arguments& arguments, const std::string& help);
void add_domain(CLI::App& app, Arguments& arguments);
/// --nested, --area and --rings.
void add_placement(CLI::App& app, Arguments& arguments);
void add_max_order(CLI::App& app, Arguments& arguments);
void add_spin(CLI::App& app, Arguments& arguments, const char* help);
/// --iterate, and when it stops.
void add_iteration(CLI::App& app, Arguments& arguments);
CLI::App& add_command(CLI::App& app, Arguments& arguments, Command command, const char* name,
                      const char* help);

void add_file_commands(CLI::App& app, Arguments& arguments);
/// After parsing: tells the output from the inputs, and throws if options conflict.
void settle_files(const CLI::App& command, Arguments& arguments);

}  // namespace sagitta::cli
