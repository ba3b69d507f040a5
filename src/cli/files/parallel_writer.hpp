#pragma once

#include <map>

#include "cli/files/field_buffer.hpp"
#include "cli/files/io_ranks.hpp"
#include "io/output.hpp"

namespace sagitta::cli {

/// The output file, as all ranks see it. All its functions are collective.
///
/// If all ranks can write to it, each stores its own part of a field where the format has slots,
/// and otherwise the porters encode and store whole fields. If they cannot, rank 0 does it all.
class ParallelWriter {
 public:
  /// The porters, and only they, have `contents`.
  ParallelWriter(std::string name, std::optional<io::Contents> contents, const IoRanks& io_ranks,
                 const Communicator& world);

  /// Takes this rank's part of some fields of `size` doubles. Those outside `batch` are dropped.
  void write_parts(std::span<const Index> fields, Range window, Index size, Range part,
                   const FieldBuffer& parts);
  /// Ends a batch, all of whose fields have been delivered.
  void end_window(Range window);
  /// Gives the file its name. Rank 0 gets a notice, if the format has lost anything.
  std::string commit();

 private:
  bool open_on_all_ranks();
  const io::WritableFile& file() const { return owned_ ? *owned_ : *joined_; }
  void store(Index field, Index first, std::span<const double> data);

  std::string name_;
  io::Format format_;
  std::optional<io::Contents> contents_;
  IoRanks io_ranks_;
  const Communicator& world_;
  std::optional<io::OutputFile> owned_;
  std::optional<io::WritableFile> joined_;
  bool by_parts_ = false;
  io::Slots slots_;
  std::unique_ptr<io::Encoder> encoder_;
  std::map<Index, std::string> encoded_;
  Index stream_end_ = 0;
};

}  // namespace sagitta::cli
