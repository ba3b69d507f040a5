#pragma once

#include <cmath>
#include <compare>
#include <complex>
#include <concepts>
#include <cstdint>
#include <iosfwd>

namespace sagitta::cli::reference {

/// The references' number: a double, and the sum of the rounding errors that led to it. An
/// operation errs by about 2^-76 of its operands, on every processor. The range is a double's, up
/// to 1e300.
///
/// The library's DoubleDouble is among what the references check, so they do not use it. This is
/// also several times quicker, since it never renormalises: the errors stay off the critical path.
class Compensated {
 public:
  constexpr Compensated() = default;
  template <std::integral Integer>
  constexpr Compensated(Integer value) : value_(static_cast<double>(value)) {}
  constexpr Compensated(double value) : value_(value) {}
  constexpr Compensated(double value, double error) : value_(value), error_(error) {}

  constexpr double rounded() const { return value_ + error_; }
  constexpr explicit operator double() const { return rounded(); }
  constexpr explicit operator float() const { return static_cast<float>(rounded()); }

  friend constexpr Compensated operator-(Compensated a) { return {-a.value_, -a.error_}; }

  friend constexpr Compensated operator+(Compensated a, Compensated b) {
    const double sum = a.value_ + b.value_;
    const double from_b = sum - a.value_;
    return {sum, (a.value_ - (sum - from_b)) + (b.value_ - from_b) + (a.error_ + b.error_)};
  }

  friend constexpr Compensated operator-(Compensated a, Compensated b) { return a + -b; }

  // The heads' product is exact. No FMA is needed, which baseline x86-64 has only as a call.
  friend constexpr Compensated operator*(Compensated a, Compensated b) {
    const double product = a.value_ * b.value_;
    const double a_head = a.head();
    const double b_head = b.head();
    const double tails = a_head * (b.value_ - b_head + b.error_) +
                         (a.value_ - a_head + a.error_) * (b.value_ + b.error_);
    return {product, a_head * b_head - product + tails};
  }

  friend constexpr Compensated operator/(Compensated a, Compensated b) {
    const double quotient = a.rounded() / b.rounded();
    return {quotient, (a - quotient * b).rounded() / b.rounded()};
  }

  constexpr Compensated& operator+=(Compensated b) { return *this = *this + b; }
  constexpr Compensated& operator-=(Compensated b) { return *this = *this - b; }
  constexpr Compensated& operator*=(Compensated b) { return *this = *this * b; }
  constexpr Compensated& operator/=(Compensated b) { return *this = *this / b; }

  friend constexpr std::partial_ordering operator<=>(Compensated a, Compensated b) {
    if (a.rounded() != b.rounded()) return a.rounded() <=> b.rounded();
    return (a - b).rounded() <=> 0.0;
  }
  friend constexpr bool operator==(Compensated a, Compensated b) {
    return a.rounded() == b.rounded() && (a - b).rounded() == 0;
  }

  friend Compensated ldexp(Compensated a, int bits) {
    return {std::ldexp(a.value_, bits), std::ldexp(a.error_, bits)};
  }

 private:
  /// The leading 26 bits, by Veltkamp's splitting.
  constexpr double head() const {
    const double shifted = value_ * (0x1p27 + 1);
    return shifted - (shifted - value_);
  }

  double value_ = 0;
  /// Compilers may drop the addition of -0, but not that of +0.
  double error_ = -0.0;
};

inline constexpr Compensated kHalfTurn{0x1.921fb54442d18p+1, 0x1.1a62633145c07p-53};
inline constexpr Compensated kLogTwo{0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56};

constexpr Compensated abs(Compensated a) { return a.rounded() < 0 ? -a : a; }

inline Compensated sqrt(Compensated a) {
  const double root = std::sqrt(a.rounded());
  if (root == 0) return 0;
  return {root, (a - Compensated(root) * root).rounded() / (2 * root)};
}

Compensated pow(Compensated a, std::int64_t power);
/// The remainder of a / b that is nearest to zero. It is exact if `a` is a double.
Compensated remainder(Compensated a, double b);
Compensated exp(Compensated a);
Compensated log(Compensated a);
/// For a > 0.
Compensated log_gamma(Compensated a);
Compensated sin(Compensated a);
Compensated cos(Compensated a);
Compensated atan2(Compensated y, Compensated x);
Compensated asin(Compensated a);
Compensated acos(Compensated a);
std::ostream& operator<<(std::ostream& stream, Compensated a);

/// std::complex is defined only for the built-in types.
class CompensatedComplex {
  using Complex = CompensatedComplex;
  using Real = Compensated;

 public:
  constexpr CompensatedComplex() = default;
  constexpr CompensatedComplex(Real real, Real imag) : real_(real), imag_(imag) {}
  template <std::convertible_to<Real> T>
  constexpr CompensatedComplex(T real) : real_(real) {}
  template <class T>
  constexpr CompensatedComplex(std::complex<T> z) : real_(z.real()), imag_(z.imag()) {}

  constexpr Real real() const { return real_; }
  constexpr Real imag() const { return imag_; }
  template <class T>
  constexpr explicit operator std::complex<T>() const {
    return {static_cast<T>(real_), static_cast<T>(imag_)};
  }
  constexpr std::complex<double> rounded() const { return {real_.rounded(), imag_.rounded()}; }

  friend constexpr Complex operator-(Complex a) { return {-a.real_, -a.imag_}; }
  friend constexpr Complex operator+(Complex a, Complex b) {
    return {a.real_ + b.real_, a.imag_ + b.imag_};
  }
  friend constexpr Complex operator-(Complex a, Complex b) { return a + -b; }
  friend constexpr Complex operator*(Complex a, Complex b) {
    return {a.real_ * b.real_ - a.imag_ * b.imag_, a.real_ * b.imag_ + a.imag_ * b.real_};
  }
  friend constexpr Complex operator/(Complex a, Complex b) { return a * conj(b) / norm(b); }

  friend constexpr Complex operator*(Complex a, std::convertible_to<Real> auto b) {
    return {a.real_ * b, a.imag_ * b};
  }
  friend constexpr Complex operator*(std::convertible_to<Real> auto a, Complex b) { return b * a; }
  friend constexpr Complex operator/(Complex a, std::convertible_to<Real> auto b) {
    return {a.real_ / b, a.imag_ / b};
  }

  constexpr Complex& operator+=(Complex b) { return *this = *this + b; }
  constexpr Complex& operator-=(Complex b) { return *this = *this - b; }
  constexpr Complex& operator*=(const auto& b) { return *this = *this * b; }
  friend constexpr bool operator==(const Complex&, const Complex&) = default;

  friend constexpr Complex conj(Complex a) { return {a.real_, -a.imag_}; }
  friend constexpr Real norm(Complex a) { return a.real_ * a.real_ + a.imag_ * a.imag_; }
  friend Real abs(Complex a) { return sqrt(norm(a)); }

 private:
  Real real_;
  Real imag_;
};

/// exp(i angle).
CompensatedComplex cis(Compensated angle);
std::ostream& operator<<(std::ostream& stream, CompensatedComplex z);

}  // namespace sagitta::cli::reference
