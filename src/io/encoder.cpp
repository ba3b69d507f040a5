#include "io/encoder.hpp"

#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

namespace sagitta::io {
namespace {

std::uint32_t swapped_bits(float x) { return __builtin_bswap32(std::bit_cast<std::uint32_t>(x)); }
std::uint64_t swapped_bits(double x) { return __builtin_bswap64(std::bit_cast<std::uint64_t>(x)); }

template <class Real>
void write_as(const Slot& slot, const WritableFile& file, Index first,
              std::span<const double> data) {
  using Word = decltype(swapped_bits(Real{}));
  constexpr Index width = sizeof(Real);
  const bool swaps = slot.big_endian != (std::endian::native == std::endian::big);
  std::vector<Word> words(std::min(ssize(data), Index{1} << 15));
  for (Index done = 0; done < ssize(data); done += ssize(words)) {
    const Index count = std::min(ssize(words), ssize(data) - done);
    for (Index i = 0; i < count; ++i) {
      const auto value = static_cast<Real>(std::isnan(data[done + i]) ? slot.fill : data[done + i]);
      words[i] = swaps ? swapped_bits(value) : std::bit_cast<Word>(value);
    }
    file.write(slot.offset + width * (first + done), words.data(), width * count);
  }
}

}  // namespace

void require_range(std::span<const double> data, bool is_single) {
  const double most =
      is_single ? std::numeric_limits<float>::max() : std::numeric_limits<double>::max();
  if (std::ranges::any_of(data, [&](double x) { return std::isgreater(std::abs(x), most); }))
    throw Error(std::string("the result overflows ") + (is_single ? "single" : "double") +
                " precision");
}

void Slot::write(const WritableFile& file, Index first, std::span<const double> data) const {
  require_range(data, is_single);
  (is_single ? write_as<float> : write_as<double>)(*this, file, first, data);
}

}  // namespace sagitta::io
