#include "cli/files/file_pipeline.hpp"

#include <sstream>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "cli/collectives.hpp"
#include "cli/files/progress.hpp"
#include "cli/problem.hpp"
#include "io/files.hpp"
#include "mpi/require_memory.hpp"

namespace sagitta::cli {
namespace {

// A window has as many tasks as fit these bounds, and at least one.
constexpr double kBytesForEachIoRank = 256e6;
constexpr Index kWindowFields = 64;
/// Each holds plans, so a file with many grids must not keep them all.
constexpr std::size_t kMostOperations = 8;

/// By default, glibc moves arrays of up to 32 MB into its heap once it has freed one. Those of the
/// windows and the files' chunks then leave holes there, which can triple the peak.
void keep_large_arrays_off_the_heap() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 4'000'000);
  // That also fixes this one, whose default would shrink and regrow the heap for every field.
  mallopt(M_TRIM_THRESHOLD, 16'000'000);
#endif
}

std::string residual_note(const Fit& fit) {
  std::ostringstream note;
  note.precision(2);
  note << "the largest relative residual is " << fit.residual << ", after "
       << io::counted(fit.iterations, "iteration")
       << (fit.converged
               ? ""
               : ", which have not converged; a lower --truncation would, or more --iterations");
  return note.str();
}

}  // namespace

FilePipeline::FilePipeline(const Arguments& arguments, const Communicator& world)
    : arguments_(arguments), world_(world), reader_(arguments, world) {
  keep_large_arrays_off_the_heap();
  world.together([&] {
    if (reader_.input() != nullptr) job_ = Job::of(arguments, reader_.input()->contents());
  });
  job_.share(world);
  for (const Conversion& conversion : job_.conversions)
    bytes_.push_back(conversion.bytes(arguments.iterate));
  require_window_memory();
}

double FilePipeline::window_bytes() const {
  return kBytesForEachIoRank * reader_.io_ranks().count();
}

Index FilePipeline::tasks_that_fit(const Conversion& conversion) const {
  const Index most = std::min(ceil_div(kWindowFields, conversion.inputs()), ssize(job_.tasks));
  return static_cast<Index>(
      std::clamp<double>(window_bytes() / conversion.bytes(arguments_.iterate), 1, most));
}

Range FilePipeline::window_from(Index first, std::span<const Index> sequence) const {
  Range window{first, first};
  std::set<Index> tasks;
  double bytes = 0;
  for (Index fields = 0; window.end < ssize(sequence); ++window.end) {
    const Index task = job_.products[sequence[window.end]].task;
    if (!tasks.insert(task).second) continue;
    const Index conversion = job_.tasks[task].conversion;
    bytes += bytes_[conversion];
    fields += job_.conversions[conversion].inputs();
    if (tasks.size() > 1 && (bytes > window_bytes() || fields > kWindowFields)) break;
  }
  return window;
}

void FilePipeline::require_window_memory() const {
  const auto bytes = std::ranges::max_element(bytes_);
  const Conversion& largest = job_.conversions[bytes - bytes_.begin()];
  const double tasks = tasks_that_fit(largest);
  // An I/O rank also holds its share of the fields whole, and ecCodes copies a field once more.
  const IoRanks& io_ranks = reader_.io_ranks();
  const double fields = tasks * std::max(largest.inputs(), largest.results());
  double whole = world_.size() == 1 ? 1 : std::ceil(fields / io_ranks.count()) + 1;
  if (!io_ranks.include_me() || reader_.by_parts()) whole = 0;
  require_memory(
      world_,
      tasks / world_.size() * *bytes + whole * 8 * (largest.from_size() + largest.to_size()),
      "going from " + largest.from.name() + " to " + largest.to.name());
}

const FieldOperation& FilePipeline::operation(Index conversion) {
  const auto kept =
      std::ranges::find_if(operations_, [&](auto& entry) { return entry.first == conversion; });
  if (kept != operations_.end()) {
    operations_.splice(operations_.begin(), operations_, kept);
  } else {
    if (operations_.size() == kMostOperations) operations_.pop_back();
    const Conversion& wanted = job_.conversions[conversion];
    Arguments usual = arguments_;
    usual.fields = tasks_that_fit(wanted) * wanted.inputs();
    operations_.emplace_front(conversion, make_operation(wanted, usual, world_, plans_));
  }
  return *operations_.front().second;
}

FilePipeline::Results FilePipeline::transform(Index conversion,
                                              const std::vector<Index>& products) {
  std::vector<Index> tasks;
  for (const Index product : products) {
    if (std::ranges::count(tasks, job_.products[product].task) == 0)
      tasks.push_back(job_.products[product].task);
  }
  const Conversion& wanted = job_.conversions[conversion];
  std::vector<Reading> readings;
  for (Index side = 0; side < wanted.inputs(); ++side) {
    for (const Index task : tasks) readings.push_back(job_.tasks[task].inputs[side]);
  }
  const FieldOperation& planned = operation(conversion);
  std::vector<io::Gaps> gaps;
  Results results{
      wanted,
      planned,
      {},
      planned.apply(reader_.read_parts(wanted, readings, planned.from_part(), gaps), fit_)};
  for (Index i = 0; i < ssize(readings); ++i) {
    if (gaps[i] != io::Gaps::none) gaps_[readings[i].field] = gaps[i];
  }
  results.products.resize(results.rows.fields(), -1);
  for (const Index product : products) {
    const Product& one = job_.products[product];
    results.products[one.result * ssize(tasks) +
                     (std::ranges::find(tasks, one.task) - tasks.begin())] = product;
  }
  return results;
}

std::vector<Index> FilePipeline::inputs_with(io::Gaps gaps, Index product) const {
  const Product& one = job_.products[product];
  const Role role = job_.conversion_of(product).role;
  std::vector<Index> fields;
  for (const Index side : {0, 1}) {
    const auto found = gaps_.find(job_.tasks[one.task].inputs[side].field);
    // A vector needs both components, but each keeps its own mask.
    const bool counts =
        !one.is_same_quantity || side == one.result ||
        (gaps == io::Gaps::everywhere && (role == Role::wind || role == Role::spin));
    if (counts && found != gaps_.end() && found->second == gaps) fields.push_back(found->first);
  }
  return fields;
}

void FilePipeline::run(Index products, bool in_order,
                       const std::function<void(const Results&)>& take,
                       const std::function<void(Range)>& end) {
  std::vector<Index> sequence = indices({0, products});
  if (!in_order)
    std::ranges::stable_sort(sequence, {},
                             [&](Index product) { return job_.products[product].task; });
  const Progress progress(world_.rank() == 0, products);
  for (Range window; window.end < products;) {
    window = window_from(window.end, sequence);
    std::map<Index, std::vector<Index>> by_conversion;
    for (const Index product : std::span(sequence).subspan(window.begin, window.size()))
      by_conversion[job_.tasks[job_.products[product].task].conversion].push_back(product);
    for (const auto& [conversion, wanted] : by_conversion) {
      progress.show(window.begin, job_.conversions[conversion].from.name() + " to " +
                                      job_.conversions[conversion].to.name());
      take(transform(conversion, wanted));
    }
    end(window);
  }
}

io::Notes FilePipeline::notes() const {
  if (world_.rank() != 0) return {};
  io::Notes notes = job_.notes;
  notes.insert(reader_.input()->notes().begin(), reader_.input()->notes().end());
  for (const Conversion& conversion : job_.conversions) {
    const io::Space& analysed = arguments_.adjoint ? conversion.to : conversion.from;
    if (!analysed.grid || conversion.role == Role::copy) continue;
    if (arguments_.iterate) {
      notes.insert(residual_note(fit_));
    } else if (!arguments_.adjoint && has_approximate_analysis(*analysed.grid)) {
      notes.insert("analysis on " + analysed.name() +
                   " is only approximate; --iterate goes on to the least-squares answer");
    }
  }
  std::map<io::Gaps, std::vector<Index>> fields;
  for (const auto& [field, gaps] : gaps_) fields[gaps].push_back(field);
  const auto some = [&](io::Gaps gaps) {
    const std::string first = reader_.input()->contents().labels[fields[gaps][0]].text();
    return first + (fields[gaps].size() > 1
                        ? " and " + io::counted(ssize(fields[gaps]) - 1, "other field")
                        : "");
  };
  if (fields.contains(io::Gaps::everywhere))
    notes.insert("all values are missing in " + some(io::Gaps::everywhere) +
                 ", and so in the results");
  if (fields.contains(io::Gaps::smoothed) &&
      (arguments_.command == Command::analyze || arguments_.command == Command::spectrum))
    notes.insert("missing values were filled in " + some(io::Gaps::smoothed) +
                 ", and coefficients keep no mask");
  return notes;
}

}  // namespace sagitta::cli
