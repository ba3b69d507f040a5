#pragma once

#include "cli/files/file_pipeline.hpp"

namespace sagitta::cli {

/// On an I/O rank: takes a whole result to the form that the file has. That is on the file's own
/// rings, with the input's mask, and in the order of its frame.
class Finisher {
 public:
  explicit Finisher(FilePipeline& pipeline) : pipeline_(pipeline), job_(pipeline.job()) {}

  /// Whether a product may need any of that.
  bool has_work(const Arguments& arguments) const;
  /// The result is valid until the next call.
  std::span<const double> finish(Index product, std::span<double> values);

 private:
  bool resamples(Index product) const;
  bool reorders(Index product) const;

  const FilePipeline& pipeline_;
  const Job& job_;
  /// By the conversion, and the output's space.
  std::map<std::pair<const Conversion*, Index>, io::Resampler> resamplers_;
  std::vector<double> finished_;
};

}  // namespace sagitta::cli
