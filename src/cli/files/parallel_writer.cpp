#include "cli/files/parallel_writer.hpp"

#include "cli/collectives.hpp"
#include "cli/interruption.hpp"

namespace sagitta::cli {

ParallelWriter::ParallelWriter(std::string name, std::optional<io::Contents> contents,
                               const IoRanks& io_ranks, const Communicator& world)
    : name_(std::move(name)),
      format_(io::format_of(name_)),
      contents_(std::move(contents)),
      io_ranks_(io_ranks),
      world_(world) {
  on_root(world, [&] {
    io::in_context(name_, [&] {
      remove_if_interrupted(owned_.emplace(name_).temporary());
      if (has_slots(format_)) slots_ = lay_out(format_, *owned_, *contents_);
    });
  });
  if (io_ranks.count() == 1 || format_ == io::Format::png || !open_on_all_ranks())
    io_ranks_ = {world, 1};

  by_parts_ = world.size() == 1 || (has_slots(format_) && io_ranks_.count() > 1);
  broadcast_from(0, world, slots_.offsets);
  slots_.big_endian = from_each_rank(world, slots_.big_endian ? 1 : 0)[0];
  world.together([&] {
    if (has_slots(format_) || !io_ranks_.include_me()) return;
    io::in_context(name_, [&] { encoder_ = make_encoder(format_, *contents_); });
  });
}

/// Opens rank 0's temporary file on the other ranks that would write. Returns false on all ranks if
/// one of them cannot, or if the file is on NFS, where concurrent writes are unsafe.
bool ParallelWriter::open_on_all_ranks() {
  std::vector<char> letters;
  if (owned_) std::ranges::copy(owned_->temporary().native(), std::back_inserter(letters));
  broadcast_from(0, world_, letters);
  const std::string temporary(letters.begin(), letters.end());
  if (!owned_ && (has_slots(format_) || io_ranks_.include_me())) {
    try {
      joined_.emplace(temporary);
      remove_if_interrupted(temporary);
    } catch (const Error&) {
      letters.clear();
    }
  }
  const bool able = !letters.empty() && !(owned_ && owned_->is_on_nfs());
  if (std::ranges::count(from_each_rank(world_, able ? 1 : 0), 1) == world_.size()) return true;
  joined_.reset();
  return false;
}

void ParallelWriter::store(Index field, Index first, std::span<const double> data) {
  const std::string label =
      contents_ ? contents_->labels[field].text() : "field " + std::to_string(field + 1);
  io::in_context(name_ + ": " + label, [&] {
    if (has_slots(format_)) return slots_.write(file(), field, first, data);
    encoded_[field] = encoder_->encode(field, data);
  });
}

void ParallelWriter::write_parts(std::span<const Index> fields, Range window, Index size,
                                 Range part, const FieldBuffer& parts) {
  const auto store_all = [&](Range some, Index first, const FieldBuffer& rows) {
    world_.together([&] {
      for (const Index i : indices(some)) {
        if (window.contains(fields[i])) store(fields[i], first, rows[i - some.begin]);
      }
    });
  };
  if (by_parts_) return store_all({0, ssize(fields)}, part.begin, parts);

  const Range share = io_ranks_.share(ssize(fields));
  const FieldBuffer whole(world_, share.size(), size);
  io_ranks_.gather(parts.view(), part, whole.view());
  io_ranks_.rotate_shares();
  store_all(share, 0, whole);
}

void ParallelWriter::end_window(Range window) {
  if (has_slots(format_)) return;
  std::vector<Index> sizes;
  world_.together([&] {
    sizes.resize(window.size());
    for (const auto& [field, bytes] : encoded_) sizes[field - window.begin] = ssize(bytes);
  });
  world_.reduce(sizes, MPI_SUM);
  world_.together([&] {
    for (const Index field : indices(window)) {
      if (const auto own = encoded_.extract(field)) {
        io::in_context(
            name_, [&] { file().write(stream_end_, own.mapped().data(), ssize(own.mapped())); });
      }
      stream_end_ += sizes[field - window.begin];
    }
  });
}

std::string ParallelWriter::commit() {
  world_.together([&] {
    if (joined_) io::in_context(name_, [&] { joined_->flush(); });
  });
  std::string notice;
  on_root(world_, [&] {
    io::in_context(name_, [&] {
      const std::string last = encoder_ ? encoder_->finish() : "";
      if (encoder_) notice = encoder_->notice();
      owned_->write(stream_end_, last.data(), ssize(last));
      owned_->commit();
    });
  });
  return notice;
}

}  // namespace sagitta::cli
