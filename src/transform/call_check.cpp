#include "transform/call_check.hpp"

#include "support/views.hpp"

namespace sagitta {
namespace {

/// What all ranks must agree on.
struct CallShape {
  /// As the first spectral array of each kind has them.
  std::array<Index, kFieldKinds> fields{};
  Index present = 0;  ///< a bit for each array

  bool has(int id) const { return id != kNoArray && (present >> id & 1) == 1; }
};

void require_grid_arrays(const CallShape& shape, Map map) {
  std::array<bool, kFieldKinds> has_any{};
  std::array<bool, kFieldKinds> lacks_values{};
  for (int id = 0; id < kArrayIds; ++id) {
    const ArrayRole& role = kArrays[id];
    if (role.content == ArrayRole::derivatives && shape.has(id) && map == Map::analysis) {
      throw Error("analysis and its adjoint take no derivatives");
    }
    has_any[role.kind] |= role.content != ArrayRole::coefficients && shape.has(id);
    lacks_values[role.kind] |= role.content == ArrayRole::values && !shape.has(id);
  }
  for (int kind = 0; kind < kFieldKinds; ++kind) {
    if (shape.fields[kind] > 0 && (map == Map::analysis ? lacks_values[kind] : !has_any[kind])) {
      throw Error(kLacksGridArrays[kind]);
    }
  }
}

/// A family takes part if the call has any array that it gives.
SeriesCounts series_of(const CallShape& shape, const Geometry& geometry) {
  SeriesCounts series;
  for (const Family& family : geometry.families) {
    const bool is_needed = std::ranges::any_of(family.components, [&](const Component& one) {
      return shape.has(one.plain) || shape.has(one.east) ||
             (geometry.has_poles && shape.has(one.pole_east));
    });
    series.counts[family.number] =
        is_needed ? shape.fields[family.kind] * family.series_per_field() : 0;
  }
  return series;
}

}  // namespace

template <class Real>
SeriesCounts check_call(const LocalPart& own, Call call, Map map,
                        const Arrays<const Real>& spectral, const Arrays<const Real>& grid) {
  CallShape shape;
  for_each_array(spectral, [&](ArrayId id) {
    Index& fields = shape.fields[kArrays[id].kind];
    if (fields == 0) fields = spectral[id].fields();
    shape.present |= Index{1} << id;
  });
  for_each_array(grid, [&](ArrayId id) { shape.present |= Index{1} << id; });

  std::array<Index, 2 + kFieldKinds> numbers{static_cast<Index>(map), shape.present};
  std::ranges::copy(shape.fields, numbers.begin() + 2);
  own.begin(call, numbers, [&] {
    const auto check_side = [&](const Arrays<const Real>& side, Index size) {
      for_each_array(side, [&](ArrayId id) {
        check_shape(kArrays[id].name, side[id].real, shape.fields[kArrays[id].kind], size);
      });
    };
    check_side(spectral, own.spectral_size());
    check_side(grid, own.values_size());
    require_grid_arrays(shape, map);
    const std::string& too_coarse = own.geometry().analysis_error;
    if (map == Map::analysis && !too_coarse.empty()) throw Error(too_coarse);
  });
  return series_of(shape, own.geometry());
}

template SeriesCounts check_call(const LocalPart&, Call, Map, const Arrays<const double>&,
                                 const Arrays<const double>&);
template SeriesCounts check_call(const LocalPart&, Call, Map, const Arrays<const float>&,
                                 const Arrays<const float>&);

}  // namespace sagitta
