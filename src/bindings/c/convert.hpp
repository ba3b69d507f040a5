#pragma once

// From C's arguments to the library's.

#include <string>

#include "bindings/c/handles.hpp"

namespace sagitta::c {

template <class Choice>
Choice choice(const char* name, int value, int last) {
  if (value < 0 || value > last)
    throw Error(std::string("there is no ") + name + ' ' + std::to_string(value));
  return static_cast<Choice>(value);
}

template <class T>
std::span<const T> list_of(const T* first, Index count, const char* name) {
  require_pointer(first, name, count);
  return {first, static_cast<std::size_t>(count)};
}

inline Grid grid_of(const sagitta_grid* grid) {
  require_pointer(grid, "grid");
  if (grid->name != nullptr) return Grid::parse(grid->name);
  if (grid->ring_points != nullptr) {
    const std::span lengths = list_of(grid->ring_points, grid->rings, "grid's rings");
    return {choice<Grid::Latitudes>("kind of latitudes", grid->latitudes, SAGITTA_WITH_POLES),
            {lengths.begin(), lengths.end()}};
  }
  if (grid->ring_list == nullptr && grid->window != nullptr) {
    const auto [step, north, west, south, east] = *grid->window;
    return Grid::window(step, {north, west}, {south, east});
  }
  std::vector<Ring> rings;
  for (const sagitta_ring& ring : list_of(grid->ring_list, grid->rings, "grid's rings"))
    rings.push_back({ring.latitude, ring.points, ring.first_longitude, ring.step});
  return Grid(std::move(rings));
}

inline void require_precision(int precision) {
  if (precision == SAGITTA_FLOAT || precision == SAGITTA_DOUBLE) return;
  throw Error("the precision is neither SAGITTA_FLOAT nor SAGITTA_DOUBLE");
}

inline Layout layout_of(const sagitta_options& given) {
  Layout layout;
  if (given.has_orders != 0) {
    require_pointer(given.orders, "orders", given.order_count);
    layout.orders.emplace(given.orders, given.orders + given.order_count);
  }
  if (given.has_points != 0) {
    layout.points.emplace();
    for (const auto [first, count] : list_of(given.runs, given.run_count, "runs of points")) {
      layout.points->push_back({first, count});
    }
  }
  return layout;
}

inline Options options_of(const sagitta_options& given) {
  const Options usual;
  const bool has_max_order = given.has_max_order != 0 || given.max_order != 0;
  return {.route = choice<Route>("route", given.route, SAGITTA_ROUTE_GIVENS),
          .block = given.block,
          .anchor_form = choice<AnchorForm>("anchor form", given.anchor_form, SAGITTA_ANCHOR_FAST),
          .memory_budget = given.memory_budget,
          .threads = given.threads,
          .ring_limit = choice<RingLimit>("ring limit", given.ring_limit, SAGITTA_RING_LIMIT_IFS),
          .exchange = choice<Exchange>("exchange", given.exchange, SAGITTA_EXCHANGE_SINGLE),
          .message_limit = given.message_limit != 0 ? given.message_limit : usual.message_limit,
          .radius = given.radius != 0 ? given.radius : usual.radius,
          .field_sets = given.field_sets,
          .expected_fields = given.expected_fields,
          .batch_fields = given.batch_fields,
          .fft = choice<Fft>("FFT", given.fft, SAGITTA_FFT_FFTW),
          .spread_fields = given.spread_fields != 0,
          .lazy = given.lazy != 0,
          .keep_small_orders = given.keep_small_orders != 0,
          .allow_aliasing = given.allow_aliasing != 0,
          .max_order = has_max_order ? given.max_order : usual.max_order,
          .spin = given.spin};
}

template <class Real, class Array>
Real* data_of(const Array& array) {
  if (array.fields == 0 || array.precision == sizeof(Real)) return static_cast<Real*>(array.data);
  throw Error("an array has reals of " + std::to_string(array.precision) +
              " bytes, and the plan's have " + std::to_string(sizeof(Real)));
}

template <class Real>
SpectralView<Real> view_of(const sagitta_spectral& x) {
  if (x.imag_offset == 0 && x.fields > 0 && x.size > 0)
    throw Error("a spectral array must be complex");
  return SpectralView<Real>::from_parts(data_of<Real>(x), x.fields, x.size, x.field_stride,
                                        x.stride, x.imag_offset);
}

template <class Real>
ValuesView<Real> view_of(const sagitta_values& x) {
  return ValuesView<Real>(data_of<Real>(x), x.fields, x.size, x.field_stride, x.stride)
      .in_blocks(x.block, x.block_stride);
}

}  // namespace sagitta::c
