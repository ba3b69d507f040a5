#include "jacobi/conversions.hpp"
#include "plane/chebyshev_factors.hpp"
#include "plane/gauss_factors.hpp"
#include "plane/product_geometry.hpp"
#include "transform/transform.hpp"

namespace sagitta::plane {
namespace {

template <class Real>
Array<Real> array_of(const CoefficientsView<Real>& view) {
  return {view.real, view.imag.value_or(ValuesView<Real>())};
}

/// Two transforms of the engine: to the grid, and to the series. The first call on the series
/// builds that one.
class ProductTransform final : public PlaneTransform {
 public:
  ProductTransform(const Problem& problem, std::shared_ptr<const Communicator> comm,
                   const Layout& layout)
      : grid_(problem.grid),
        domain_(ProductDomain::of(problem.domain, problem.truncation)),
        own_(std::make_shared<ProductGeometry>(problem, domain_, Space::values), std::move(comm),
             problem.options, layout, {}, sizeof(double)),
        own_series_(
            own_.with_tree(std::make_shared<ProductGeometry>(problem, domain_, Space::series),
                           own_.choices().options.field_sets)) {
    require_room_for_plan(own_);
    const GaussFactors factors(domain_, grid_, own_.choices(), own_.comm());
    axes_ = factors.axes();
    to_values_ = std::make_unique<Transform<double>>(own_, factors);
  }

  void run(const Request& request, StageSeconds* seconds) override {
    Transform<double>& transform = request.other == Space::values ? *to_values_ : to_series();
    ArrayGroup<double> group;
    group.in[request.from_spectral ? kSpectralScalars : kGridScalars] = array_of(request.in);
    group.out[request.from_spectral ? kGridScalars : kSpectralScalars] = array_of(request.out);
    if (request.from_spectral) {
      transform.to_grid(request.map, ArrayGroups<double>::only(group), seconds);
    } else {
      transform.to_spectral(request.map, ArrayGroups<double>::only(group), seconds);
    }
  }

  Holdings holdings() const override {
    return {{own_.orders().begin(), own_.orders().end()},
            {own_.points().begin(), own_.points().end()},
            {own_.spectral_size(), own_.values_size(), own_series_.values_size()}};
  }

  DomainPlan::Nodes nodes() const override {
    const auto& [along, across] = axes_;
    const Roots of_rings(along.log_weights, 0);
    const Roots of_points(across.log_weights, 0);
    DomainPlan::Nodes nodes;
    for (const Range run : own_.points()) {
      for (Index i = run.begin; i < run.end; ++i) {
        const Index ring = i / grid_.points;
        const Index point = i % grid_.points;
        const auto [x, y] = domain_.position(along.nodes[ring], across.nodes[point]);
        const double root = of_rings.plain[ring] * of_points.plain[point];
        nodes.x.push_back(x);
        nodes.y.push_back(y);
        nodes.weights.push_back(root * root);
      }
    }
    return nodes;
  }

  DomainGrid series_shape() const override { return domain_.series_shape(); }
  const Options& options() const override { return own_.choices().options; }
  Index bytes() const override {
    return to_values_->bytes() + (to_series_ ? to_series_->bytes() : 0);
  }

 private:
  Transform<double>& to_series() {
    if (to_series_) return *to_series_;
    // All ranks keep it, or none does.
    std::unique_ptr<Transform<double>> built;
    own_.comm().together([&] {
      built = std::make_unique<Transform<double>>(own_series_, ChebyshevFactors(domain_),
                                                  to_values_->lender());
    });
    return *(to_series_ = std::move(built));
  }

  DomainGrid grid_;
  ProductDomain domain_;
  LocalPart own_;
  LocalPart own_series_;
  std::array<Axis, 2> axes_;
  std::unique_ptr<Transform<double>> to_values_;
  std::unique_ptr<Transform<double>> to_series_;
};

}  // namespace

std::unique_ptr<PlaneTransform> make_product_transform(const Problem& problem,
                                                       std::shared_ptr<const Communicator> comm,
                                                       const Layout& layout) {
  return std::make_unique<ProductTransform>(problem, std::move(comm), layout);
}

}  // namespace sagitta::plane
