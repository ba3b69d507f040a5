#include <deque>

#include "mpi/require_memory.hpp"
#include "plane/pass.hpp"
#include "plane/pass_choices.hpp"
#include "transform/layout/host_layout.hpp"

namespace sagitta::plane {
namespace {

/// Takes each batch of fields from the host's arrays to its field set, through the domain's passes,
/// and to the host's other arrays.
class PassTransform final : public PlaneTransform {
 public:
  PassTransform(const Problem& problem, std::shared_ptr<const Communicator> comm,
                const Layout& layout)
      : comm_(std::move(comm)), choices_(problem, comm_->size()), by_set_(options().field_sets) {
    const Options& wishes = problem.options;
    comm_->require_same(std::array{static_cast<Index>(wishes.route), wishes.block,
                                   wishes.memory_budget, static_cast<Index>(wishes.anchor_form),
                                   Index{options().field_sets}, choices_.batch()},
                        "the options");
    held_.points = check_layout(layout, problem.truncation + 1, problem.grid.size(), *comm_)
                       .value_or(std::vector{choices_.points_of(comm_->rank())});
    std::erase_if(held_.points, [](Range run) { return run.empty(); });
    require_memory(*comm_, choices_.peak_bytes(), problem.title());

    const int threads = options().threads;
    domain_ = problem.domain.shape() == Domain::Shape::deltoid
                  ? make_deltoid(problem)
                  : make_curve(problem, *comm_, threads);
    set_ = comm_->split(own_set());
    in_sets([&] {
      passes_ = domain_->make_passes(*set_, threads);
      for (Index i = 1; i < ssize(passes_); ++i) {
        between_.emplace_back(*set_, passes_[i - 1]->second(), passes_[i]->first(), threads);
      }
    });

    const std::vector<Holding> spectral = in_turn(hold_coefficients(layout));
    const std::vector<Holding> values = in_turn(held_.points);
    held_.sizes = {extent_of(spectral), extent_of(values), 0};
    with_host_.emplace_back(*comm_, spectral, passes_.front()->first(), threads);
    with_host_.emplace_back(*comm_, values, passes_.back()->second(), threads);
    for (const auto& pass : passes_)
      extents_.push_back({extent_of(pass->first()), extent_of(pass->second())});
  }

  void run(const Request& request, StageSeconds* seconds) override {
    const Index sets = ssize(by_set_);
    const Index batches = ceil_div(request.fields(), sets * choices_.batch());
    reserve(ceil_div(request.fields(), sets * batches));
    StageClock clock;
    clock.start();
    for (Index batch = 0; batch < batches; ++batch) {
      run_batch(request, part_of({0, request.fields()}, batch, batches), clock);
    }
    clock.hand_over(seconds, 1);
  }

  Holdings holdings() const override { return held_; }

  DomainPlan::Nodes nodes() const override {
    DomainPlan::Nodes nodes;
    for (const Range run : held_.points) domain_->add_nodes(run, nodes);
    return nodes;
  }

  const Options& options() const override { return choices_.options(); }

  Index bytes() const override {
    Index bytes = 0;
    for (const auto& pass : passes_) bytes += pass->bytes();
    return bytes;
  }

 private:
  int own_set() const { return comm_->rank() % static_cast<int>(by_set_.size()); }

  /// For work that is collective in each set. It must follow an agreement of all ranks, with
  /// nothing between that can throw.
  void in_sets(Work work) const {
    comm_->together([&] { set_->together(work); });
  }

  /// Sets this rank's orders, and returns its coefficients.
  std::vector<Range> hold_coefficients(const Layout& layout) {
    held_.orders = layout.orders.value_or(indices(choices_.orders_of(comm_->rank())));
    if (!layout.orders) return {choices_.coefficients_of(comm_->rank())};
    std::vector<Range> runs;
    for (const Index order : held_.orders) {
      std::ranges::copy(domain_->coefficients_of(order), std::back_inserter(runs));
    }
    return runs;
  }

  void reserve(Index fields) {
    if (fields <= most_fields_) return;
    most_fields_ = 0;
    for (Redistribution<double>& move : with_host_) move.reserve(fields);
    comm_->together([&] {
      Index longest = 0;
      for (const auto& [first, second] : extents_) longest = std::max({longest, first, second});
      buffers_ = {};
      for (Buffer<double>& buffer : buffers_) buffer = Buffer<double>(fields * longest);
      for (FieldRuns<double>& share : by_set_) share.reserve(fields);
    });
    in_sets([&] {
      for (const auto& pass : passes_) pass->reserve(fields);
      for (Redistribution<double>& move : between_) move.reserve(fields);
      set_->together([] {});
    });
    most_fields_ = fields;
  }

  /// A pass reads the first buffer and writes the second.
  void run_batch(const Request& request, Range batch, StageClock& clock) {
    const bool forward = request.from_spectral;
    const Way way = forward ? Way::forward : Way::back;
    const Index fields = share_of(batch, own_set()).size();
    const auto pass_at = [&](Index turn) { return forward ? turn : ssize(passes_) - 1 - turn; };
    const auto call_at = [&](Index turn) -> Pass::Call {
      const auto [first, second] = extents_[pass_at(turn)];
      return {way,
              request.map,
              {buffers_[0].data(), fields, forward ? first : second},
              {buffers_[1].data(), fields, forward ? second : first}};
    };

    list_shares(batch, request.in.real, call_at(0).in, true);
    with_host_[forward ? 0 : 1].move(Way::forward, {by_set_, own_share()});
    clock.charge(Stage::exchange);
    in_sets([&] {
      for (Index turn = 0; turn < ssize(passes_) && fields > 0; ++turn) {
        if (turn > 0) {
          set_->together([] {});
          list_share(by_set_[own_set()], call_at(turn - 1).out, call_at(turn).in, fields);
          between_[pass_at(turn) - (forward ? 1 : 0)].move(way, {own_share(), own_share()});
          clock.charge(Stage::exchange);
        }
        passes_[pass_at(turn)]->run(call_at(turn), clock);
        clock.charge(Stage::across);
      }
    });
    list_shares(batch, call_at(ssize(passes_) - 1).out, request.out.real, false);
    with_host_[forward ? 1 : 0].move(Way::back, {by_set_, own_share()});
    clock.charge(Stage::exchange);
  }

  Range share_of(Range batch, int set) const { return part_of(batch, set, ssize(by_set_)); }
  std::span<const FieldRuns<double>> own_share() const { return {&by_set_[own_set()], 1}; }

  /// An array without fields stands for a side that this rank does not have.
  static void list_share(FieldRuns<double>& share, ValuesView<const double> from,
                         ValuesView<double> to, Index fields) {
    const auto field_of = [](auto array, Index field) {
      return array.fields() == 0 ? array : array.slice(field, 1);
    };
    share.clear();
    for (Index field = 0; field < fields; ++field)
      share.append(field_of(from, field), field_of(to, field));
  }

  /// The host's array has all fields of the call, and the other one this set's share of the batch.
  void list_shares(Range batch, ValuesView<const double> from, ValuesView<double> to,
                   bool from_host) {
    for (int set = 0; set < ssize(by_set_); ++set) {
      const Range fields = share_of(batch, set);
      const auto side = [&](auto array, bool is_hosts) {
        if (is_hosts) return array.slice(fields.begin, fields.size());
        return set == own_set() ? array : decltype(array)();
      };
      list_share(by_set_[set], side(from, from_host), side(to, !from_host), fields.size());
    }
  }

  std::shared_ptr<const Communicator> comm_;
  PassChoices choices_;
  std::vector<FieldRuns<double>> by_set_;
  Holdings held_;
  std::unique_ptr<PassDomain> domain_;
  std::optional<Communicator> set_;
  Passes passes_;
  std::vector<std::array<Index, 2>> extents_;     // of each pass's sides
  std::deque<Redistribution<double>> between_;    // each pass and the next
  std::deque<Redistribution<double>> with_host_;  // for the coefficients, and for the points
  Index most_fields_ = 0;
  std::array<Buffer<double>, 2> buffers_;
};

}  // namespace

std::unique_ptr<PlaneTransform> make_pass_transform(const Problem& problem,
                                                    std::shared_ptr<const Communicator> comm,
                                                    const Layout& layout) {
  return std::make_unique<PassTransform>(problem, std::move(comm), layout);
}

}  // namespace sagitta::plane
