#pragma once

#include <array>
#include <chrono>
#include <map>
#include <string>
#include <utility>

namespace sagitta {

enum class Stage {
  pack,
  sweeps,
  arrows,
  anchors,
  fourier,
  latitudes,
  fold,
  exchange,
  ring_fft,
  across,
  hook,
  points
};

inline constexpr std::array kStageNames{"pack",     "sweeps",    "arrows", "anchors",
                                        "fourier",  "latitudes", "fold",   "exchange",
                                        "ring_fft", "across",    "hook",   "points"};

/// A figure for each stage.
struct StageTotals {
  double& operator[](Stage stage) { return values[static_cast<int>(stage)]; }

  /// Adds a share of the figures that are not zero.
  void add_to(std::map<std::string, double>& named, double share) const {
    for (std::size_t stage = 0; stage < values.size(); ++stage) {
      if (values[stage] > 0) named[kStageNames[stage]] += share * values[stage];
    }
  }

  std::array<double, kStageNames.size()> values{};
};

/// The time of one thread, charged to stages.
class StageClock {
 public:
  void start() { last_ = Clock::now(); }

  /// Charges the time since the last call, or since `start`.
  void charge(Stage stage) {
    const Clock::time_point now = Clock::now();
    seconds[stage] += std::chrono::duration<double>(now - last_).count();
    last_ = now;
  }

  /// Adds a share of its times to `named`, unless that is null, and forgets them.
  void hand_over(std::map<std::string, double>* named, double share) {
    const StageTotals taken = std::exchange(seconds, {});
    if (named != nullptr) taken.add_to(*named, share);
  }

  StageTotals seconds;

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point last_;
};

}  // namespace sagitta
