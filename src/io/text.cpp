#include "io/text.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cctype>
#include <charconv>
#include <iomanip>
#include <iterator>
#include <map>
#include <span>
#include <sstream>

namespace sagitta::io {
namespace {

/// Its code and its length in UTF-8. If there is none: the first byte, and 0.
std::pair<unsigned, int> first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const int length = std::countl_one(lead);
  if (length == 0) return {lead, 1};
  if (length == 1 || length > 4 || length > std::ssize(text)) return {lead, 0};
  unsigned code = lead & 0x7fU >> length;
  for (int i = 1; i < length; ++i) {
    if ((text[i] & 0xc0) != 0x80) return {lead, 0};
    code = code << 6 | (text[i] & 0x3fU);
  }
  constexpr std::array<unsigned, 3> least{0x80, 0x800, 0x10000};
  return code >= least[length - 2] ? std::pair(code, length) : std::pair<unsigned, int>(lead, 0);
}

}  // namespace

std::string to_text(double value) {
  std::ostringstream text;
  text << std::setprecision(7) << value;
  return text.str();
}

std::string exact_text(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

double as_decimal(float value) {
  std::array<char, 32> text{};
  double decimal = value;
  std::from_chars(text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr,
                  decimal);
  return decimal;
}

std::string counted(Index count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

std::string join(const std::vector<std::string>& words, const std::string& separator) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) text += (i > 0 ? separator : "") + words[i];
  return text;
}

std::string lowercase(std::string text) {
  for (char& c : text) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return text;
}

std::vector<std::string> words_of(const std::string& text) {
  std::istringstream stream(text);
  return {std::istream_iterator<std::string>(stream), {}};
}

bool mentions(std::string_view text, std::initializer_list<std::string_view> parts) {
  return std::ranges::any_of(parts,
                             [&](auto part) { return text.find(part) != std::string_view::npos; });
}

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

std::string printable(const std::string& text) {
  std::ostringstream out;
  out << std::hex << std::setfill('0');
  for (std::size_t i = 0; i < text.size();) {
    const auto [code, length] = first_character(std::string_view(text).substr(i));
    // C1, the separators of lines and paragraphs, and the marks that reorder text.
    const bool steers = (0x80 <= code && code < 0xa0) || (0x2028 <= code && code <= 0x202e) ||
                        (0x2066 <= code && code <= 0x2069);
    if (length == 0) {
      out << "\\x" << code;
    } else if (steers) {
      out << "\\u" << std::setw(4) << code;
    } else {
      out << (code < ' ' || code == 127 ? " " : text.substr(i, length));
    }
    i += std::max(length, 1);
  }
  return out.str();
}

std::string as_notice(const Notes& notes) {
  constexpr Index most = 30;
  std::vector<std::string> sentences;
  std::map<std::string_view, std::vector<std::string>> lists{{kGribLacks, {}}, {kLeftOut, {}}};
  for (const std::string& note : notes) {
    const auto list =
        std::ranges::find_if(lists, [&](const auto& one) { return note.starts_with(one.first); });
    (list == lists.end() ? sentences : list->second)
        .push_back(note.substr(list == lists.end() ? 0 : list->first.size()));
  }
  for (auto& [start, items] : lists) {
    // Attributes may be many, and matter least.
    const auto first = std::stable_partition(
        items.begin(), items.end(),
        [](const std::string& item) { return !item.starts_with("the attribute "); });
    std::vector<std::string> keys;
    for (const std::string& item : std::span(first, items.end()))
      keys.push_back(words_of(item).back());
    items.erase(first, items.end());
    if (ssize(keys) > most) {
      keys[most - 1] = "and " + std::to_string(ssize(keys) - most + 1) + " more";
      keys.resize(most);
    }
    if (!keys.empty())
      items.push_back((keys.size() > 1 ? "the attributes " : "the attribute ") + join(keys, ", "));
    if (!items.empty()) sentences.push_back(std::string(start) + join(items, ", "));
  }
  return sentences.empty() ? "" : "note: " + join(sentences, "; ");
}

std::string csv_cell(const std::string& text) {
  std::string cell = printable(text);
  const std::size_t start = cell.find_first_not_of(' ');
  if (start != std::string::npos && cell.find_first_of("=+-@") == start) cell.insert(0, "'");
  if (cell.find_first_of(",;\"") == std::string::npos) return cell;
  std::ostringstream quoted;
  quoted << std::quoted(cell, '"', '"');
  return quoted.str();
}

}  // namespace sagitta::io
