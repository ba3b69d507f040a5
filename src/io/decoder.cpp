#include "io/decoder.hpp"

#include <algorithm>

namespace sagitta::io {

bool Decoder::wants(const std::string& name) {
  if (seen_.insert(name).second) found_.names.push_back(name);
  const auto matches = [&](const std::string& typed) { return likeness(typed, name) > 0; };
  return request_.names.empty() || std::ranges::any_of(request_.names, matches);
}

void Decoder::attempt(const std::string& context, const std::function<void(Label&)>& work) {
  Label label{{"", {}}};
  try {
    in_context(context, [&] { work(label); });
  } catch (const Error& error) {
    if (found_.contents.fields() >= kMostFields) throw;
    label.space = -1;
    found_.flaws[found_.contents.fields()] = error.what();
    found_.contents.labels.push_back(std::move(label));
  }
}

void Decoder::require_circle(const Space& space) const {
  if (!space.grid || space.grid->points() > space.grid->rings() || request_.grid ||
      space.has_given_rings())
    return;
  throw Error(
      "it has one meridian alone, which is no global grid; if it is meant as one, give --grid " +
      space.grid->name() + ", or to regrid --input-grid");
}

void require_kind(const std::string& name, Kind kind, const Request& request) {
  if (request.kind.value_or(kind) == kind) return;
  if (request.for_adjoint) {
    throw Error("'" + name + "' holds " + (kind == Kind::values ? "values" : "coefficients") +
                ", but synthesize --adjoint takes values, and analyze --adjoint coefficients");
  }
  throw Error("'" + name + "' holds " +
              (kind == Kind::values ? "real values on a grid, not spectral coefficients; analyze"
                                    : "spectral coefficients, not values on a grid; synthesize") +
              " takes those, regrid takes both, and --select leaves fields out");
}

}  // namespace sagitta::io
