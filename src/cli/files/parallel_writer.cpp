#include "cli/files/parallel_writer.hpp"

#include "cli/collectives.hpp"
#include "cli/interruption.hpp"

namespace sagitta::cli {

ParallelWriter::ParallelWriter(std::string name, io::Target target, const io::Contents& contents,
                               Finish finish, const IoRanks& io_ranks, const Communicator& world)
    : name_(std::move(name)),
      target_(target),
      contents_(contents),
      finish_(std::move(finish)),
      io_ranks_(io_ranks),
      world_(world) {
  on_root(world, [&] {
    io::in_context(name_, [&] {
      remove_if_interrupted(owned_.emplace(name_).temporary());
      if (target.has_slots()) slots_ = target.lay_out(*owned_, contents, notes_);
    });
  });
  if (io_ranks.count() == 1 || !(target.has_slots() || target.is_grib()) || !open_on_all_ranks())
    io_ranks_ = {world, 1};

  by_parts_ = world.size() == 1 || (target.has_slots() && !finish_ && io_ranks_.count() > 1);
  broadcast_from(0, world, slots_);
  world.together([&] {
    if (target.has_slots() || !io_ranks_.include_me()) return;
    io::in_context(name_,
                   [&] { encoder_ = target.make_encoder(owned_ ? &*owned_ : nullptr, contents); });
  });
}

/// Opens rank 0's temporary file on the other ranks that would write. Returns false on all ranks if
/// one of them cannot, or if the file is on NFS, where concurrent writes are unsafe.
bool ParallelWriter::open_on_all_ranks() {
  std::vector<char> letters;
  if (owned_) std::ranges::copy(owned_->temporary().native(), std::back_inserter(letters));
  broadcast_from(0, world_, letters);
  const std::string temporary(letters.begin(), letters.end());
  if (!owned_ && (target_.has_slots() || io_ranks_.include_me())) {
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

std::string ParallelWriter::name_of(Index field) const {
  return name_ + ": " +
         (contents_.fields() > 0 ? contents_.labels[field].text()
                                 : "field " + std::to_string(field + 1));
}

void ParallelWriter::store(Index field, Index first, std::span<double> data) {
  try {
    const std::span<const double> finished = finish_ ? finish_(field, data) : data;
    if (target_.has_slots()) return slots_[field].write(file(), first, finished);
    if (std::string bytes = encoder_->encode(field, finished); !bytes.empty())
      encoded_[field] = std::move(bytes);
  } catch (const Error& error) {
    throw Error(name_of(field) + ": " + error.what());
  }
}

void ParallelWriter::write_parts(std::span<const Index> fields, Index size, Range part,
                                 const FieldBuffer& parts) {
  const auto store_all = [&](Range some, Index first, const FieldBuffer& rows) {
    world_.together([&] {
      for (const Index i : indices(some)) {
        if (fields[i] >= 0) store(fields[i], first, rows[i - some.begin]);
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
  if (!target_.is_grib()) return;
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

io::Notes ParallelWriter::commit() {
  world_.together([&] {
    if (joined_) io::in_context(name_, [&] { joined_->flush(); });
  });
  on_root(world_, [&] {
    io::in_context(name_, [&] {
      const std::string last = encoder_ ? encoder_->finish() : "";
      owned_->write(stream_end_, last.data(), ssize(last));
      owned_->commit();
    });
  });
  std::vector<char> own;
  for (const std::string& note : encoder_ ? encoder_->notes() : io::Notes{})
    own.insert(own.end(), note.c_str(), note.c_str() + note.size() + 1);
  const std::vector<std::size_t> sizes = from_each_rank(world_, own.size());
  for (int rank = 0; rank < world_.size(); ++rank) {
    std::vector<char> letters = own;
    if (sizes[rank] == 0) continue;
    broadcast_from(rank, world_, letters);
    for (std::size_t start = 0; start < letters.size();)
      start += notes_.emplace(&letters[start]).first->size() + 1;
  }
  return notes_;
}

}  // namespace sagitta::cli
