#include "cli/files/io_ranks.hpp"

#include "cli/collectives.hpp"
#include "mpi/all_to_all.hpp"

namespace sagitta::cli {

std::optional<Index> IoRanks::number_of(int rank) const {
  const Index number = ceil_div(Index{rank} * count_, world_->size());
  if (number < count_ && number * world_->size() / count_ == rank) return number;
  return {};
}

Range IoRanks::share_of(int rank, Index fields) const {
  const std::optional<Index> number = number_of(rank);
  if (!number) return {};
  return part_of({0, fields}, (*number + (fields < count_ ? rotation_ : 0)) % count_, count_);
}

void IoRanks::scatter(ValuesView<const double> whole, Range part, ValuesView<double> parts) const {
  move(true, part, whole, parts);
}

void IoRanks::gather(ValuesView<const double> parts, Range part, ValuesView<double> whole) const {
  move(false, part, parts, whole);
}

// In round k, each I/O rank sends or receives the k-th field of its share.
void IoRanks::move(bool scatters, Range part, ValuesView<const double> from,
                   ValuesView<double> to) const {
  const ValuesView<const double> parts = scatters ? to : from;
  const ValuesView<const double> whole = scatters ? from : to;
  const std::vector<Range> all_parts = from_each_rank(*world_, part);
  const auto bytes = [](ValuesView<const double> array, Index field, Range place) {
    const Index start = field * array.field_stride();
    return Range{8 * (start + place.begin), 8 * (start + place.end)};
  };
  std::optional<AllToAll> messages;
  std::vector<Range> in_whole;
  std::vector<Range> in_parts;
  world_->together([&] {
    messages.emplace(*world_);
    in_whole = in_parts = all_parts;
  });

  const int me = world_->rank();
  const auto* source = reinterpret_cast<const std::byte*>(from.data());
  auto* target = reinterpret_cast<std::byte*>(to.data());
  const std::vector<Range>& outgoing = scatters ? in_whole : in_parts;
  const std::vector<Range>& incoming = scatters ? in_parts : in_whole;
  for (Index k = 0; k < ceil_div(parts.fields(), count_); ++k) {
    for (int peer = 0; peer < world_->size(); ++peer) {
      const Range theirs = share_of(peer, parts.fields());
      in_whole[peer] = k < whole.fields() ? bytes(whole, k, all_parts[peer]) : Range{};
      in_parts[peer] =
          k < theirs.size() ? bytes(parts, theirs.begin + k, {0, part.size()}) : Range{};
    }
    std::copy_n(source + outgoing[me].begin, outgoing[me].size(), target + incoming[me].begin);
    messages->exchange(source, outgoing, target, incoming);
  }
}

}  // namespace sagitta::cli
