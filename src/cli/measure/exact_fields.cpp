#include "cli/measure/exact_fields.hpp"

#include <algorithm>
#include <set>

#include "cli/problem.hpp"
#include "support/range.hpp"
#include "support/threads.hpp"

namespace sagitta::cli::reference {
namespace {

// NOLINTNEXTLINE(readability-non-const-parameter): MPI_User_function
void add_compensated(void* terms, void* sums, int* count, MPI_Datatype* /*type*/) {
  for (int i = 0; i < *count; ++i) static_cast<Real*>(sums)[i] += static_cast<Real*>(terms)[i];
}

void sum_components(const Communicator& world, std::vector<Components>& terms) {
  static_assert(sizeof(Components) == 4 * sizeof(std::complex<double>));
  MPI_Op add = MPI_OP_NULL;
  world.together([&] { check_mpi(MPI_Op_create(add_compensated, 1, &add)); });
  const int status = MPI_Allreduce(MPI_IN_PLACE, terms.data(), static_cast<int>(4 * terms.size()),
                                   MPI_C_DOUBLE_COMPLEX, add, world.get());
  MPI_Op_free(&add);
  check_mpi(status);
}

}  // namespace

ExactFields::ExactFields(FieldType type, Index truncation, Index top, const Options& options,
                         const OwnRings& rings)
    : type_(type),
      truncation_(truncation),
      top_(top),
      spin_(type == FieldType::spin ? options.spin : 0),
      threads_(options.threads),
      rings_(rings) {}

Components ExactFields::random_at(Index n, Index m) const {
  if (type_ == FieldType::scalar) return {random_coefficient(0, n, m), 0};
  if (n == 0 || n < spin_) return {};
  return {random_coefficient(1, n, m), random_coefficient(2, n, m)};
}

std::vector<Components> ExactFields::random_order(Index m) const {
  std::vector<Components> coefficients(truncation_ + 1 - m);
  for (Index n = m; n <= truncation_; ++n) coefficients[n - m] = random_at(n, m);
  return coefficients;
}

std::vector<Index> ExactFields::sampled_orders() const {
  const Index t = top_;
  const std::set<Index> orders{0, std::min<Index>(1, t), t / 7, t / 3, t / 2, t - t / 5, t};
  return {orders.begin(), orders.end()};
}

SparseField ExactFields::random_orders() const {
  SparseField field;
  for (const Index m : sampled_orders()) field[m] = random_order(m);
  return field;
}

SparseField ExactFields::polar_field(Index last_ring) const {
  SparseField field;
  for (const Index ring : {Index{0}, last_ring}) {
    const Latitude latitude = rings_.latitude_of(ring);
    // Order s alone does not vanish on a pole.
    const Index lowest = std::max<Index>(spin_ - 1, 0);
    for (Index m = lowest; m <= std::min(lowest + 3, top_); ++m) {
      field[m].resize(truncation_ + 1 - m);
      Harmonics(type_, Legendre(m, truncation_, spin_), latitude)
          .project(random_at(ring + 1 + spin_, m), Real(1) / (truncation_ + 1), field[m]);
    }
  }
  return field;
}

// One sum serves a latitude and its mirror image.
std::vector<Components> ExactFields::amplitudes(const Legendre& legendre,
                                                std::span<const Components> coefficients,
                                                std::span<const Latitude> latitudes) const {
  std::map<std::array<Real, 2>, Components> mirror_images;
  std::vector<Components> all;
  for (const Latitude& latitude : latitudes) {
    const auto known = mirror_images.find({latitude.sine, latitude.cosine});
    if (known != mirror_images.end()) {
      all.push_back(known->second);
      continue;
    }
    const auto [own, mirrored] = Harmonics(type_, legendre, latitude).sum(coefficients);
    all.push_back(own);
    mirror_images[{-latitude.sine, latitude.cosine}] = mirrored;
  }
  return all;
}

std::vector<RingModes> ExactFields::random_modes(std::span<const Index> numbers,
                                                 std::span<const Index> orders,
                                                 const Communicator& world) const {
  const Index count = ssize(numbers);
  std::vector<Latitude> latitudes;
  for (const Index number : numbers) latitudes.push_back(rings_.latitude_of(number));
  std::vector<Components> table((top_ + 1) * count);  // (orders, rings)
  parallel_for(ssize(orders), threads_, [&](Index k, int) {
    const Index m = orders[k];
    std::ranges::copy(amplitudes(Legendre(m, truncation_, spin_), random_order(m), latitudes),
                      table.begin() + m * count);
  });
  sum_components(world, table);
  std::vector<RingModes> modes(count);
  for (Index i = 0; i < ssize(table); ++i) {
    for (Index c = 0; c < components(); ++c)
      modes[i % count][c].push_back({i / count, table[i][c]});
  }
  return modes;
}

std::vector<RingModes> ExactFields::modes_of(SparseField& field, const Communicator& world) const {
  std::vector<Latitude> latitudes;
  for (Index i = 0; i < rings_.size(); ++i) latitudes.push_back(rings_[i].latitude);
  std::vector<RingModes> modes(rings_.size());
  for (auto& [m, coefficients] : field) {
    const Legendre legendre(m, truncation_, spin_);
    const std::vector<Components> on_rings = amplitudes(legendre, coefficients, latitudes);
    std::vector<Components> left_out(coefficients.size());
    for (Index i = 0; i < rings_.size(); ++i) {
      if (m > rings_[i].analysed) {
        Harmonics(type_, legendre, latitudes[i])
            .project(on_rings[i], latitudes[i].weight, left_out);
        continue;
      }
      for (Index c = 0; c < components(); ++c) modes[i][c].push_back({m, on_rings[i][c]});
    }
    sum_components(world, left_out);
    for (Index k = 0; k < ssize(coefficients); ++k) {
      for (Index c = 0; c < components(); ++c) coefficients[k][c] -= left_out[k][c];
    }
  }
  return modes;
}

SparseField ExactFields::weighted_sum(const Values& values, const Weight& weight,
                                      const Communicator& world) const {
  const std::vector<Index> orders = sampled_orders();
  std::vector<std::vector<Components>> on_rings(rings_.size(),
                                                std::vector<Components>(orders.size()));
  parallel_for(rings_.size(), threads_, [&](Index i, int) {
    std::vector<Real> row(rings_[i].longitudes.points);
    for (Index c = 0; c < components(); ++c) {
      for (Index j = 0; j < ssize(row); ++j) row[j] = values(c, rings_[i], j);
      const std::vector<Complex> found = ring_amplitudes(row, orders, rings_[i].longitudes);
      for (Index k = 0; k < ssize(orders); ++k) on_rings[i][k][c] = found[k];
    }
  });
  SparseField sums;
  for (Index k = 0; k < ssize(orders); ++k) {
    const Index m = orders[k];
    const Legendre legendre(m, truncation_, spin_);
    sums[m].resize(truncation_ + 1 - m);
    for (Index i = 0; i < rings_.size(); ++i) {
      const Real factor = weight(rings_[i], m);
      if (factor != 0)
        Harmonics(type_, legendre, rings_[i].latitude).project(on_rings[i][k], factor, sums[m]);
    }
    sum_components(world, sums[m]);
  }
  return sums;
}

}  // namespace sagitta::cli::reference
