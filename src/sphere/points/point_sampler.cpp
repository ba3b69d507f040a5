#include "sphere/points/point_sampler.hpp"

#include <functional>

#include "mpi/require_memory.hpp"
#include "support/threads.hpp"

namespace sagitta {
namespace {

/// So many series share a point's weights.
constexpr Index kSeriesInTile = 4;
/// Room for one series in the tallest band, with its margins.
constexpr Index kTileSize =
    (2 * FineGrid::kBandRings + kWidestStencil<double>)*FineGrid::kTileStride;

}  // namespace

template <class Real>
PointSampler<Real>::PointSampler(const FineGrid& fine, std::span<const Location> points,
                                 const Communicator& comm)
    : comm_(&comm),
      fine_(fine),
      routes_(fine, points, comm),
      rings_(fine.rings_of(routes_.bands())),
      messages_(comm),
      outgoing_(comm.size()),
      incoming_(comm.size()) {
  const std::vector<std::vector<double>> powers = fine.window().polynomials();
  polynomials_ = Buffer<Real>(ssize(powers) * kPolynomialStride);
  std::fill_n(polynomials_.data(), polynomials_.size(), Real{0});
  for (Index p = 0; p < ssize(powers); ++p) {
    std::ranges::copy(powers[p], &polynomials_[p * kPolynomialStride]);
  }
}

template <class Real>
void PointSampler<Real>::prepare(Index series, int threads) {
  series_ = series;
  threads_ = threads;
  if (series <= most_series_) return;
  most_series_ = 0;
  grid_ = {};
  margins_ = {};
  values_ = {};
  const Index in_margins = 2 * (bands() + 1) * margin_size();
  require_memory(*comm_,
                 1.0 * sizeof(Real) * series * (samples().count + in_margins + routes_.slots()),
                 "the fine grid of the scattered points");
  comm_->together([&] {
    grid_ = Buffer<Real>(series * samples().count);
    margins_ = Buffer<Real>(series * in_margins);
    values_ = Buffer<Real>(series * routes_.slots());
    tiles_ = Buffer<Real>(threads * kSeriesInTile * kTileSize);
  });
  most_series_ = series;
}

template <class Real>
void PointSampler<Real>::to_points(Real sign, StageClock& clock) {
  for (Index s = 0; s < series_ && bands() > 0; ++s) {
    std::copy_n(ring(s, rings_.begin), margin_size(), margin(0, kSouth, s));
    std::copy_n(ring(s, rings_.end - fine_.margin()), margin_size(), margin(bands(), kNorth, s));
  }
  pass_margins(Way::to_points, sign);
  clock.charge(Stage::exchange);
  parallel_for(bands() * fine_.tiles_in_band(), threads_,
               [&](Index tile, int thread) { run_tile(Way::to_points, tile, thread); });
  clock.charge(Stage::points);
  routes_.to_hosts(values_.data(), series_);
  clock.charge(Stage::exchange);
}

template <class Real>
void PointSampler<Real>::from_points(Real sign, StageClock& clock) {
  routes_.from_hosts(values_.data(), series_);
  clock.charge(Stage::exchange);
  parallel_for(bands(), threads_, [&](Index band, int thread) {
    const Range own = rings_of(band);
    for (Index s = 0; s < series_; ++s) {
      std::fill_n(ring(s, own.begin), own.size() * fine_.columns(), Real{0});
      std::fill_n(margin(band, kNorth, s), margin_size(), Real{0});
      std::fill_n(margin(band + 1, kSouth, s), margin_size(), Real{0});
    }
    for (Index tile = 0; tile < fine_.tiles_in_band(); ++tile) {
      run_tile(Way::from_points, band * fine_.tiles_in_band() + tile, thread);
    }
  });
  clock.charge(Stage::points);
  pass_margins(Way::from_points, sign);
  clock.charge(Stage::exchange);
  parallel_for(bands(), threads_, [&](Index band, int) {
    const auto add = [&](const Real* from, Real* to) {
      std::transform(to, to + margin_size(), from, to, std::plus());
    };
    for (Index s = 0; s < series_; ++s) {
      add(margin(band, kSouth, s), ring(s, rings_of(band).begin));
      add(margin(band + 1, kNorth, s), ring(s, rings_of(band).end - fine_.margin()));
    }
  });
  clock.charge(Stage::points);
}

template <class Real>
void PointSampler<Real>::run_tile(Way way, Index tile, int thread) const {
  const std::span<const Stencil<Real>> points = routes_.stencils(tile);
  if (points.empty()) return;
  const Index band = tile / fine_.tiles_in_band();
  const Index top = rings_of(band).begin - fine_.margin();
  const Index rows = rings_of(band).size() + 2 * fine_.margin();
  const Index left = tile % fine_.tiles_in_band() * FineGrid::kTileColumns;
  const Index columns = std::min(FineGrid::kTileColumns, fine_.columns() - left) + kStencilReach;
  const Range own = way == Way::to_points ? Range{0, bands()} : Range{band, band + 1};
  Real* const copy = tiles_.data() + thread * kSeriesInTile * kTileSize;

  for (Index first = 0; first < series_; first += kSeriesInTile) {
    const TileStencils<Real> job{.points = points,
                                 .width = fine_.window().width(),
                                 .polynomials = std::span(polynomials_.data(), polynomials_.size()),
                                 .series = std::min(kSeriesInTile, series_ - first),
                                 .samples = copy,
                                 .series_stride = rows * FineGrid::kTileStride,
                                 .row_stride = FineGrid::kTileStride,
                                 .values = values_.data() + first,
                                 .slot_stride = series_};
    // A row is one run, or two where it goes round the ring's end.
    const auto for_each_run = [&](const auto& visit) {
      const Index before = std::min(columns, fine_.columns() - left);
      for (Index row = 0; row < job.series * rows; ++row) {
        Real* const whole = seen_from(own, first + row / rows, top + row % rows);
        visit(whole + left, before, copy + row * job.row_stride);
        visit(whole, columns - before, copy + row * job.row_stride + before);
      }
    };
    if (way == Way::to_points) {
      for_each_run([](const Real* run, Index count, Real* to) { std::copy_n(run, count, to); });
      interpolate_tile(job);
    } else {
      std::fill_n(copy, job.series * job.series_stride, Real{0});
      spread_tile(job);
      for_each_run([](Real* run, Index count, const Real* from) {
        std::transform(run, run + count, from, run, std::plus());
      });
    }
  }
}

template <class Real>
void PointSampler<Real>::pass_margins(Way way, Real sign) {
  const auto block = [&](const Real* first) {
    const Index begin = (first - margins_.data()) * Index{sizeof(Real)};
    return Range{begin, begin + series_ * margin_size() * Index{sizeof(Real)}};
  };
  for (const Side end : {kNorth, kSouth}) {
    if (bands() == 0) break;
    const Index edge = end == kNorth ? 0 : bands();
    Real* from = margin(edge, end == kNorth ? kSouth : kNorth, 0);
    Real* to = margin(edge, end, 0);
    if (way == Way::from_points) std::swap(from, to);
    if (end == kNorth ? rings_.begin > 0 : rings_.end < fine_.rings()) {
      const int neighbour = comm_->rank() + (end == kNorth ? -1 : 1);
      outgoing_[neighbour] = block(from);
      incoming_[neighbour] = block(to);
      continue;
    }
    const Index length = fine_.columns();
    for (Index row = 0; row < series_ * fine_.margin(); ++row) {
      const Real* const source = from + row * length;
      Real* const image = to + (row + fine_.margin() - 1 - 2 * (row % fine_.margin())) * length;
      std::rotate_copy(source, source + length / 2, source + length, image);
      for (Real& x : std::span(image, length)) x *= sign;
    }
  }
  auto* const memory = reinterpret_cast<std::byte*>(margins_.data());
  messages_.exchange(memory, outgoing_, memory, incoming_);
}

template <class Real>
Range PointSampler<Real>::rings_of(Index band) const {
  const Index number = routes_.bands().begin + band;
  return fine_.rings_of({number, number + 1});
}

template <class Real>
Real* PointSampler<Real>::ring(Index series, Index number) const {
  return grid_.data() + series * samples().count + (number - rings_.begin) * fine_.columns();
}

template <class Real>
Real* PointSampler<Real>::margin(Index edge, Side side, Index series) const {
  return margins_.data() + ((2 * edge + side) * series_ + series) * margin_size();
}

template <class Real>
Real* PointSampler<Real>::seen_from(Range some, Index series, Index number) const {
  const Range own{rings_of(some.begin).begin, rings_of(some.end - 1).end};
  if (own.contains(number)) return ring(series, number);
  if (number >= own.end) {
    return margin(some.end, kSouth, series) + (number - own.end) * fine_.columns();
  }
  return margin(some.begin, kNorth, series) +
         (number - own.begin + fine_.margin()) * fine_.columns();
}

template class PointSampler<double>;
template class PointSampler<float>;

}  // namespace sagitta
