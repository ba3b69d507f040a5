// The functions that need no plan.

#include "bindings/c/convert.hpp"
#include "grid/kind.hpp"
#include "sagitta/harmonics.hpp"

using namespace sagitta;
using namespace sagitta::c;

int sagitta_zigzag_orders(int64_t truncation, int rank, int ranks, int64_t* orders,
                          int64_t* count) {
  return guarded([&] {
    require_pointer(orders, "orders");
    require_pointer(count, "count");
    *count = std::ranges::copy(zigzag_orders(truncation, rank, ranks), orders).out - orders;
  });
}

int sagitta_plan_layouts(int precision, const sagitta_grid* grid, int64_t truncation, int ranks,
                         const sagitta_options* options, int* order_ranks,
                         sagitta_index_run* points) {
  return guarded([&] {
    require_precision(precision);
    require_pointer(order_ranks, "orders' ranks");
    require_pointer(points, "runs of points");
    const Grid all = grid_of(grid);
    if (all.is_nested()) throw Error("on a nested grid a rank holds many runs: ask its plan");
    const std::vector<Layout> layouts =
        (precision == SAGITTA_FLOAT
             ? plan_layouts<float>
             : plan_layouts<double>)(all, truncation, ranks,
                                     options != nullptr ? options_of(*options) : Options());
    Index end = 0;
    for (int rank = 0; rank < ranks; ++rank) {
      points[rank] = {end, 0};
      for (const IndexRun run : *layouts[rank].points) points[rank].count += run.count;
      end += points[rank].count;
    }
    std::fill_n(order_ranks, truncation + 1, -1);
    for (int rank = ranks - 1; rank >= 0; --rank) {
      for (const Index order : *layouts[rank].orders) order_ranks[order] = rank;
    }
  });
}

int sagitta_grid_rings(const sagitta_grid* grid, int64_t truncation, sagitta_ring* rings,
                       int64_t room, int64_t* count) {
  return guarded([&] {
    require_pointer(rings, "rings", room);
    require_pointer(count, "count");
    const Grid all = grid_of(grid);
    if (room > 0) {
      const std::vector<Index> highest = is_classical(all) ? ifs_highest_orders(all, truncation)
                                                           : std::vector<Index>(all.rings(), -1);
      const std::vector<Ring> list = all.ring_list();
      const std::vector<double> weights = all.weights();
      for (Index r = 0; r < std::min(room, all.rings()); ++r) {
        const auto& [latitude, points, first_longitude, step] = list[r];
        rings[r] = {points, latitude, weights[r], highest[r], first_longitude, step};
      }
    }
    *count = all.rings();
  });
}

int sagitta_grid_locations(const sagitta_grid* grid, sagitta_location* locations, int64_t room,
                           int64_t* count) {
  return guarded([&] {
    require_pointer(locations, "locations", room);
    require_pointer(count, "count");
    const Grid all = grid_of(grid);
    if (room > 0) {
      const std::vector<Location> list = all.locations();
      for (Index i = 0; i < std::min(room, all.points()); ++i)
        locations[i] = {list[i].latitude, list[i].longitude};
    }
    *count = all.points();
  });
}

int sagitta_legendre_values(const sagitta_grid* grid, int64_t order, int64_t degree, double* values,
                            int64_t count) {
  return guarded([&] {
    const Fields<double> table = legendre_values(grid_of(grid), order, degree);
    require_room(values, count, table.fields() * table.size());
    std::copy_n(table.data(), count, values);
  });
}

int sagitta_spectral_winds(int64_t truncation, const int64_t* orders, int64_t order_count,
                           double radius, sagitta_spectral vorticity, sagitta_spectral divergence,
                           sagitta_spectral u, sagitta_spectral v) {
  return guarded([&] {
    const auto in = [&]<class Real>(Real) {
      spectral_winds<Real>(truncation, list_of(orders, order_count, "orders"), radius,
                           view_of<Real>(vorticity), view_of<Real>(divergence), view_of<Real>(u),
                           view_of<Real>(v));
    };
    if (vorticity.precision == SAGITTA_FLOAT) return in(0.0F);
    in(0.0);
  });
}
