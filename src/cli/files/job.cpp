#include "cli/files/job.hpp"

#include "cli/collectives.hpp"
#include "cli/files/operands.hpp"
#include "cli/files/result_labels.hpp"
#include "cli/files/wind_components.hpp"
#include "io/labels/units.hpp"
#include "io/output.hpp"

namespace sagitta::cli {
namespace {

using io::Label;
using io::Space;

/// Whether two grids are a model's staggered ones, and so hold the same degrees, or nearly.
bool are_staggered(const Space& a, const Space& b) {
  return a.has_axes() && b.has_axes() && !a.has_given_rings() && !b.has_given_rings() &&
         a.shape()[1] == b.shape()[1] && std::abs(a.shape()[0] - b.shape()[0]) <= 2;
}

class JobMaker {
 public:
  JobMaker(const Arguments& arguments, const io::Contents& input)
      : arguments_(arguments), input_(input) {
    const bool names_grid = arguments.grid || draws_map(arguments);
    const std::optional<Domain>& domain = input.space().domain;
    if (domain && input.spaces.size() > 1)
      throw Error("on a plane domain, all fields must share one grid or truncation; use --select");
    if (domain && arguments.grid) target_ = Space::of(*domain, DomainGrid::parse(*arguments.grid));
    if (domain || !names_grid) return;
    target_frame_ = std::make_shared<const io::Frame>(
        arguments.placement.frame(arguments.grid.value_or(io::kMapGrid), &job_.notes));
    target_ = target_frame_->order.space();
  }

  Job make() {
    const std::vector<Operand> operands = operands_of(arguments_, input_, job_.notes);
    for (const Operand& operand : operands) {
      if (operand.role == Role::scalar)
        scalar_names_.insert(io::base_name(input_.labels[operand.fields[0]].quantity.name()));
    }
    for (const Operand& operand : operands) add_task(operand);
    // Each result takes its source's place.
    std::ranges::stable_sort(results_, {}, &Result::place);
    for (Result& result : results_) {
      job_.products.push_back(result.product);
      job_.output.add(std::move(result.label), spaces_[result.space]);
    }
    job_.output.history = arguments_.history;
    return std::move(job_);
  }

 private:
  struct Result {
    Index place;
    Product product;
    Label label;
    Index space;
  };

  std::string names_in(const Operand& operand, const char* separator) const {
    std::string names = input_.labels[operand.fields[0]].quantity.name();
    if (operand.fields[1] >= 0)
      names += separator + input_.labels[operand.fields[1]].quantity.name();
    return names;
  }

  std::optional<double> radius_of(const Operand& operand) const {
    const Label& first = input_.labels[operand.fields[0]];
    const Label& last = input_.labels[operand.fields[operand.fields[1] < 0 ? 0 : 1]];
    if (arguments_.radius) return arguments_.radius;
    if (first.radius && last.radius && first.radius != last.radius)
      throw Error(names_in(operand, " and ") + " state different radii; give --radius");
    return first.radius ? first.radius : last.radius;
  }

  /// Resampling, and repeating a column, are no part of the adjoints.
  void require_own_points(const Operand& operand, const Space& to) const {
    const auto require = [](const Space& space, const io::Frame* frame, bool is_staggered) {
      if (is_staggered || !space.latitudes.empty() ||
          (frame != nullptr && frame->order.size() != space.size())) {
        throw Error("--adjoint takes no staggered grids, altered polar rows or repeated columns");
      }
    };
    require(to, target_frame_.get(), false);
    for (const Index field : operand.fields) {
      if (field < 0) continue;
      require(input_.space(field), input_.labels[field].frame.get(),
              input_.space(field) != input_.space(operand.fields[0]));
    }
  }

  Conversion conversion_for(const Operand& operand) {
    const Space& from = input_.space(operand.fields[0]);
    const Space& other = input_.space(operand.fields[operand.fields[1] < 0 ? 0 : 1]);
    if (other != from && !are_staggered(from, other)) {
      throw Error(names_in(operand, " and ") + " are on " + from.name() + " and on " +
                  other.name() + "; regrid takes one to the other");
    }
    const Index reach = std::min(from.max_truncation(), other.max_truncation());
    const auto [known, is_new] =
        usual_.try_emplace({input_.labels[operand.fields[0]].space, reach});
    if (is_new) known->second = Conversion::of(arguments_, from, reach, target_);
    if (arguments_.adjoint) require_own_points(operand, known->second.to);

    Conversion conversion = known->second;
    conversion.role = operand.role;
    conversion.radius = radius_of(operand).value_or(Options{}.radius);
    if (arguments_.command == Command::derive) {
      for (const Diagnostic diagnostic : arguments_.diagnostics) {
        if (conversion.to.pole &&
            (diagnostic == Diagnostic::absvo || diagnostic == Diagnostic::rws))
          throw Error(
              "absvo and rws take no --pole; derive them on a global grid, and regrid that");
        if (is_of_scalar(diagnostic) == (operand.role == Role::scalar))
          conversion.derives.push_back(diagnostic);
      }
    } else if (operand.role == Role::spin) {
      conversion.spin = arguments_.options.spin;
      if (conversion.spin > conversion.truncation) {
        throw Error("a field of spin " + std::to_string(conversion.spin) +
                    " has no degrees up to T" + std::to_string(conversion.truncation));
      }
    } else if (conversion.to.is_sampled() && conversion.inputs() == 2) {
      conversion.derives = {Diagnostic::u, Diagnostic::v};
    }
    return conversion;
  }

  /// Values that synthesize has nothing to do for.
  bool is_copy(const Operand& operand) const {
    const Space& from = input_.space(operand.fields[0]);
    return arguments_.command == Command::synthesize && from.grid &&
           target_.value_or(from) == from && !arguments_.truncation && !arguments_.filters() &&
           operand.role != Role::vorticity_and_divergence;
  }

  void add_task(const Operand& operand) {
    if (is_copy(operand) && operand.fields[1] >= 0) {
      for (const Index field : operand.fields) add_task({Role::scalar, {field, -1}});
      return;
    }
    Conversion conversion = conversion_for(operand);
    if (is_copy(operand)) conversion.role = Role::copy;
    const Role role = operand.role;
    const bool is_vector = role == Role::wind || role == Role::weighted_wind;
    const bool is_spin = role == Role::spin;
    const bool keeps_quantities =
        arguments_.command != Command::derive &&
        (conversion.inputs() == 1 ||
         (is_spin ? conversion.from.is_sampled() : is_vector) == conversion.to.is_sampled());
    const bool keeps_units = role <= Role::weighted_component || is_spin ||
                             (keeps_quantities && arguments_.command != Command::spectrum);

    Task task{index_in(job_.conversions, conversion)};
    for (Index side = 0; side < conversion.inputs(); ++side) {
      const Label& label = input_.labels[operand.fields[side]];
      const bool is_component =
          is_spin ? conversion.spin % 2 == 1 : is_wind(label.quantity) || is_vector;
      task.inputs[side] = {operand.fields[side],
                           {is_component ? io::Symmetry::component : io::Symmetry::scalar,
                            keeps_units ? 1 : scale_to(label, is_vector ? "m s-1" : "s-1"),
                            input_.labels[operand.fields[0]].space}};
    }
    if (keeps_units && (is_vector || is_spin)) {
      const auto units = [&](int side) {
        return input_.labels[operand.fields[side]].quantity.attribute("units");
      };
      task.inputs[1].treatment.scale =
          io::conversion(units(1), units(0)).value_or(io::Linear{}).scale;
    }
    job_.tasks.push_back(task);
    if (keeps_quantities) return add_same(operand, conversion, task);
    add_derived(operand, conversion);
  }

  double scale_to(const Label& label, const std::string& wanted) {
    const std::string& units = label.quantity.attribute("units");
    if (const std::optional<io::Linear> linear = io::conversion(units, wanted))
      return linear->scale;
    if (io::has_dimension(units))
      throw Error(label.quantity.name() + " is in " + units + ", which cannot be converted to " +
                  wanted);
    if (!label.is_unnamed()) {
      job_.notes.insert(
          label.quantity.name() +
          (units.empty() ? " has no units" : " has the unknown units '" + units + "'") +
          ", and is taken to be in " + wanted);
    }
    return 1;
  }

  void add_same(const Operand& operand, const Conversion& conversion, const Task& task) {
    for (Index side = 0; side < conversion.inputs(); ++side) {
      const Index field = operand.fields[side];
      Label label = input_.labels[field];
      if (task.inputs[side].treatment.scale != 1) {
        const Label& first = input_.labels[operand.fields[0]];
        if (conversion.to.is_sampled() || operand.role == Role::spin)
          label.quantity = label.quantity.with({{"units", first.quantity.attribute("units")}});
      }
      if (operand.role == Role::scalar && conversion.from.kind() != conversion.to.kind() &&
          is_wind(label.quantity) && !arguments_.adjoint)
        label = component_as_scalar(std::move(label), conversion.to.is_sampled());
      if (operand.role == Role::scalar && is_wind(label.quantity) && arguments_.turns()) {
        job_.notes.insert(
            "u and v were turned as scalars, and keep their old east and north; "
            "--wind turns them as a vector");
      }
      if (conversion.to.is_sampled() && !conversion.from.is_sampled() &&
          !label.quantity.attribute(io::kWindFactor).empty()) {
        job_.notes.insert(
            "spectral u and v hold the wind times cos(latitude) in GRIB; they were transformed as "
            "scalars, as stored, and --wind gives the wind");
      }
      add_result(operand, conversion, field, side, true, std::move(label));
    }
  }

  void add_derived(const Operand& operand, const Conversion& conversion) {
    const Label& first = input_.labels[operand.fields[0]];
    const std::string sources = names_in(operand, " ");
    if (operand.role == Role::spin) {
      for (const Index side : {0, 1})
        add_result(operand, conversion, operand.fields[side], side, false,
                   spin_result(first, conversion.spin, conversion.to.is_sampled(), side, sources));
      return;
    }
    if (arguments_.command != Command::derive) {
      const std::vector results = conversion.to.is_sampled()
                                      ? conversion.derives
                                      : std::vector{Diagnostic::vo, Diagnostic::d};
      for (const Index side : {0, 1})
        add_result(operand, conversion, operand.fields[side], side, false,
                   wind_result(first, results[side], sources));
      return;
    }
    for (Index result = 0; result < ssize(conversion.derives); ++result) {
      const Diagnostic diagnostic = conversion.derives[result];
      add_result(operand, conversion, operand.fields[0], result, false,
                 is_of_scalar(diagnostic)
                     ? scalar_result(first, diagnostic, scalar_names_.size() > 1)
                     : wind_result(first, diagnostic, sources));
    }
  }

  /// `label` says what the result is. This adds how the file is to hold it.
  void add_result(const Operand& operand, const Conversion& conversion, Index place, Index result,
                  bool is_same_quantity, Label label) {
    if (arguments_.adjoint) label = adjoint_result(std::move(label), conversion.to.is_sampled());
    if (conversion.to.pole) {
      label = on_rotated_grid(std::move(label),
                              conversion.derives_component(result) || operand.role == Role::spin,
                              io::format_of(arguments_.output) >= io::Format::grib);
    }
    const bool stays = conversion.from.grid && conversion.to.grid && !target_;
    if (!stays) label.frame = conversion.to.grid ? target_frame_ : nullptr;
    if (label.frame) {
      const auto [entry, is_new] = frames_.try_emplace(label.frame);
      if (is_new) entry->second = frame_in(io::format_of(arguments_.output), label.frame);
      label.frame = entry->second;
    }
    label.radius = radius_of(operand);
    for (const Index field : operand.fields) {
      if (field < 0 || is_same_quantity) continue;
      label.is_single &= input_.labels[field].is_single;
      label.may_lack |= input_.labels[field].may_lack;
    }
    if (arguments_.file_precision != FilePrecision::input)
      label.is_single = arguments_.file_precision == FilePrecision::single;
    label.may_lack |=
        arguments_.fills_smoothly && conversion.from.grid && conversion.to.is_sampled();
    const Index space = index_in(spaces_, stays ? input_.spaces[label.space] : conversion.to);
    results_.push_back(
        {place, {ssize(job_.tasks) - 1, result, is_same_quantity}, std::move(label), space});
  }

  const Arguments& arguments_;
  const io::Contents& input_;
  std::optional<Space> target_;
  std::shared_ptr<const io::Frame> target_frame_;
  std::set<std::string> scalar_names_;
  /// By the index of the input's space, and the reach.
  std::map<std::pair<Index, Index>, Conversion> usual_;
  /// As the output can keep them.
  std::map<std::shared_ptr<const io::Frame>, std::shared_ptr<const io::Frame>> frames_;
  std::vector<Space> spaces_;
  std::vector<Result> results_;
  Job job_;
};

void share_space(Space& space, const Communicator& world) {
  std::vector<double> numbers = to_numbers(space);
  broadcast_from(0, world, numbers);
  // A rank that has the input keeps its own, whose list of points the output shares.
  if (numbers != to_numbers(space)) space = io::from_numbers(numbers);
}

}  // namespace

Job Job::of(const Arguments& arguments, const io::Contents& input) {
  return JobMaker(arguments, input).make();
}

void Job::share(const Communicator& world) {
  broadcast_from(0, world, tasks);
  broadcast_from(0, world, products);
  conversions.resize(std::ranges::max(tasks, {}, &Task::conversion).conversion + 1);
  for (Conversion& conversion : conversions) {
    share_space(conversion.from, world);
    share_space(conversion.to, world);
    broadcast_from(0, world, conversion.derives);
    conversion.truncation = from_root(world, conversion.truncation);
    conversion.role = from_root(world, conversion.role);
    conversion.radius = from_root(world, conversion.radius);
    conversion.spin = from_root(world, conversion.spin);
  }
}

}  // namespace sagitta::cli
