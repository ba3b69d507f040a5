#pragma once

#include <functional>
#include <list>

#include "cli/files/field_operation.hpp"
#include "cli/files/parallel_reader.hpp"

namespace sagitta::cli {

/// Takes a file's fields through their legs, in batches whose memory does not depend on the file's
/// length. All but its accessors are collective.
class FilePipeline {
 public:
  /// The results for those fields of a batch that share a leg, and for their partners.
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
  /// The latest few are kept.
  const FieldOperation& operation(Index conversion);

  /// For each batch of the first `fields` fields: take(load) for each of its legs, then end(batch).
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
