#pragma once

#include <functional>
#include <map>

#include "cli/files/field_buffer.hpp"
#include "cli/files/io_ranks.hpp"
#include "io/output.hpp"

namespace sagitta::cli {

/// The output file, as all ranks see it. All its functions but `name_of` are collective.
///
/// If all ranks can write to it, each stores its own part of a field where the format has slots,
/// and otherwise the I/O ranks encode and store whole fields. If they cannot, rank 0 does it all.
class ParallelWriter {
 public:
  /// Takes a whole field to the form that the file has.
  using Finish = std::function<std::span<const double>(Index field, std::span<double> values)>;

  /// `contents` describes the output on the I/O ranks, is empty elsewhere, and must outlive it.
  /// `finish` is given on all ranks or on none.
  ParallelWriter(std::string name, io::Target target, const io::Contents& contents, Finish finish,
                 const IoRanks& io_ranks, const Communicator& world);

  /// For the start of an error about this field.
  std::string name_of(Index field) const;

  /// Writes fields of `size` doubles, of which `parts` holds the range `part` on this rank.
  /// `fields` are their indices in the file, or -1 for a row to skip.
  void write_parts(std::span<const Index> fields, Index size, Range part, const FieldBuffer& parts);
  /// Call it once all fields of a window are written. In GRIB, the ranks only now learn the sizes
  /// of each other's encoded fields, and so where to store their own.
  void end_window(Range window);
  /// Renames the temporary file to its target. Returns what the format could not express.
  io::Notes commit();

 private:
  bool open_on_all_ranks();
  const io::WritableFile& file() const { return owned_ ? *owned_ : *joined_; }
  void store(Index field, Index first, std::span<double> data);

  std::string name_;
  io::Target target_;
  const io::Contents& contents_;
  Finish finish_;
  IoRanks io_ranks_;
  const Communicator& world_;
  std::optional<io::OutputFile> owned_;
  std::optional<io::WritableFile> joined_;
  bool by_parts_ = false;
  std::vector<io::Slot> slots_;
  std::unique_ptr<io::Encoder> encoder_;
  std::map<Index, std::string> encoded_;
  Index stream_end_ = 0;
  io::Notes notes_;
};

}  // namespace sagitta::cli
