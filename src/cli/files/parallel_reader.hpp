#pragma once

#include "cli/arguments.hpp"
#include "cli/files/field_buffer.hpp"
#include "cli/files/io_ranks.hpp"
#include "cli/files/wind_pairs.hpp"
#include "io/input.hpp"

namespace sagitta::cli {

io::Request request_of(const Arguments& arguments);

/// The input file, as all ranks see it. The constructor and `read_parts` are collective.
///
/// If all ranks find the same file, each reads its own part of a field where the format allows, and
/// otherwise the I/O ranks read whole fields and scatter them. If they do not find the same file,
/// rank 0 is the only I/O rank.
class ParallelReader {
 public:
  ParallelReader(const Arguments& arguments, const Communicator& world);

  const IoRanks& io_ranks() const { return io_ranks_; }
  /// Whether every rank reads its own part from the file.
  bool by_parts() const { return by_parts_; }
  /// Null unless this is an I/O rank.
  const io::Contents* contents() const { return input_ ? &input_->contents() : nullptr; }

  Index fields() const { return ssize(roles_); }
  const std::vector<io::Space>& spaces() const { return spaces_; }
  Index space_of(Index field) const { return space_of_[field]; }
  /// Without --wind, all are scalars.
  const std::vector<WindRole>& roles() const { return roles_; }

  /// The doubles `part` of each of these fields, which must share a space.
  FieldBuffer read_parts(std::span<const Index> fields, Range part);

 private:
  void open(const Arguments& arguments);
  void share_index();

  const Communicator& world_;
  IoRanks io_ranks_;
  std::optional<io::Input> input_;
  bool by_parts_ = false;
  std::vector<io::Space> spaces_;
  std::vector<Index> space_of_;
  std::vector<WindRole> roles_;
};

}  // namespace sagitta::cli
