// For libFuzzer: any text is refused with an Error, or gives something that reads back as itself.

#include <cstdlib>
#include <optional>

#include "io/npy/header.hpp"
#include "sagitta/grid.hpp"

namespace sagitta {
namespace {

template <class Parse, class Print>
void check(std::string_view text, const Parse& parse, const Print& print) {
  std::optional<decltype(parse(text))> parsed;
  try {
    parsed = parse(text);
  } catch (const Error&) {
    return;
  }
  if (parse(print(*parsed)) != *parsed) std::abort();
}

}  // namespace
}  // namespace sagitta

extern "C" int LLVMFuzzerTestOneInput(const unsigned char* data, std::size_t size) {
  using namespace sagitta;
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  check(text, Grid::parse, [](const Grid& grid) { return grid.name(); });
  const auto parse_header = [](std::string_view dictionary) {
    io::NpyHeader header = io::NpyHeader::parse(dictionary);
    header.type = "<f8";  // no other is ever written
    return header;
  };
  check(text, parse_header,
        [](const io::NpyHeader& header) { return header.preamble().substr(10); });
  return 0;
}
