// Groups, spread fields and hooks, against calls of one group on one rank.

#include <atomic>

#include "mpi/world.hpp"
#include "sphere/cases.hpp"

namespace sagitta::reference {
namespace {

/// A group's fields, and a bit for each array that it has, in the order of ValuesSet and
/// SpectralSet.
struct GroupKind {
  Index fields;
  unsigned grid;
  unsigned spectral;
};

const std::vector<GroupKind> kGroupKinds{{3, 0b0000001, 0b001},  {5, 0b0100110, 0b010},
                                         {19, 0b0011001, 0b001}, {1, 0b0001000, 0b001},
                                         {0, 0b0000001, 0b001},  {17, 0b1100111, 0b111}};

/// Numbers that depend only on where they are in the whole arrays.
double number_at(Index group, Index array, Index field, Index place) {
  return std::sin(1.0 + 0.7 * group + 1.3 * array + 2.9 * field + 0.37 * place * (1 + field % 3));
}

/// One group's arrays on a plan. Even groups lie as a Fortran model has them.
template <class Real>
class GroupArrays {
 public:
  GroupArrays(const BasicSpherePlan<Real>& plan, Index number, const GroupKind& kind, Map map)
      : plan_(plan), number_(number) {
    const int sets = plan.options().spread_fields ? plan.options().field_sets : 1;
    Random random(number);
    for (Index field = 0; field < kind.fields; ++field) {
      const auto owner =
          static_cast<int>(number % 2 == 1 ? random.below(sets) : field * sets / (kind.fields + 1));
      if (plan.options().spread_fields) owners_.push_back(owner);
      if (owner == make_world().rank() % sets) held_.push_back(field);
    }
    const Index size = plan.spectral_size();
    const Index held = ssize(held_);
    const Index points = plan.values_size();
    for (int a = 0; a < 3; ++a) {
      if ((kind.spectral >> a & 1) == 0) continue;
      Real* const x = storage_.emplace_back(2 * held * size).data();
      spectral_[a] = number % 2 == 0
                         ? SpectralView<Real>::from_parts(x, held, size, 1, 2 * held, held)
                         : SpectralView<Real>::from_parts(x, held, size, 2 * size, 2, 1);
    }
    for (int a = 0; a < (map == Map::analysis ? 3 : 7); ++a) {
      if ((kind.grid >> a & 1) == 0 && (map == Map::synthesis || a > 0 || kind.spectral != 1))
        continue;
      Real* const f = storage_.emplace_back(kind.fields * round_up(points, 32)).data();
      values_[a] =
          number % 2 == 0
              ? ValuesView<Real>(f, kind.fields, points, 32, 1).in_blocks(32, 32 * kind.fields)
              : ValuesView<Real>(f, kind.fields, points);
    }
    for_each_number(
        [&](Real& x, Index a, Index f, Index place) { x = number_at(number_, a, f, place); });
  }

  template <class Group>
  Group as() const {
    const auto& f = values_;
    return {SpectralSet<Real>{spectral_[0], spectral_[1], spectral_[2]},
            ValuesSet<Real>{f[0], f[1], f[2], f[3], f[4], f[5], f[6]}, owners_};
  }

  /// Calls visit(a number, its array, its field and its place in the whole field).
  template <class Visit>
  void for_each_number(const Visit& visit) const {
    for (Index a = 0; a < 3; ++a) {
      for (Index f = 0; f < spectral_[a].fields(); ++f) {
        Index i = 0;
        for (const Index m : plan_.orders()) {
          for (Index n = m; n <= plan_.truncation(); ++n, ++i) {
            const Index place = 2 * index_of(n, m, plan_.truncation());
            visit(spectral_[a].real()(f, i), a, held_[f], place);
            visit(spectral_[a].imag()(f, i), a, held_[f], place + 1);
          }
        }
      }
    }
    for (Index a = 0; a < 7; ++a) {
      for (Index f = 0; f < values_[a].fields(); ++f) {
        Index i = 0;
        for (const auto [first, count] : plan_.points()) {
          for (Index j = 0; j < count; ++j) visit(values_[a](f, i++), 3 + a, f, first + j);
        }
      }
    }
  }

  /// Of arrays that hold whole fields.
  Real whole(Index a, Index field, Index place) const {
    if (a >= 3) return values_[a - 3](field, place);
    return (place % 2 == 0 ? spectral_[a].real() : spectral_[a].imag())(field, place / 2);
  }

 private:
  const BasicSpherePlan<Real>& plan_;
  Index number_;
  std::vector<int> owners_;
  std::vector<Index> held_;
  std::vector<std::vector<Real>> storage_;
  std::array<SpectralView<Real>, 3> spectral_;
  std::array<ValuesView<Real>, 7> values_;
};

template <class Real>
struct AllGroups {
  using Plan = BasicSpherePlan<Real>;

  AllGroups(const Plan& plan, Map map) {
    arrays.reserve(kGroupKinds.size());
    for (const GroupKind& kind : kGroupKinds) {
      const GroupArrays<Real>& one = arrays.emplace_back(plan, ssize(arrays), kind, map);
      to_values.push_back(one.template as<typename Plan::ToValues>());
      to_spectral.push_back(one.template as<typename Plan::ToSpectral>());
    }
  }

  /// The numbers that are further than `limit` from expected(the one-rank plan's, group, array,
  /// ...).
  template <class Expected>
  Index count_wrong(const AllGroups& alone, double limit, const Expected& expected) const {
    Index wrong = 0;
    for (Index g = 0; g < ssize(arrays); ++g) {
      arrays[g].for_each_number([&](Real x, Index a, Index f, Index place) {
        const double right = expected(alone.arrays[g].whole(a, f, place), g, a, f, place);
        wrong += std::abs(x - right) <= limit * std::max(std::abs(right), 1.0) ? 0 : 1;
      });
    }
    return wrong;
  }
  Index count_different(const AllGroups& alone) const {
    return count_wrong(alone, 0, [](Real x, auto...) { return x; });
  }

  std::vector<GroupArrays<Real>> arrays;
  std::vector<typename Plan::ToValues> to_values;
  std::vector<typename Plan::ToSpectral> to_spectral;
};

/// With the zig-zag and scattered points in odd cases.
template <class Real>
BasicSpherePlan<Real> plan_in_sets(const Grid& grid, Index t, Options options, Index variant) {
  const Communicator world = make_world();
  options.field_sets = std::min<int>(1 + variant % 3, world.size());
  options.threads = 2;
  options.batch_fields = std::array{0, 1, 5, 16}[variant % 4];
  Layout layout;
  if (variant % 2 == 1) {
    layout = scattered_layout(grid, t);
    const int order_sets = world.size() / options.field_sets;
    const int own = world.rank() / options.field_sets;
    if (options.spread_fields) {
      layout.orders = own < order_sets ? zigzag_orders(t, own, order_sets) : std::vector<Index>();
    }
  }
  return {grid, t, MPI_COMM_WORLD, options, layout};
}

template <class Real>
void expect_bits_of_single_calls(const Grid& grid, Index t, Index variant) {
  SCOPED_TRACE(testing::Message() << grid.name() << ", case " << variant);
  Options options = route_options(variant % kRoutes, 4);
  options.radius = 1;
  const BasicSpherePlan<Real> one(grid, t, MPI_COMM_SELF, options);
  options.spread_fields = variant < 6;
  options.lazy = variant % 5 == 0;
  if (variant == 4) options.exchange = Exchange::fftw;
  const auto plan = plan_in_sets<Real>(grid, t, options, variant);
  for (const Map map : {Map::synthesis, Map::analysis}) {
    const bool is_synthesis = map == Map::synthesis;
    AllGroups<Real> alone(one, map);
    AllGroups<Real> all(plan, map);
    for (const auto& [x, f, owners] : alone.to_values)
      is_synthesis ? one.synthesize(x, f) : one.analyze_adjoint(x, f);
    is_synthesis ? plan.synthesize_groups(all.to_values)
                 : plan.analyze_adjoint_groups(all.to_values);
    EXPECT_EQ(all.count_different(alone), 0);

    const AllGroups<Real> added(plan, map);
    for (const auto& [x, f, owners] : alone.to_spectral)
      is_synthesis ? one.synthesize_adjoint(f, x) : one.analyze(f, x);
    is_synthesis ? plan.synthesize_adjoint_groups(all.to_spectral)
                 : plan.analyze_groups(all.to_spectral);
    EXPECT_EQ(all.count_different(alone), 0);
    if (!is_synthesis) continue;

    const AllGroups<Real> fresh(one, map);
    for (const auto& [x, f, owners] : fresh.to_spectral) one.synthesize_adjoint(f, x);
    plan.synthesize_adjoint_groups(added.to_spectral, true);
    const auto with_start = [](Real x, Index g, Index a, Index f, Index place) {
      return a < 3 ? x + number_at(g, a, f, place) : x;
    };
    // Values and derivatives are added in turn, to sums of up to a thousand.
    EXPECT_EQ(added.count_wrong(fresh, 1000 * std::numeric_limits<Real>::epsilon(), with_start), 0);
  }
}

TEST(Groups, GiveTheBitsOfSeparateCallsOnOneRank) {
  for (Index variant = 0; variant < 9; ++variant) {
    const Grid grid = Grid::parse(variant % 4 == 0 ? "latlon:12x70" : "O10");
    variant % 3 == 1 ? expect_bits_of_single_calls<float>(grid, 9, variant)
                     : expect_bits_of_single_calls<double>(grid, 9, variant);
  }
}

// Order m of group g's field f becomes twice itself plus 1 + g + f, times exp(i m lon).
TEST(Groups, AHookChangesEachOrderOnEveryRing) {
  constexpr Index t = 29;
  const Grid grid = Grid::parse("F16");
  for (Index variant = 0; variant < 4; ++variant) {
    Options options = route_options(variant, 4);
    options.radius = 1;
    const SpherePlan one(grid, t, MPI_COMM_SELF, options);
    options.spread_fields = options.keep_small_orders = true;
    const SpherePlan plan = plan_in_sets<double>(grid, t, options, variant);
    AllGroups<double> alone(one, Map::synthesis);
    AllGroups<double> all(plan, Map::synthesis);
    one.synthesize_groups(alone.to_values);
    std::vector<std::atomic<int>> calls(t + 1);
    const int own_set = make_world().rank() % plan.options().field_sets;
    plan.synthesize_groups(
        all.to_values, [&](Index order, std::span<const RingCoefficients<double>> rings) {
          ++calls[order];
          for (Index i = 0; i < ssize(rings); ++i) {
            const Index g = i % ssize(kGroupKinds);
            const std::span<const int> owners = all.to_values[g].owners;
            for (Index f = 0, held = 0; f < ssize(owners); held += owners[f++] == own_set) {
              const auto change = [&](Complex* series, Index place, double size) {
                if (series == nullptr || owners[f] != own_set) return;
                series[place] = 2.0 * series[place] +
                                (order == 0 || order == t ? Complex(size * (1 + g + f), 5) : 0);
              };
              change(rings[i].scalars, held, 1);
              change(rings[i].winds, 2 * held, 2);
              change(rings[i].winds, 2 * held + 1, 3);
              change(rings[i].scalars_north, held, 4);
            }
          }
        });
    for (const Index order : plan.orders()) EXPECT_EQ(calls[order], 1);
    const std::vector<double> latitudes = grid.latitudes();
    const auto changed = [&](double x, Index g, Index a, Index f, Index place) {
      if (a < 3) return x;
      const double size = std::array{1, 2, 3, 4, 1, 2, 3}[a - 3] * (1.0 + g + f);
      const Complex wave =
          Complex(size, 5) * std::polar(2.0, std::numbers::pi * (t * place % 64) / 32);
      if (a < 7) return 2 * x + size + wave.real();
      return 2 * x - t * wave.imag() / std::cos(latitudes[place / 64] * std::numbers::pi / 180);
    };
    EXPECT_EQ(all.count_wrong(alone, 3e-11, changed), 0) << variant;
  }
}

TEST(Groups, BadOnesAreRefusedEverywhere) {
  const int ranks = make_world().size();
  const Grid grid = Grid::parse("F4");
  const SpherePlan plan(grid, 5, MPI_COMM_WORLD,
                        {.field_sets = std::min(ranks, 2), .spread_fields = true});
  const SpherePlan copying(grid, 5, MPI_COMM_WORLD, {.field_sets = std::min(ranks, 2)});
  auto x = plan.make_spectral(make_world().rank() % 2 == 0 ? 2 : 0);
  auto f = plan.make_values(2);
  const auto with = [&](std::vector<int> owners, const OrderHook<double>& hook = {}) {
    return [&, owners, hook] {
      const std::vector<SpherePlan::ToValues> groups{{}, {{.scalars = x}, {.scalars = f}, owners}};
      plan.synthesize_groups(groups, hook);
    };
  };
  EXPECT_NO_THROW(with({0, 0})());
  expect_shared_error("in group 1, a field's owner must be", with({0, 2}));
  expect_shared_error("3 owners for 2 fields", with({0, 0, 0}));
  expect_shared_error("no room", with({0, 0}, [](Index order, auto) {
                        if (order == 3) throw Error("no room");
                      }));
  const std::vector<int> first_set{0, 0};
  expect_shared_error("no spread fields",
                      [&] { copying.norms(copying.make_spectral(2), first_set); });
  if (ranks == 1) return;
  expect_shared_error("0 owners for 2 fields", with({}));
  expect_shared_error("needs (1, ", with({0, 1}));
  expect_shared_error("disagree",
                      with(
                          {0, 0}, is_last_rank() ? OrderHook<double>() : [](Index, auto) {}));
  expect_shared_error("a hook needs", [&] { copying.synthesize_groups({}, [](Index, auto) {}); });
  expect_shared_error("no Fourier series", [&] { plan.to_fourier(x, x); });
  expect_shared_error("list different ones", [&] {
    const SpherePlan wrong(grid, 5, MPI_COMM_WORLD, {.field_sets = 2, .spread_fields = true},
                           {zigzag_orders(5, make_world().rank(), ranks)});
  });
}

}  // namespace
}  // namespace sagitta::reference
