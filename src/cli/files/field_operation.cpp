#include "cli/files/field_operation.hpp"

#include "cli/files/io_ranks.hpp"
#include "cli/plane_problem.hpp"

namespace sagitta::cli {
namespace {

class CopyOperation final : public FieldOperation {
 public:
  CopyOperation(const Conversion& conversion, const Communicator& world)
      : part_(part_of({0, conversion.from_size()}, world.rank(), world.size())) {}

  Range from_part() const override { return part_; }
  Range to_part() const override { return part_; }
  FieldBuffer apply(FieldBuffer from, Fit& /*worst*/) const override { return from; }

 private:
  Range part_;
};

class PlaneOperation final : public FieldOperation {
 public:
  PlaneOperation(const Conversion& conversion, const Arguments& arguments,
                 const Communicator& world)
      : conversion_(conversion),
        world_(world),
        plan_(*conversion.from.domain, conversion.truncation, world.get(),
              arguments.options_for(conversion.truncation),
              conversion.from.nodes ? conversion.from.nodes : conversion.to.nodes) {}

  Range from_part() const override { return part_in(conversion_.from); }
  Range to_part() const override { return part_in(conversion_.to); }

  FieldBuffer apply(FieldBuffer from, Fit& /*worst*/) const override {
    FieldBuffer to(world_, from.fields(), to_part().size());
    if (conversion_.to.nodes) {
      plan_.synthesize(as_coefficients<const double>(plan_.domain(), from.view()), to.view());
    } else {
      plan_.analyze(from.view(), as_coefficients(plan_.domain(), to.view()));
    }
    return to;
  }

  std::vector<double> positions() const override {
    const auto [first, count] = plan_.values_part();
    const FieldBuffer own(world_, 2, count);
    const Index fields = world_.rank() == 0 ? 2 : 0;
    std::vector<double> all;
    world_.together([&] {
      const DomainPlan::Nodes nodes = plan_.nodes();
      std::ranges::copy(nodes.x, own[0].begin());
      std::ranges::copy(nodes.y, own[1].begin());
      all.resize(fields * plan_.grid().size());
    });
    IoRanks(world_, 1).gather(own.view(), {first, first + count},
                              {all.data(), fields, plan_.grid().size()});
    return all;
  }

 private:
  Range part_in(const io::Space& space) const {
    const auto [first, count] = space.nodes ? plan_.values_part() : plan_.spectral_part();
    const Index parts = space.is_complex() ? 2 : 1;
    return {parts * first, parts * (first + count)};
  }

  const Conversion& conversion_;
  const Communicator& world_;
  DomainPlan plan_;
};

}  // namespace

std::unique_ptr<FieldOperation> make_operation(const Conversion& conversion,
                                               const Arguments& arguments,
                                               const Communicator& world, KnownPlans& plans) {
  if (conversion.role == Role::copy) return std::make_unique<CopyOperation>(conversion, world);
  if (conversion.from.domain) return std::make_unique<PlaneOperation>(conversion, arguments, world);
  return make_sphere_operation(conversion, arguments, world, plans);
}

}  // namespace sagitta::cli
