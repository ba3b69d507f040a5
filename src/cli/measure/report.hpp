#pragma once

#include <string>
#include <utility>
#include <vector>

#include "sagitta/types.hpp"

namespace sagitta::cli {

/// Named figures, for people or as one JSON object.
class Report {
 public:
  void text(const std::string& key, const std::string& value);
  void integer(const std::string& key, Index value);
  void number(const std::string& key, double value);
  void section(const std::string& key, const Report& section);

  std::string json() const;
  const std::string& table() const { return table_; }

 private:
  void add(const std::string& key, const std::string& json, const std::string& plain);

  std::vector<std::string> members_;
  std::string table_;
};

}  // namespace sagitta::cli
