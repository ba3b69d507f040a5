// A change of alpha by a whole unit is bidiagonal. A change from g to a = g - f, with |f| < 1, has
// the entries
//
//   (2n + g + beta + 1) E(k; a) / E(n; g) (f)_d / d! Gamma(s + g + beta + 1) / Gamma(s + a + beta +
//   2)
//
// for d = n - k >= 0 and s = n + k, where E(n; a) is the polynomial at x = 1, times
// 2^(a + (beta+1)/2) Gamma(a + 1). Both ratios of gamma functions are meromorphic in n, with all
// poles below k + 1, so the Cauchy FMM serves them as it is. A change of beta is the same in -x.

#include "connection/conversion.hpp"

#include "fmm/fmm.hpp"
#include "operator/bidiagonal.hpp"

namespace sagitta {
namespace {

/// Large exponents take E beyond the range of doubles. So columns go in runs over which its
/// logarithm grows by no more than this, and rows before the previous run are negligible.
constexpr double kMostGrowth = 90;

/// The part of a difference of exponents that is only their rounding.
double rounding(DoubleDouble a, DoubleDouble b) {
  return 2e-16 * std::max({std::abs(a.hi), std::abs(b.hi), 1.0});
}

/// A change of the exponent by 1 or by less, with the fraction at the lower end.
DoubleDouble next_exponent(DoubleDouble now, DoubleDouble target) {
  const DoubleDouble distance = abs(target - now);
  if (distance <= 1 + rounding(now, target)) return target;
  if (target < now) return now - 1;
  const DoubleDouble fraction = distance - std::floor(distance.hi + rounding(now, target));
  return now + (fraction > rounding(now, target) ? fraction : 1);
}

std::vector<DoubleDouble> logs_of_e(const JacobiBasis& basis) {
  std::vector<DoubleDouble> logs = logs_at_one(basis);
  const DoubleDouble shift = basis.alpha * kLog2 + log_gamma(basis.alpha + 1);
  for (DoubleDouble& entry : logs) entry += shift;
  return logs;
}

Circuit::Rows change_by_fraction(Circuit& circuit, const Polynomials& from, const Polynomials& to,
                                 const Tuning& tuning) {
  const Index size = from.basis.size;
  const DoubleDouble fraction = from.basis.alpha - to.basis.alpha;
  const DoubleDouble above = from.basis.alpha + from.basis.beta + 1;
  const DoubleDouble below = to.basis.alpha + to.basis.beta + 2;
  std::vector<DoubleDouble> toeplitz(size, 1);
  for (Index d = 1; d < size; ++d) toeplitz[d] = toeplitz[d - 1] * (fraction + (d - 1)) / d;
  // The entry at s = 0 includes the factor g + beta + 1, which may vanish where Gamma has its pole.
  std::vector<DoubleDouble> hankel(2 * size, exp(log_gamma(above + 1) - log_gamma(below)));
  for (Index s = 1; s < 2 * size; ++s) {
    hankel[s] = hankel[s - 1] * (s == 1 ? 1 : above + (s - 1)) / (below + (s - 1));
  }
  const std::vector<DoubleDouble> row_logs = logs_of_e(to.basis);
  const std::vector<DoubleDouble> column_logs = logs_of_e(from.basis);

  Circuit::Rows sums(size, Circuit::kZero);
  for (Range run; run.end < size;) {
    const Index first = run.begin;
    run = {run.end, run.end + 1};
    const DoubleDouble level = column_logs[run.begin];
    while (run.end < size && column_logs[run.end] < level + kMostGrowth) ++run.end;
    std::vector<DoubleDouble> sources;
    std::vector<Point> poles;
    std::vector<DoubleDouble> rows;
    std::vector<DoubleDouble> columns;
    Circuit::Rows inputs;
    for (const Index n : indices({first, run.end})) {
      sources.emplace_back(n);
      poles.push_back({fraction > 0 ? n + 1 : n, -fraction});
      rows.push_back(exp(row_logs[n] - level) / to.factors[n]);
      columns.push_back(exp(level - column_logs[n]) * from.factors[n] *
                        (n == 0 ? 1 : above + 2 * n));
      inputs.push_back(run.contains(n) ? circuit.outputs()[n] : Circuit::kZero);
    }
    const Fmm fmm(Targets(Targets::Kind::triangular, sources, poles), tuning.leaf_size,
                  tuning.tolerance, columns);
    const Circuit::Rows terms = fmm.emit(circuit, inputs, [&](Index i, Index j) {
      if (j < i) return 0.0;
      return rows[i].hi * toeplitz[j - i].hi * hankel[2 * first + i + j].hi * columns[j].hi;
    });
    for (const Index n : indices({first, run.end})) {
      const Circuit::Row term = terms[n - first];
      sums[n] = run.contains(n)
                    ? term
                    : circuit.add_product({sums[n]}, {&term, 1}, [](Index, Index) { return 1; })[0];
    }
  }
  return sums;
}

/// The transpose of the matrix from `low` to `high`, whose alpha is the same or higher by 1.
Bidiagonal whole_step(const Polynomials& low, const Polynomials& high, bool same) {
  const Index size = low.basis.size;
  Bidiagonal b =
      same ? Bidiagonal{std::vector<DoubleDouble>(size, 1), std::vector<DoubleDouble>(size)}
           : root_of_one_minus_x(low.basis);
  for (Index n = 0; n < size; ++n) {
    b.diagonal[n] *= low.factors[n] / high.factors[n];
    b.below[n] *= n + 1 < size ? low.factors[n + 1] / high.factors[n] : 0;
  }
  return b;
}

Circuit::Rows change_alpha(Circuit& circuit, const Polynomials& from, const Polynomials& to,
                           const Tuning& tuning) {
  const DoubleDouble change = to.basis.alpha - from.basis.alpha;
  const auto is = [&](int whole) {
    return abs(change - whole) <= rounding(from.basis.alpha, to.basis.alpha);
  };
  if (is(-1)) return solve_transposed(circuit, whole_step(to, from, false), circuit.outputs());
  if (!is(0) && !is(1)) return change_by_fraction(circuit, from, to, tuning);
  return multiply_transposed(circuit, whole_step(from, to, is(0)), circuit.outputs());
}

Polynomials mirrored(const Polynomials& polynomials) {
  return {polynomials.basis.mirrored(), polynomials.alternating().factors};
}

}  // namespace

Polynomials Polynomials::waves(Index sines, Index cosines, Index size) {
  Polynomials waves =
      of({sines - 0.5, cosines - 0.5, size}, sqrt(kPi / 2 * (1 << (sines + cosines))));
  if (sines + cosines == 0 && size > 0) waves.factors[0] = sqrt(kPi);
  return waves;
}

Polynomials Polynomials::alternating() const {
  Polynomials turned = *this;
  for (Index n = 1; n < basis.size; n += 2) turned.factors[n] = -factors[n];
  return turned;
}

// Lowering an exponent magnifies all that came before at its end of the interval. The end with
// more lowering to come goes first, so that errors grow no more than the result does.
Circuit build_conversion(const Polynomials& from, const Polynomials& to, const Tuning& tuning) {
  Circuit circuit(from.basis.size);
  if (from.basis.size == 0) return circuit;
  const JacobiBasis& goal = to.basis;
  Polynomials now = from;
  for (bool done = false; !done;) {
    JacobiBasis basis = now.basis;
    const bool at_minus_one =
        basis.beta != goal.beta &&
        (basis.alpha == goal.alpha || basis.beta - goal.beta > basis.alpha - goal.alpha);
    DoubleDouble& exponent = at_minus_one ? basis.beta : basis.alpha;
    exponent = next_exponent(exponent, at_minus_one ? goal.beta : goal.alpha);
    done = basis.alpha == goal.alpha && basis.beta == goal.beta;
    const Polynomials next = done ? to : Polynomials::of(basis);
    circuit.outputs() = at_minus_one ? change_alpha(circuit, mirrored(now), mirrored(next), tuning)
                                     : change_alpha(circuit, now, next, tuning);
    now = next;
  }
  return circuit;
}

}  // namespace sagitta
