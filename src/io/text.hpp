#pragma once

#include <string>
#include <vector>

#include "sagitta/types.hpp"

namespace sagitta::io {

/// The shortest decimal form with up to seven digits.
std::string to_text(double value);
/// The shortest text that reads back as the same number.
std::string exact_text(double value);
/// Such as "1 rank" and "2 ranks".
std::string counted(Index count, const std::string& noun);

std::string join(const std::vector<std::string>& words, const std::string& separator);
std::string lowercase(std::string text);
/// With spaces for control characters, which could break a line or steer a terminal.
std::string printable(std::string text);

/// Quoted where needed. A spreadsheet shows it as text, even if it looks like a formula.
std::string csv_cell(const std::string& text);

}  // namespace sagitta::io
