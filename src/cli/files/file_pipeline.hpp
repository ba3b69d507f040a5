#pragma once

#include <functional>
#include <list>

#include "cli/files/field_operation.hpp"
#include "cli/files/parallel_reader.hpp"

namespace sagitta::cli {

/// Reads the input's fields, transforms them, and hands the results to the caller. It works on one
/// window of products at a time, so its memory does not depend on the files' length. All but its
/// accessors are collective.
class FilePipeline {
 public:
  /// This rank's part of the results of those tasks of a window that share a conversion.
  struct Results {
    const Conversion& conversion;
    const FieldOperation& operation;
    /// For each row its product, or -1 if that belongs to another window.
    std::vector<Index> products;
    FieldBuffer rows;
  };

  /// Both arguments must outlive it.
  FilePipeline(const Arguments& arguments, const Communicator& world);

  const ParallelReader& reader() const { return reader_; }
  Job& job() { return job_; }
  /// The plans for the conversion with this index. They are made at first use, and the most
  /// recently used are kept.
  const FieldOperation& operation(Index conversion);

  /// The inputs of a product that have such gaps, once its window has been read.
  std::vector<Index> inputs_with(io::Gaps gaps, Index product) const;

  /// Makes the first `products` products: in their order, or else task by task, so that no wind is
  /// transformed twice. For each window it calls take(results) for each conversion in it, and then
  /// end(window), with the window's range in that order.
  void run(Index products, bool in_order, const std::function<void(const Results&)>& take,
           const std::function<void(Range window)>& end);

  /// On rank 0: what the user must be told of the input and of the run.
  io::Notes notes() const;

 private:
  double window_bytes() const;
  Index tasks_that_fit(const Conversion& conversion) const;
  Range window_from(Index first, std::span<const Index> sequence) const;
  void require_window_memory() const;
  Results transform(Index conversion, const std::vector<Index>& products);

  const Arguments& arguments_;
  const Communicator& world_;
  ParallelReader reader_;
  Job job_;
  std::vector<double> bytes_;
  KnownPlans plans_;
  std::list<std::pair<Index, std::unique_ptr<FieldOperation>>> operations_;
  /// The fields of the input that have any.
  std::map<Index, io::Gaps> gaps_;
  Fit fit_;
};

}  // namespace sagitta::cli
