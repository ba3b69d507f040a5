#include "cli/measure/report.hpp"

#include <cmath>
#include <iomanip>
#include <sstream>

#include "io/text.hpp"

namespace sagitta::cli {

void Report::text(const std::string& key, const std::string& value) {
  add(key, '"' + value + '"', value);
}

void Report::integer(const std::string& key, Index value) {
  add(key, std::to_string(value), std::to_string(value));
}

void Report::number(const std::string& key, double value) {
  add(key, std::isfinite(value) ? io::to_text(value) : "null", io::to_text(value));
}

void Report::section(const std::string& key, const Report& section) {
  members_.push_back('"' + key + "\": " + section.json());
  table_ += key + '\n';
  std::istringstream lines(section.table_);
  for (std::string line; std::getline(lines, line);) table_ += "  " + line + '\n';
}

std::string Report::json() const { return "{" + io::join(members_, ", ") + "}"; }

void Report::add(const std::string& key, const std::string& json, const std::string& plain) {
  members_.push_back('"' + key + "\": " + json);
  std::ostringstream line;
  line << std::left << std::setw(27) << key << ' ' << plain << '\n';
  table_ += line.str();
}

}  // namespace sagitta::cli
