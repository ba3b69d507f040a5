#include "cli/files/conveyor.hpp"

#include "cli/files/progress.hpp"
#include "mpi/require_memory.hpp"

namespace sagitta::cli {
namespace {

// A batch has as many fields as fit these bounds, and at least one.
constexpr double kBytesForEachPorter = 256e6;
constexpr Index kBatchFields = 64;
constexpr std::size_t kMostPassages = 8;

}  // namespace

Conveyor::Conveyor(const Arguments& arguments, const Communicator& world)
    : arguments_(arguments), world_(world), source_(arguments, world) {
  world.together([&] {
    for (const io::Space& space : source_.spaces()) legs_.emplace_back(arguments, space);
    if (legs_.size() > 1 && legs_[0].from.domain)
      throw Error("on a plane domain, all fields must share one grid or truncation; use --select");
  });
  require_room();
}

double Conveyor::batch_bytes() const { return kBytesForEachPorter * source_.porters().count(); }

Index Conveyor::fitting(const Leg& leg) const {
  return static_cast<Index>(std::clamp<double>(batch_bytes() / leg.bytes(), 1, kBatchFields));
}

Range Conveyor::batch_from(Index first, Index fields) const {
  Range batch{first, first + 1};
  double bytes = leg_of(first).bytes();
  for (; batch.end < fields; ++batch.end) {
    bytes += leg_of(batch.end).bytes();
    const Role role = source_.roles()[batch.end];
    const bool completes_pair = role.is_paired() && role.partner == batch.end - 1;
    if ((bytes > batch_bytes() || batch.size() >= kBatchFields) && !completes_pair) break;
  }
  return batch;
}

void Conveyor::require_room() const {
  const Leg& largest = *std::ranges::max_element(legs_, {}, &Leg::bytes);
  // A wind's partner may lie outside the batch.
  const double fields =
      std::min<double>((arguments_.wind ? 2 : 1) * fitting(largest), source_.fields());
  // Porters have a share of them whole, and ecCodes copies a field once more.
  const Porters& porters = source_.porters();
  double whole = world_.size() == 1 ? 1 : std::ceil(fields / porters.count()) + 1;
  if (!porters.include_me() || source_.by_parts()) whole = 0;
  require_memory(world_, (fields / world_.size() + whole) * largest.bytes(),
                 "going from " + largest.from.name() + " to " + largest.to.name());
}

const Passage& Conveyor::passage(Index leg) {
  const auto kept =
      std::ranges::find_if(passages_, [&](auto& entry) { return entry.first == leg; });
  if (kept != passages_.end()) {
    passages_.splice(passages_.begin(), passages_, kept);
  } else {
    if (passages_.size() == kMostPassages) passages_.pop_back();
    Arguments usual = arguments_;
    usual.fields = std::min(fitting(legs_[leg]), source_.fields());
    passages_.emplace_front(leg, make_passage(legs_[leg], usual, world_));
  }
  return *passages_.front().second;
}

void Conveyor::run(Index fields, const std::function<void(const Load&)>& take,
                   const std::function<void(Range)>& end) {
  const Progress progress(world_.rank() == 0, fields);
  for (Range batch; batch.end < fields;) {
    batch = batch_from(batch.end, fields);
    std::map<Index, std::vector<Index>> by_leg;
    for (const Index field : indices(batch)) by_leg[source_.space_of(field)].push_back(field);
    for (const auto& [leg, wanted] : by_leg) {
      progress.show(batch.begin, legs_[leg].from.name() + " to " + legs_[leg].to.name());
      const Passage& way = passage(leg);
      const Selection selection(source_.roles(), wanted);
      take({batch, legs_[leg], way, selection,
            way.carry(selection, source_.fetch(selection.fields(), way.from_part()))});
    }
    end(batch);
  }
}

}  // namespace sagitta::cli
