#include "transform/local_part.hpp"

#include "fft/ring_fft.hpp"
#include "mpi/fftw_transposer.hpp"
#include "transform/layout/host_layout.hpp"

namespace sagitta {

LocalPart::LocalPart(std::shared_ptr<const Geometry> geometry,
                     std::shared_ptr<const Communicator> comm, const Options& options,
                     const Layout& layout, const Tuning& tuning, Index real_bytes)
    : comm_(std::move(comm)),
      choices_(std::move(geometry), comm_->size(), options, tuning, real_bytes) {
  const Options& o = choices_.options;
  comm_->require_same(std::array{static_cast<Index>(o.route), o.block, o.memory_budget,
                                 static_cast<Index>(o.anchor_form), static_cast<Index>(o.exchange),
                                 Index{o.field_sets}, o.batch_fields, static_cast<Index>(o.fft),
                                 Index{o.spread_fields}, Index{o.lazy}},
                      "the options");
  require_back_ends(o);
  if (o.exchange == Exchange::fftw && !comm_->uses_mpi()) {
    throw Error("the fftw exchange needs MPI, which is not running");
  }
#ifdef SAGITTA_FFTW_MPI
  if (o.exchange == Exchange::fftw) comm_->together([] { prepare_fftw_exchange(); });
#endif
  const std::optional<std::vector<Range>> runs = follow_layout(layout, *comm_, choices_);
  has_host_points_ = runs.has_value();
  const std::span<const Index> usual = choices_.own_orders(comm_->rank());
  orders_ = layout.orders.value_or(std::vector(usual.begin(), usual.end()));
  held_.emplace(orders_, choices_.bases());
  points_ = runs ? *runs : choices_.geometry->runs_of(choices_.own_rings(comm_->rank()));
  std::erase_if(points_, [](Range run) { return run.empty(); });
  for (const Range run : points_) values_size_ += run.size();
}

void LocalPart::require_same_in_set(Index value, const char* what) const {
  const std::optional<Communicator> set = comm_->split(comm_->rank() % choices_.spread_sets());
  comm_->together([&] {
    if (set) set->require_same({&value, 1}, std::string(what) + " in their field set");
  });
}

LocalPart LocalPart::with_tree(std::shared_ptr<const Geometry> geometry, int field_sets) const {
  Options options = choices_.options;
  options.field_sets = field_sets;
  options.memory_budget = 0;  // the tuning says whether operators are compact
  if (options.route == Route::direct) {
    options.route = Route::dyadic;
    options.block = 0;
    options.anchor_form = AnchorForm::automatic;
  }
  return {std::move(geometry), comm_,           options,
          {.orders = orders_}, choices_.tuning, choices_.real_bytes};
}

}  // namespace sagitta
