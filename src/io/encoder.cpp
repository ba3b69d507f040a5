#include "io/encoder.hpp"

#include <bit>
#include <cmath>
#include <cstdint>

namespace sagitta::io {
namespace {

void require_finite(std::span<const double> data) {
  if (!std::ranges::all_of(data, [](double value) { return std::isfinite(value); })) {
    throw Error("the result overflows double precision");
  }
}

}  // namespace

void Slots::write(const WritableFile& file, Index field, Index first,
                  std::span<const double> data) const {
  require_finite(data);
  const Index start = offsets.at(field) + 8 * first;
  if (big_endian == (std::endian::native == std::endian::big))
    return file.write(start, data.data(), 8 * ssize(data));

  std::vector<std::uint64_t> words(std::min(ssize(data), Index{1} << 17));
  for (Index done = 0; done < ssize(data); done += ssize(words)) {
    const Index count = std::min(ssize(words), ssize(data) - done);
    for (Index i = 0; i < count; ++i)
      words[i] = __builtin_bswap64(std::bit_cast<std::uint64_t>(data[done + i]));
    file.write(start + 8 * done, words.data(), 8 * count);
  }
}

std::string Encoder::encode(Index field, std::span<const double> data) {
  require_finite(data);
  return bytes_of(field, data);
}

}  // namespace sagitta::io
