#include "io/points/tables.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <optional>
#include <regex>

#include "io/files.hpp"
#include "io/space.hpp"
#include "io/text.hpp"

namespace sagitta::io {
namespace {

struct Column {
  /// In lower case, with spaces between them.
  std::string_view names;
  double least;
  double most;
  /// The letters that may stand for the signs + and -. A column without them has whole numbers.
  std::string_view compass;
};

constexpr Column kLatitudeColumn{"lat latitude lats latitudes", -90, 90, "ns"};
constexpr Column kLongitudeColumn{"lon longitude long lng lons longitudes", -360, 360, "ew"};
constexpr Column kPointsColumn{"points", 1, kLongestSide, ""};

/// Titles and comments above the header are not longer.
constexpr Index kMostLinesAbove = 1000;

/// UTF-16 keeps only what numbers and the columns' names are made of.
std::string table_text(const std::string& path) {
  const InputFile file(path);
  std::string bytes = file.text({0, file.size()});
  if (bytes.starts_with("\xef\xbb\xbf")) return bytes.substr(3);
  if (!bytes.starts_with("\xff\xfe") && !bytes.starts_with("\xfe\xff")) return bytes;
  const std::size_t low = bytes[0] == '\xfe';
  std::string text;
  for (std::size_t i = 2; i + 1 < bytes.size(); i += 2) {
    const char high = bytes[i + 1 - low];
    text += high == 0 ? bytes[i + low] : (high == 0x22 && bytes[i + low] == 0x12 ? '-' : '?');
  }
  return text;
}

/// Walks through a text's records. A cell in quotes may hold separators and line breaks.
struct Records {
  std::string_view text;
  /// A space stands for any run of them.
  char separator;
  /// Where the latest record starts.
  Index line = 0;
  Index next_line = 1;
  std::vector<std::string> cells = {};

  bool next() {
    if (text.empty()) return false;
    line = next_line;
    cells.assign(1, "");
    for (bool is_quoted = false; !text.empty() || is_quoted;) {
      if (text.empty()) throw Error("line " + std::to_string(line) + ": a quote is not closed");
      const char c = take();
      std::string& cell = cells.back();
      if (c == '"' && is_quoted && text.starts_with('"')) {
        cell += take();
      } else if (c == '"' && (is_quoted || cell.empty())) {
        is_quoted = !is_quoted;
      } else if (!is_quoted && c == '\n') {
        break;
      } else if (!is_quoted && c == separator) {
        if (c != ' ' || !cell.empty()) cells.emplace_back();
      } else if (!cell.empty() || (c != ' ' && c != '\t')) {
        cell += c;
      }
    }
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    return true;
  }

  char take() {
    if (text.starts_with("\r\n")) text.remove_prefix(1);
    const char c = text[0] == '\r' ? '\n' : text[0];
    text.remove_prefix(1);
    next_line += c == '\n';
    return c;
  }
};

/// Such as lat, "Latitude (deg N)" or lat_deg.
bool is_heading(const std::string& cell, const Column& column) {
  static const std::regex form(
      R"([^a-z\d,;]*([a-z]+)(?:[^a-z\d,;]|deg(?:rees?)?|north|east|dd|decimal|\b[ne]\b|_[ne]\b)*)");
  const std::string text = lowercase(cell.substr(0, 60));
  std::smatch parts;
  return std::regex_match(text, parts, form) &&
         std::ranges::count(words_of(std::string(column.names)), parts.str(1)) > 0;
}

double number_in(const std::string& cell, const Column& column) {
  std::string text = lowercase(cell);
  const auto replace = [&](std::string_view part, std::string_view by) {
    for (std::size_t at = 0; (at = text.find(part, at)) != std::string::npos;)
      text.replace(at, part.size(), by);
  };
  // The minus sign, and the degree sign and no-break space in UTF-8 and in Latin-1.
  replace("\u2212", "-");
  for (const std::string_view mark : {"\u00b0", "\u00a0", "\xb0", "\xa0"}) replace(mark, " ");
  // No angle reaches a thousand, so a comma is a decimal one. A count of 1.000 is ambiguous.
  replace(",", ".");
  text.erase(0, text.find_first_not_of(" \t+"));
  double number = NAN;
  const char* const last = text.data() + text.size();
  std::string rest(std::from_chars(text.data(), last, number).ptr, last);
  std::erase_if(rest, [](char c) { return c == ' ' || c == '\t'; });
  if (rest.size() == 1 && !std::signbit(number) && mentions(column.compass, {rest})) {
    if (rest[0] == column.compass[1]) number = -number;
    rest.clear();
  }
  const bool is_whole = column.compass.empty();
  if (rest.empty() && number >= column.least && number <= column.most &&
      (!is_whole || (number == std::floor(number) && !text.ends_with(".000"))))
    return number;
  throw Error(words_of(std::string(column.names))[0] + " must be a " + (is_whole ? "whole " : "") +
              "number from " + to_text(column.least) + " to " + to_text(column.most) + ", not '" +
              cell.substr(0, 40) + "'");
}

template <std::size_t kCount>
class Table {
 public:
  /// The first two columns must be there.
  Table(std::string_view text, const std::array<Column, kCount>& columns) : columns_(columns) {
    Records lines{text, ','};
    while (!lines.text.empty() && lines.next_line <= kMostLinesAbove) {
      const std::string_view line = lines.text.substr(0, lines.text.find_first_of("\r\n"));
      for (const char separator : {',', ';', '\t', '|', ' '}) {
        if (std::ranges::count(line, '"') % 2 != 0) break;
        records_ = {lines.text, separator, 0, lines.next_line};
        if (records_.next() && find_columns()) return;
      }
      lines.text.remove_prefix(line.size());
      if (!lines.text.empty()) lines.take();
    }
    throw Error("it needs a header line with the columns " + name_of(0) + " and " + name_of(1));
  }

  /// A column that is absent has zeros.
  std::vector<std::array<double, kCount>> rows() {
    std::vector<std::array<double, kCount>> all;
    const std::vector<std::string> header = records_.cells;
    while (records_.next()) {
      const std::vector<std::string>& cells = records_.cells;
      if (cells.empty() || cells == header) continue;
      // A spreadsheet's error, such as #N/A, is no comment.
      if (cells[0] == "#" || cells[0].starts_with("# ") ||
          (cells[0].starts_with('#') && cells.size() == 1))
        continue;
      try {
        all.push_back(row_of(cells, ssize(header)));
      } catch (const Error& error) {
        throw Error("line " + std::to_string(records_.line) + ": " + error.what());
      }
    }
    if (all.empty()) throw Error("it has no lines below its header");
    return all;
  }

 private:
  std::string name_of(std::size_t k) const { return words_of(std::string(columns_[k].names))[0]; }

  bool find_columns() {
    std::vector<std::string>& cells = records_.cells;
    // NumPy writes its header as a comment.
    if (records_.separator == ' ' && !cells.empty() && cells[0] == "#") cells.erase(cells.begin());
    std::optional<std::size_t> twice;
    for (std::size_t k = 0; k < kCount; ++k) {
      const auto names_it = [&](const std::string& cell) { return is_heading(cell, columns_[k]); };
      const auto found = std::ranges::find_if(cells, names_it);
      places_[k] = found == cells.end() ? -1 : found - cells.begin();
      if (std::ranges::count_if(cells, names_it) > 1) twice = k;
    }
    if (places_[0] < 0 || places_[1] < 0) return false;
    // A title may mention both, but is not followed by numbers under them.
    if (records_.separator == ' ' && !has_numbers_below()) return false;
    if (!twice) return true;
    throw Error("line " + std::to_string(records_.line) + ": two columns are named " +
                name_of(*twice));
  }

  bool has_numbers_below() const {
    Records below = records_;
    for (below.cells.clear(); below.cells.empty();) {
      if (!below.next()) return false;
    }
    return ssize(below.cells) > std::max(places_[0], places_[1]) &&
           below.cells[places_[0]].find_first_of("+-.0123456789") == 0;
  }

  std::array<double, kCount> row_of(const std::vector<std::string>& cells, Index width) const {
    // An unquoted comma in a name or a number would shift the columns after it.
    if (ssize(cells) > width) {
      throw Error("it has " + counted(ssize(cells), "cell") + ", and the header " +
                  std::to_string(width) + "; put quotes around a cell with a separator in it");
    }
    // Its sums may well be valid angles.
    if (is_among(lowercase(cells[0]), {"total", "totals", "sum", "grand total"}))
      throw Error("a line of totals is no place; remove it, or give it another name");
    std::array<double, kCount> row{};
    for (std::size_t k = 0; k < kCount; ++k) {
      if (places_[k] >= 0)
        row[k] = number_in(places_[k] < ssize(cells) ? cells[places_[k]] : "", columns_[k]);
    }
    return row;
  }

  std::array<Column, kCount> columns_;
  std::array<Index, kCount> places_{};
  Records records_{"", ','};
};

}  // namespace

std::vector<Location> read_points(const std::string& path) {
  return in_context(path, [&] {
    const std::string text = table_text(path);
    std::vector<Location> points;
    for (const auto& row : Table(text, std::array{kLatitudeColumn, kLongitudeColumn}).rows())
      points.push_back({row[0], row[1]});
    return points;
  });
}

Grid read_rings(const std::string& path) {
  return in_context(path, [&] {
    const std::string text = table_text(path);
    std::vector<Ring> rings;
    for (const auto& row :
         Table(text, std::array{kLatitudeColumn, kPointsColumn, kLongitudeColumn}).rows())
      rings.push_back({row[0], std::llround(row[1]), row[2]});
    return Grid(std::move(rings));
  });
}

}  // namespace sagitta::io
