#pragma once

#include <array>
#include <vector>

#include "operator/pipeline.hpp"
#include "transform/legendre/chain_map.hpp"

namespace sagitta::plane {

/// A chain map that is one pipeline for each chain, or one for each chain and Map.
class PipelineMap final : public ChainMap<double> {
 public:
  /// Without pipelines for analysis, those of synthesis serve both. Times count as `stage`.
  PipelineMap(Stage stage, std::vector<Pipeline> synthesis, std::vector<Pipeline> analysis = {})
      : stage_(stage), by_map_{std::move(synthesis), std::move(analysis)} {}

  void apply(Map map, Index chain, PanelPair<double>& panels,
             ThreadScratch<double>& scratch) const override {
    of(map, chain).apply(panels);
    scratch.clock.charge(stage_);
  }
  void apply_transpose(Map map, Index chain, PanelPair<double>& panels,
                       ThreadScratch<double>& scratch) const override {
    of(map, chain).apply_transpose(panels);
    scratch.clock.charge(stage_);
  }

  Footprint footprint() const override {
    Footprint total;
    for (const auto& pipelines : by_map_) {
      for (const Pipeline& pipeline : pipelines) total += pipeline.footprint();
    }
    return total;
  }
  void list(Tables& tables) override {
    for (const auto& pipelines : by_map_) {
      for (const Pipeline& pipeline : pipelines) pipeline.list(tables);
    }
  }

 private:
  const Pipeline& of(Map map, Index chain) const {
    return by_map_[by_map_[1].empty() ? 0 : static_cast<int>(map)][chain];
  }

  Stage stage_;
  std::array<std::vector<Pipeline>, 2> by_map_;
};

}  // namespace sagitta::plane
