#include "support/buffer.hpp"

#include <sys/mman.h>

#include <new>

#include "support/range.hpp"

namespace sagitta {

void* allocate_aligned(Index bytes) {
  constexpr Index cache_line = 64;
  constexpr Index huge_page = Index{1} << 21;
  const Index alignment = bytes >= 2 * huge_page ? huge_page : cache_line;
  const Index size = round_up(std::max<Index>(bytes, 1), alignment);
  void* memory = std::aligned_alloc(alignment, size);
  if (memory == nullptr) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  // Transposing between orders and rings touches a new small page with every row. The end stays on
  // small pages, or each of a plan's many tables would waste half of a huge one.
  if (alignment == huge_page) madvise(memory, bytes - bytes % huge_page, MADV_HUGEPAGE);
#endif
  return memory;
}

}  // namespace sagitta
