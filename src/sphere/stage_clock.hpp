#pragma once

#include <array>
#include <chrono>

namespace sagitta {

enum class Stage { pack, sweeps, arrows, anchors, fourier, latitudes, fold, exchange, ring_fft };

inline constexpr std::array kStageNames{"pack",      "sweeps", "arrows",   "anchors", "fourier",
                                        "latitudes", "fold",   "exchange", "ring_fft"};

/// The time of one thread, charged to stages.
class StageClock {
 public:
  void start() { last_ = Clock::now(); }

  /// Charges the time since the last call, or since `start`.
  void charge(Stage stage) {
    const Clock::time_point now = Clock::now();
    seconds[static_cast<int>(stage)] += std::chrono::duration<double>(now - last_).count();
    last_ = now;
  }

  std::array<double, kStageNames.size()> seconds{};

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point last_;
};

}  // namespace sagitta
