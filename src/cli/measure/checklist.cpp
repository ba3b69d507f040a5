#include "cli/measure/checklist.hpp"

#include <cmath>
#include <iomanip>

#include "cli/measure/dense_check.hpp"
#include "io/text.hpp"

namespace sagitta::cli {

Checklist::Checklist(const std::string& problem, const Options& options, int ranks) {
  lines_ << problem << ", route " << name_of(options.route) << ", block " << options.block << ", "
         << io::counted(ranks, "rank") << " of " << io::counted(options.threads, "thread")
         << "; relative errors in the 2-norm\n"
         << std::scientific << std::left;
}

void Checklist::check(const std::string& name, double error, double limit) {
  const bool passed = error <= limit;
  lines_ << std::setw(kNameColumns) << name << std::setprecision(2) << error << "  limit "
         << std::setprecision(0) << limit << (passed ? "  ok\n" : "  FAILED\n");
  failed_ |= !passed;
}

void Checklist::remark(const std::string& name, std::optional<double> error,
                       const std::string& why) {
  if (error && !std::isfinite(*error)) {
    lines_ << std::setw(kNameColumns) << name << *error << "  FAILED\n";
    failed_ = true;
    return;
  }
  lines_ << std::setw(kNameColumns) << name;
  if (error) lines_ << std::setprecision(2) << *error << "  ";
  lines_ << (error ? "no limit: " : "not checked: ") << why << '\n';
}

Outcome Checklist::outcome() const {
  return {lines_.str(), failed_ ? "an error is above its limit" : "", failed_};
}

Outcome verify(const Arguments& arguments, const Communicator& world) {
  Checklist list = (arguments.domain ? verify_plane : verify_sphere)(arguments, world);

  // Large enough for the arrow to have multipoles, and small enough to solve densely at once.
  const bool halved = !arguments.domain || arguments.domain->shape() == Domain::Shape::disk;
  const Index degree = std::min<Index>(*arguments.truncation, halved ? 1023 : 511);
  if (const std::optional<DenseCheck> dense = check_with_scalapack(arguments, degree, world)) {
    // The error is ScaLAPACK's: the pencil's condition is the square of its size.
    list.check("arrow", dense->difference, 1e-14 + 2e-15 * dense->rows * dense->rows);
  } else if (!has_scalapack()) {
    list.remark("arrow", {}, "this build has no ScaLAPACK");
  }
  return list.outcome();
}

}  // namespace sagitta::cli
