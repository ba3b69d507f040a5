#pragma once

#include <functional>
#include <list>

#include "cli/files/field_operation.hpp"
#include "cli/files/parallel_reader.hpp"

namespace sagitta::cli {

/// Reads a file's fields, transforms them, and hands the results to the caller. It works on one
/// window of consecutive fields at a time, so its memory does not depend on the file's length. All
/// but its accessors are collective.
class FilePipeline {
 public:
  /// This rank's part of the results for one batch: the fields of a window that share a grid or
  /// truncation, and their wind partners. `rows` holds them in the order of `batch.fields()`.
  struct Results {
    Range window;
    const Conversion& conversion;
    const FieldOperation& operation;
    const FieldBatch& batch;
    const FieldBuffer& rows;
  };

  /// Both arguments must outlive it.
  FilePipeline(const Arguments& arguments, const Communicator& world);

  const ParallelReader& reader() const { return reader_; }
  const Conversion& conversion_of(Index field) const {
    return conversions_[reader_.space_of(field)];
  }
  /// The plans for the input's space with this index. They are made at first use, and the most
  /// recently used are kept.
  const FieldOperation& operation(Index conversion);

  /// Goes through the file's first `fields` fields. For each window it calls take(results) for each
  /// batch in it, and then end(window).
  void run(Index fields, const std::function<void(const Results&)>& take,
           const std::function<void(Range window)>& end);

 private:
  double window_bytes() const;
  Index fields_that_fit(const Conversion& conversion) const;
  Range window_from(Index first, Index fields) const;
  void require_window_memory() const;

  const Arguments& arguments_;
  const Communicator& world_;
  ParallelReader reader_;
  std::vector<Conversion> conversions_;
  std::list<std::pair<Index, std::unique_ptr<FieldOperation>>> operations_;
};

}  // namespace sagitta::cli
