// A turn about y is one about x between two quarter turns about z. Turns about z are phases, and
// that about x mixes the orders of each degree. So the ranks trade their orders for degrees, and
// back. The Condon-Shortley sign, which the kernel's J_x assumes, is half a turn more on either
// side.

#include "sphere/rotation.hpp"

#include <bit>

#include "kernels/wigner.hpp"
#include "mpi/redistribution.hpp"
#include "plan/distribution.hpp"
#include "support/checks.hpp"
#include "support/threads.hpp"
#include "transform/layout/spectral_layout.hpp"

namespace sagitta {
namespace {

using Phases = std::vector<std::complex<double>>;

/// So many fields share the making of a degree's eigenvectors.
constexpr Index kFieldsInTurn = 8;

DoubleDouble less_whole_turns(double degrees) { return std::fmod(degrees, 360); }

/// exp(-i m angle) for m below `count`, and an angle in degrees. Right angles are exact.
Phases phases_of(DoubleDouble angle, Index count) {
  Phases phases(count);
  for (Index m = 0; m < count; ++m) {
    const DoubleDouble whole = angle * m;
    const auto quarters = static_cast<Index>(std::round(whole.hi / 90));
    const DoubleDouble rest = (whole - 90 * quarters) * kPi / 180;
    const double c = cos(rest).hi;
    const double s = sin(rest).hi;
    phases[m] =
        std::array<std::complex<double>, 4>{{{c, -s}, {-s, -c}, {-c, s}, {s, c}}}[quarters & 3];
  }
  return phases;
}

/// Without the care for infinities that makes the library's product a call. Order 0 is real.
inline std::complex<double> times_phase(std::complex<double> x, const Phases& phases, Index m) {
  if (m == 0) return x.real();
  const std::complex<double> by = phases[m];
  return {x.real() * by.real() - x.imag() * by.imag(), x.real() * by.imag() + x.imag() * by.real()};
}

template <class Real>
void turn_about_z(const LocalPart& own, const Phases& phases, SpectralView<const Real> in,
                  SpectralView<Real> out) {
  parallel_for(own.held().size(), own.threads(), [&](Index slot, int) {
    const auto [m, place, offset] = own.held()[slot];
    for (Index field = 0; field < in.fields(); ++field) {
      for (Index i = offset; i <= offset + own.truncation() - m; ++i) {
        out.set(field, i, std::complex<Real>(times_phase(in.get(field, i), phases, m)));
      }
    }
  });
}

/// A rank's share of the degrees, with all their orders. An array of them holds each order in turn.
class HeldDegrees {
 public:
  explicit HeldDegrees(const LocalPart& own) {
    const int sets = own.choices().spread_sets();
    const int parts = own.comm().size() / sets;
    const int part = own.comm().rank() / sets;
    std::vector<double> times(own.truncation() + 1);
    for (Index n = 0; n < ssize(times); ++n) times[n] = (n + 1.0) * (n + 64);
    if (part < parts) degrees_ = split_by_cost(times, parts)[part];
    for (Index m = 0; m < degrees_.end && !degrees_.empty(); ++m) {
      const Index first = own.geometry().bases.offset(m) - m;
      holdings_.push_back({{first + std::max(m, degrees_.begin), first + degrees_.end}, size_});
      size_ += holdings_.back().items.size();
    }
  }

  Range degrees() const { return degrees_; }
  std::span<const Holding> holdings() const { return holdings_; }
  Index size() const { return size_; }
  Index place(Index n, Index m) const {
    return holdings_[m].place + n - std::max(m, degrees_.begin);
  }

 private:
  Range degrees_;
  std::vector<Holding> holdings_;
  Index size_ = 0;
};

/// In double precision, whatever the array has.
template <class Real>
void turn_degrees(const HeldDegrees& held, const EulerAngles& angles, int threads,
                  SpectralView<Real> spectra) {
  const Range degrees = held.degrees();
  const Phases before = phases_of(less_whole_turns(angles.psi) + 90, degrees.end);
  const Phases between = phases_of(less_whole_turns(angles.theta), degrees.end);
  const Phases after = phases_of(less_whole_turns(angles.phi) - 90, degrees.end);
  const Index most = std::min(kFieldsInTurn, spectra.fields());
  const Index scratch_size = wigner_scratch(degrees.end, most);
  const Buffer<double> scratch(threads * scratch_size);
  const Buffer<std::complex<double>> copies(threads * most * degrees.end);
  const Index groups = ceil_div(spectra.fields(), kFieldsInTurn);
  // The longest tasks start first.
  parallel_for(groups * degrees.size(), threads, [&](Index task, int thread) {
    const Index n = degrees.end - 1 - task % degrees.size();
    const Range fields = part_of({0, spectra.fields()}, task / degrees.size(), groups);
    const std::span x(&copies[thread * most * degrees.end], fields.size() * (n + 1));
    for (Index field = fields.begin, i = 0; field < fields.end; ++field) {
      for (Index m = 0; m <= n; ++m) {
        x[i++] = times_phase(spectra.get(field, held.place(n, m)), before, m);
      }
    }
    turn_about_x(n, between, x, &scratch[thread * scratch_size]);
    for (Index field = fields.begin, i = 0; field < fields.end; ++field) {
      for (Index m = 0; m <= n; ++m) {
        spectra.set(field, held.place(n, m), std::complex<Real>(times_phase(x[i++], after, m)));
      }
    }
  });
}

/// For the ranks of this one's field set, among lists for each set.
template <class Real>
std::vector<FieldRuns<Real>> runs_in_set(const LocalPart& own, SpectralView<const Real> from,
                                         SpectralView<Real> to) {
  std::vector<FieldRuns<Real>> by_set(own.choices().spread_sets());
  FieldRuns<Real>& runs = by_set[own.comm().rank() % by_set.size()];
  for (Index f = 0; f < from.fields(); ++f) {
    runs.append(from.real().slice(f, 1), to.real().slice(f, 1));
    runs.append(from.imag().slice(f, 1), to.imag().slice(f, 1));
  }
  return by_set;
}

}  // namespace

template <class Real>
void rotate_spectra(const LocalPart& own, const EulerAngles& angles, SpectralView<const Real> in,
                    SpectralView<Real> out) {
  const Communicator& comm = own.comm();
  const bool is_spread = own.choices().spread_sets() > 1;
  const auto bits = [](double angle) { return std::bit_cast<Index>(angle == 0 ? 0 : angle); };
  const Index orders = own.geometry().orders;
  const auto is_about_z = [&] { return less_whole_turns(angles.theta) == 0; };
  own.begin(Call::rotate,
            {is_spread ? 0 : in.fields(), bits(angles.psi), bits(angles.theta), bits(angles.phi)},
            [&] {
              for (const double angle : {angles.psi, angles.theta, angles.phi}) {
                if (!std::isfinite(angle))
                  throw Error("an Euler angle must be finite, not " + in_full(angle));
              }
              if (orders <= own.truncation() && !is_about_z()) {
                throw Error("a rotation whose theta is not 0 needs all orders up to " +
                            std::to_string(own.truncation()) + ", and the plan's highest is " +
                            std::to_string(orders - 1));
              }
              check_shape("input", in, in.fields(), own.spectral_size());
              check_shape("output", out, in.fields(), own.spectral_size());
            });
  if (is_about_z()) {
    const DoubleDouble angle = less_whole_turns(angles.psi) + less_whole_turns(angles.phi);
    return comm.together([&] { turn_about_z(own, phases_of(angle, orders), in, out); });
  }
  if (is_spread) own.require_same_in_set(in.fields(), "the number of fields");

  comm.together([&] {
    const HeldDegrees held(own);
    const Buffer<std::complex<Real>> memory(in.fields() * held.size());
    const SpectralView<Real> by_degree(memory.data(), in.fields(), held.size());
    const std::vector<FieldRuns<Real>> there = runs_in_set<Real>(own, in, by_degree);
    const std::vector<FieldRuns<Real>> back = runs_in_set<Real>(own, by_degree, out);
    Redistribution<Real> trade(comm, holdings_of(own.held(), own.geometry().bases), held.holdings(),
                               own.threads());
    trade.move_once(Way::forward, {there, there});
    turn_degrees(held, angles, own.threads(), by_degree);
    trade.move_once(Way::back, {back, back});
  });
}

template void rotate_spectra(const LocalPart&, const EulerAngles&, SpectralView<const double>,
                             SpectralView<double>);
template void rotate_spectra(const LocalPart&, const EulerAngles&, SpectralView<const float>,
                             SpectralView<float>);

}  // namespace sagitta
