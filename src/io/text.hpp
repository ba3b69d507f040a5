#pragma once

#include <initializer_list>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "sagitta/types.hpp"

namespace sagitta::io {

/// The shortest decimal form with up to seven digits.
std::string to_text(double value);
/// The shortest text that reads back as the same number.
std::string exact_text(double value);
/// The number with the float's shortest decimal form.
double as_decimal(float value);
/// Such as "1 rank" and "2 ranks".
std::string counted(Index count, const std::string& noun);

std::string join(const std::vector<std::string>& words, const std::string& separator);
std::string lowercase(std::string text);
/// Those between white space.
std::vector<std::string> words_of(const std::string& text);
bool is_among(std::string_view word, std::initializer_list<std::string_view> words);
/// Whether any of the parts occurs in the text.
bool mentions(std::string_view text, std::initializer_list<std::string_view> parts);

/// Nothing in it can break a line or steer a terminal: ASCII's controls become spaces, and the
/// other controls, and bytes that are no UTF-8, become escapes such as \u009b.
std::string printable(const std::string& text);

/// What the user must be told of a command that succeeds, a sentence each.
using Notes = std::set<std::string>;

// Notes with one of these starts are joined into one sentence.
inline constexpr std::string_view kGribLacks = "GRIB cannot express ";
inline constexpr std::string_view kLeftOut = "the output lacks ";

/// All of them in one line, or empty.
std::string as_notice(const Notes& notes);

/// Quoted where needed. A spreadsheet shows it as text, even if it looks like a formula.
std::string csv_cell(const std::string& text);

}  // namespace sagitta::io
