#include "io/npy/header.hpp"

#include <charconv>
#include <set>

#include "io/text.hpp"
#include "support/range.hpp"

namespace sagitta::io {
namespace {

class Parser {
 public:
  explicit Parser(std::string_view text) : rest_(text) {}

  [[noreturn]] static void fail(const std::string& expected) {
    throw Error("the .npy header is damaged: expected " + expected);
  }

  bool accept(std::string_view token) {
    skip_space();
    if (!rest_.starts_with(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  void expect(const std::string& token) {
    if (!accept(token)) fail("'" + token + "'");
  }

  /// Calls `item` for each entry of a list with an optional last comma.
  template <class Item>
  void list(const std::string& open, const std::string& close, const Item& item) {
    expect(open);
    while (!accept(close)) {
      item();
      if (!accept(",")) return expect(close);
    }
  }

  std::string string() {
    const bool single = accept("'");
    if (!single && !accept("\"")) fail("a string");
    const auto end = rest_.find(single ? '\'' : '"');
    if (end == std::string_view::npos) fail("the end of a string");
    std::string text(rest_.substr(0, end));
    rest_.remove_prefix(end + 1);
    return text;
  }

  bool boolean() {
    if (accept("True")) return true;
    expect("False");
    return false;
  }

  Index length() {
    skip_space();
    Index value = 0;
    const auto [end, status] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
    if (status != std::errc() || value < 0) fail("a length below 2^63");
    rest_.remove_prefix(end - rest_.data());
    accept("L");  // Python 2
    return value;
  }

 private:
  void skip_space() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\r\n"), rest_.size()));
  }

  std::string_view rest_;
};

}  // namespace

NpyHeader NpyHeader::parse(std::string_view dictionary) {
  NpyHeader header;
  Parser parser(dictionary);
  std::set<std::string> keys;
  parser.list("{", "}", [&] {
    const std::string key = parser.string();
    if (!keys.insert(key).second) Parser::fail("each key once");
    parser.expect(":");
    if (key == "descr") {
      if (parser.accept("[")) throw Error("it holds records, not plain numbers");
      header.type = parser.string();
    } else if (key == "fortran_order") {
      header.fortran_order = parser.boolean();
    } else if (key == "shape") {
      parser.list("(", ")", [&] { header.shape.push_back(parser.length()); });
    } else {
      Parser::fail("descr, fortran_order or shape");
    }
  });
  if (keys.size() != 3) Parser::fail("descr, fortran_order and shape");
  return header;
}

std::string NpyHeader::preamble() const {
  constexpr Index prefix = 10;
  constexpr Index alignment = 64;
  std::string text = "{'descr': '" + type +
                     "', 'fortran_order': " + (fortran_order ? "True" : "False") +
                     ", 'shape': " + shape_text(shape) + ", }";
  const Index length = round_up(prefix + ssize(text) + 1, alignment) - prefix;
  text.resize(length, ' ');
  text.back() = '\n';
  return std::string("\x93NUMPY\x01") + '\0' + static_cast<char>(length % 256) +
         static_cast<char>(length / 256) + text;
}

std::string shape_text(const std::vector<Index>& shape) {
  std::vector<std::string> lengths;
  lengths.reserve(shape.size());
  for (const Index length : shape) lengths.push_back(std::to_string(length));
  return "(" + join(lengths, ", ") + (shape.size() == 1 ? ",)" : ")");
}

}  // namespace sagitta::io
