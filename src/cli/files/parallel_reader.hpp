#pragma once

#include "cli/files/field_buffer.hpp"
#include "cli/files/io_ranks.hpp"
#include "cli/files/job.hpp"

namespace sagitta::cli {

io::Request request_of(const Arguments& arguments);

/// The input files, as all ranks see them. The constructor and `read_parts` are collective.
///
/// If all ranks find the same files, each reads its own part of a field where the format allows,
/// and otherwise the I/O ranks read whole fields and scatter them. If they do not find the same
/// files, rank 0 is the only I/O rank.
class ParallelReader {
 public:
  ParallelReader(const Arguments& arguments, const Communicator& world);

  const IoRanks& io_ranks() const { return io_ranks_; }
  /// Whether every rank reads its own part from the file.
  bool by_parts() const { return by_parts_; }
  /// Null unless this is an I/O rank.
  const io::Input* input() const { return input_ ? &*input_ : nullptr; }

  /// The doubles `part` of each of these inputs of a conversion. `gaps` gets what each one lacks.
  FieldBuffer read_parts(const Conversion& conversion, std::span<const Reading> readings,
                         Range part, std::vector<io::Gaps>& gaps);

 private:
  void open(const Arguments& arguments);

  const Communicator& world_;
  IoRanks io_ranks_;
  std::optional<io::Input> input_;
  bool by_parts_ = false;
};

}  // namespace sagitta::cli
