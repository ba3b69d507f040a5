#include "io/slabs.hpp"

#include <map>
#include <variant>

#include "io/strides.hpp"
#include "io/temporary_file.hpp"

namespace sagitta::io {
namespace {

std::vector<Index> outer_dimensions_of(const StoredArray& array) {
  std::vector<Index> outer;
  std::ranges::set_difference(indices({0, ssize(array.shape)}), array.horizontal,
                              std::back_inserter(outer));
  return outer;
}

Index chunk_length(const StoredArray& array, Index dimension) {
  return std::max<Index>(std::min(array.chunk[dimension], array.shape[dimension]), 1);
}

Index volume_along(const Box& box, const std::vector<Index>& dimensions) {
  Index volume = 1;
  for (const Index k : dimensions) volume *= box.count[k];
  return volume;
}

Box slab_box(const StoredArray& array, const std::vector<Index>& place) {
  Box box{place, array.shape};
  for (const Index k : outer_dimensions_of(array)) {
    box.start[k] -= place[k] % chunk_length(array, k);
    box.count[k] = std::min(chunk_length(array, k), array.shape[k] - box.start[k]);
  }
  return box;
}

/// Fields in order come back to a slab until they leave its range in the first dimension that
/// chunks span. Meanwhile they run through all of the later dimensions.
Box block_box(const StoredArray& array, const std::vector<Index>& place) {
  Box box = slab_box(array, place);
  bool is_later = false;
  for (const Index k : outer_dimensions_of(array)) {
    if (is_later) {
      box.start[k] = 0;
      box.count[k] = array.shape[k];
    }
    is_later = is_later || chunk_length(array, k) > 1;
  }
  return box;
}

/// Cuts a slab into boxes of whole chunks, each with at most `numbers` unless a chunk has more.
std::vector<Box> tiles_of_slab(const StoredArray& array, const Box& slab, Index numbers) {
  Box largest = slab;
  for (const Index k : array.horizontal) largest.count[k] = chunk_length(array, k);
  const std::vector<Index> all = indices({0, ssize(array.shape)});
  for (Index h = ssize(array.horizontal) - 1; h >= 0; --h) {
    const Index k = array.horizontal[h];
    const Index chunks = std::max<Index>(numbers / volume_along(largest, all), 1);
    largest.count[k] = std::min(chunks * largest.count[k], array.shape[k]);
  }

  std::vector<Box> tiles{slab};
  for (const Index k : array.horizontal) {
    std::vector<Box> pieces;
    for (Box& tile : tiles) {
      for (Index start = 0; start < array.shape[k]; start += largest.count[k]) {
        tile.start[k] = start;
        tile.count[k] = std::min(largest.count[k], array.shape[k] - start);
        pieces.push_back(tile);
      }
    }
    tiles = std::move(pieces);
  }
  return tiles;
}

/// A slab's numbers, as (tiles, fields, the tile's points). In a file, each tile is thus written in
/// one run, and a window of consecutive fields is read in one run for each tile. Single fields
/// would take ever more and shorter runs as a slab grows.
template <class Real>
class TiledSlab {
 public:
  /// With a file, the numbers go there from the `first` on, and `window` fields stay in memory.
  TiledSlab(const StoredArray& array, const Box& box, Index tile_numbers, const TemporaryFile* file,
            Index first, Index window)
      : array_(array),
        box_(box),
        outer_(outer_dimensions_of(array)),
        tiles_(tiles_of_slab(array, box, tile_numbers)),
        fields_(volume_along(box, outer_)),
        file_(file),
        first_(first),
        window_(window) {
    std::vector<double> stored;
    std::vector<Real> sorted;
    if (file_ == nullptr) {
      held_ = {0, fields_};
      numbers_.resize(fields_ * points_of(box));
    }
    Index done = 0;
    for (const Box& tile : tiles_) {
      stored.resize(fields_ * points_of(tile));
      array.read(tile, stored);
      if (file_ == nullptr) {
        sort_by_field(tile, stored, &numbers_[done]);
      } else {
        sorted.resize(stored.size());
        sort_by_field(tile, stored, sorted.data());
        file_->write(kBytes * (first_ + done), sorted.data(), kBytes * ssize(sorted));
      }
      done += ssize(stored);
    }
  }

  void read(const std::vector<Index>& place, std::span<double> out) {
    Index field = 0;
    for (const Index k : outer_) field = field * box_.count[k] + place[k] - box_.start[k];
    if (!held_.contains(field)) fetch_window_of(field);

    const std::vector<Index> strides = strides_of(pick(box_.count, array_.horizontal));
    Index done = 0;
    for (const Box& tile : tiles_) {
      const std::vector<Index> start = pick(tile.start, array_.horizontal);
      const Index corner = std::inner_product(start.begin(), start.end(), strides.begin(), Index{});
      const Real* next = &numbers_[done + (field - held_.begin) * points_of(tile)];
      for_each_offset(pick(tile.count, array_.horizontal), strides, corner,
                      [&](Index point) { out[point] = *next++; });
      done += held_.size() * points_of(tile);
    }
    // A block may have many slabs of large fields, and one field of each would pass any limit.
    if (file_ != nullptr && window_ == 1) {
      held_ = {};
      numbers_ = std::vector<Real>();
    }
  }

 private:
  static constexpr Index kBytes = sizeof(Real);

  Index points_of(const Box& tile) const { return volume_along(tile, array_.horizontal); }

  void sort_by_field(const Box& tile, const std::vector<double>& stored, Real* sorted) const {
    std::vector<Index> order = outer_;
    order.insert(order.end(), array_.horizontal.begin(), array_.horizontal.end());
    for_each_offset(pick(tile.count, order), pick(strides_of(tile.count), order), 0,
                    [&](Index i) { *sorted++ = static_cast<Real>(stored[i]); });
  }

  void fetch_window_of(Index field) {
    const Index begin = field - field % window_;
    const Range fields{begin, std::min(begin + window_, fields_)};
    held_ = {};
    numbers_.resize(fields.size() * points_of(box_));
    Index points = 0;
    for (const Box& tile : tiles_) {
      file_->read(kBytes * (first_ + fields_ * points + begin * points_of(tile)),
                  &numbers_[fields.size() * points], kBytes * fields.size() * points_of(tile));
      points += points_of(tile);
    }
    held_ = fields;
  }

  const StoredArray& array_;
  Box box_;
  std::vector<Index> outer_;
  std::vector<Box> tiles_;
  Index fields_;
  const TemporaryFile* file_;
  Index first_;
  Index window_;
  /// The fields that `numbers_` has.
  Range held_;
  std::vector<Real> numbers_;
};

}  // namespace

bool StoredArray::chunks_span_fields() const {
  return std::ranges::any_of(outer_dimensions_of(*this),
                             [&](Index k) { return chunk_length(*this, k) > 1; });
}

/// Reads a slab only when one of its fields is asked for, so a selection pays for no others.
struct SlabCache::Block {
  using Slab = std::variant<TiledSlab<float>, TiledSlab<double>>;

  const StoredArray* array;
  Box box;
  Index most_bytes;
  std::unique_ptr<TemporaryFile> file = nullptr;
  Index numbers_read = 0;
  /// By their first places.
  std::map<std::vector<Index>, Slab> slabs = {};

  Slab& slab_at(const std::vector<Index>& place) {
    const Box slab = slab_box(*array, place);
    if (const auto found = slabs.find(slab.start); found != slabs.end()) return found->second;
    return slabs.emplace(slab.start, array->is_single ? load<float>(slab) : load<double>(slab))
        .first->second;
  }

  template <class Real>
  Slab load(const Box& slab) {
    const std::vector<Index> outer = outer_dimensions_of(*array);
    const Index fields = volume_along(slab, outer);
    const Index points = volume_along(slab, array->horizontal);
    const Index bytes = volume_along(box, outer) * points * Index{sizeof(Real)};
    if (bytes > most_bytes && !file) file = std::make_unique<TemporaryFile>();
    // The windows of all slabs together take an eighth of the limit, and a tile of doubles half.
    const Index window = std::max<Index>(fields * (most_bytes / 8) / bytes, 1);
    TiledSlab<Real> loaded(*array, slab, most_bytes / 16, file.get(), numbers_read, window);
    numbers_read += fields * points;
    return loaded;
  }
};

SlabCache::SlabCache(Index block_bytes) : block_bytes_(block_bytes) {}
SlabCache::SlabCache(SlabCache&&) noexcept = default;
SlabCache& SlabCache::operator=(SlabCache&&) noexcept = default;
SlabCache::~SlabCache() = default;

void SlabCache::read(const StoredArray& array, const std::vector<Index>& place,
                     std::span<double> out) {
  if (out.empty()) return;
  if (!array.chunks_span_fields()) return array.read(slab_box(array, place), out);
  std::visit([&](auto& slab) { slab.read(place, out); }, block_at(array, place).slab_at(place));
}

SlabCache::Block& SlabCache::block_at(const StoredArray& array, const std::vector<Index>& place) {
  constexpr Index kBlocks = 4;
  constexpr Index kBlocksOfOneArray = 2;
  const Box box = block_box(array, place);
  const auto is_of_array = [&](const auto& block) { return block->array == &array; };
  const auto found = std::ranges::find_if(blocks_, [&](const auto& block) {
    return is_of_array(block) && block->box.start == box.start;
  });
  if (found != blocks_.end()) {
    std::rotate(blocks_.begin(), found, found + 1);
    return *blocks_.front();
  }
  if (std::ranges::count_if(blocks_, is_of_array) == kBlocksOfOneArray) {
    blocks_.erase(std::find_if(blocks_.rbegin(), blocks_.rend(), is_of_array).base() - 1);
  } else if (ssize(blocks_) == kBlocks) {
    blocks_.pop_back();
  }
  blocks_.insert(blocks_.begin(), std::make_unique<Block>(Block{&array, box, block_bytes_}));
  return *blocks_.front();
}

}  // namespace sagitta::io
