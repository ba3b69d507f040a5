#pragma once

#include <map>

#include "cli/files/field_buffer.hpp"
#include "cli/files/io_ranks.hpp"
#include "io/output.hpp"

namespace sagitta::cli {

/// The output file, as all ranks see it. All its functions are collective.
///
/// If all ranks can write to it, each stores its own part of a field where the format has slots,
/// and otherwise the I/O ranks encode and store whole fields. If they cannot, rank 0 does it all.
class ParallelWriter {
 public:
  /// `contents` describes the output. It must be given on the I/O ranks, and only there.
  ParallelWriter(std::string name, std::optional<io::Contents> contents, const IoRanks& io_ranks,
                 const Communicator& world);

  /// Writes fields of `size` doubles, of which `parts` holds the range `part` on this rank.
  /// `fields` are their indices in the file. Wind partners outside `window` are skipped: their own
  /// window writes them.
  void write_parts(std::span<const Index> fields, Range window, Index size, Range part,
                   const FieldBuffer& parts);
  /// Call it once all fields of a window are written. In a format without slots, the ranks only now
  /// learn the sizes of each other's encoded fields, and so where to store their own.
  void end_window(Range window);
  /// Renames the temporary file to its target. On rank 0, returns a notice of what the format could
  /// not express, if anything.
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
