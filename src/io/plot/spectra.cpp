#include "io/plot/spectra.hpp"

#include <cmath>

#include "io/plot/picture.hpp"

namespace sagitta::io {
namespace {

constexpr Range kAxesColumns{100, 1060};
constexpr Range kAxesRows{50, 650};
constexpr Index kLegend = 730;
constexpr Index kLegendLine = 24;
/// The most that the vertical axis spans. Rounding errors far below the peak would otherwise
/// squeeze the curves.
constexpr double kMostDecades = 18;

constexpr std::array<Colour, kMostCurves> kColours{{{20, 90, 170},
                                                    {215, 95, 20},
                                                    {20, 145, 100},
                                                    {190, 40, 70},
                                                    {125, 85, 180},
                                                    {200, 165, 20},
                                                    {80, 180, 220},
                                                    {70, 70, 70}}};

/// A logarithmic axis: maps the logarithms from `low` to `high` onto the pixels `first` to `last`.
struct Scale {
  double low;
  double high;
  Index first;
  Index last;

  double operator()(double logarithm) const {
    return first + (std::max(logarithm, low) - low) / (high - low) * (last - first);
  }
};

std::pair<Scale, Scale> scales_for(const std::vector<Spectrum>& spectra) {
  std::vector<double> logarithms;
  Index degree = 10;
  for (const Spectrum& spectrum : spectra) {
    degree = std::max(degree, ssize(spectrum.power) - 1);
    for (Index n = 1; n < ssize(spectrum.power); ++n) {
      if (spectrum.power[n] > 0) logarithms.push_back(std::log10(spectrum.power[n]));
    }
  }
  if (logarithms.empty()) logarithms = {0};
  const auto [least, most] = std::ranges::minmax(logarithms);
  const double top = std::floor(most) + 1;
  return {{0, std::log10(degree), kAxesColumns.begin, kAxesColumns.end},
          {std::max(std::floor(least), top - kMostDecades), top, kAxesRows.end, kAxesRows.begin}};
}

void draw_axes(Picture& picture, const Scale& x, const Scale& y) {
  for (Index decade = 1; std::log10(decade) <= x.high; decade *= 10) {
    for (const Index degree : {decade, 2 * decade, 5 * decade}) {
      if (std::log10(degree) > x.high) break;
      const Index column = std::llround(x(std::log10(degree)));
      picture.dotted(kAxesRows, {column, column + 1});
      picture.write(std::to_string(degree), kAxesRows.end + 18, column);
    }
  }
  for (Index power = std::llround(y.low); power <= y.high; ++power) {
    const Index row = std::llround(y(power));
    picture.dotted({row, row + 1}, kAxesColumns);
    picture.write("1e" + std::to_string(power), row, kAxesColumns.begin - 10,
                  Picture::Align::right);
  }
  const Index middle = (kAxesColumns.begin + kAxesColumns.end) / 2;
  picture.write("Mean square in each degree", kAxesRows.begin / 2, middle);
  picture.write("degree", kAxesRows.end + 46, middle);
}

void draw_curve(Picture& picture, const std::vector<double>& power, const Scale& x, const Scale& y,
                Colour colour) {
  const auto point = [&](Index n) {
    return std::complex(x(std::log10(n)), y(power[n] > 0 ? std::log10(power[n]) : y.low));
  };
  for (Index n = 1; n < ssize(power); ++n) {
    const std::complex<double> from = point(std::max<Index>(n - 1, 1));
    const Index steps = std::llround(std::abs(point(n) - from)) + 1;
    for (Index i = 0; i <= steps; ++i) {
      const std::complex<double> at = from + (point(n) - from) * (1.0 * i / steps);
      const Index row = std::llround(at.imag());
      const Index column = std::llround(at.real());
      picture.fill({row - 1, row + 1}, {column - 1, column + 1}, colour);
    }
  }
}

}  // namespace

std::string as_csv(const Spectrum& spectrum) {
  const Label& label = spectrum.label;
  std::string start = std::to_string(spectrum.field) + ',';
  for (const std::string& text :
       {label.quantity.name(), label.time(), label.place(spectrum.shows_step),
        label.quantity.attribute("units")}) {
    start += csv_cell(text) + ',';
  }
  std::string lines;
  for (Index n = 0; n < ssize(spectrum.power); ++n) {
    lines.append(start)
        .append(std::to_string(n) + ',')
        .append(exact_text(spectrum.power[n]) + '\n');
  }
  return lines;
}

std::string as_plot(const std::vector<Spectrum>& spectra) {
  Picture picture(kAxesColumns.end + 40, kLegend + kLegendLine * ssize(spectra));
  const auto [x, y] = scales_for(spectra);
  draw_axes(picture, x, y);
  for (Index i = 0; i < ssize(spectra); ++i) {
    draw_curve(picture, spectra[i].power, x, y, kColours.at(i));
    const Index row = kLegend + kLegendLine * i;
    const std::string units = spectra[i].label.quantity.attribute("units");
    picture.fill({row - 2, row + 3}, {kAxesColumns.begin, kAxesColumns.begin + 40}, kColours.at(i));
    picture.write(spectra[i].label.text() + (units.empty() ? "" : ", in " + units), row,
                  kAxesColumns.begin + 54, Picture::Align::left);
  }
  return picture.png();
}

}  // namespace sagitta::io
