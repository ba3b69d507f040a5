#include "io/decoder.hpp"

#include <algorithm>

namespace sagitta::io {
namespace {

bool contains(const std::vector<std::string>& names, const std::string& name) {
  return std::ranges::find(names, name) != names.end();
}

}  // namespace

bool Decoder::wants(const std::string& name) {
  if (!contains(names_seen_, name)) names_seen_.push_back(name);
  return request_.names.empty() || contains(request_.names, name);
}

void Decoder::attempt(const std::string& context, const std::function<void()>& work) {
  try {
    in_context(context, work);
  } catch (const Error& error) {
    if (!request_.list_only) throw;
    refusals_.emplace_back(error.what());
  }
}

void Decoder::check_found() const {
  for (const std::string& name : request_.names) {
    if (!contains(names_seen_, name)) {
      throw Error("no field is named '" + name + "'; the file has " + join(names_seen_, ", "));
    }
  }
  if (contents_.labels.empty() && refusals_.empty()) throw Error("it holds no fields");
}

void require_kind(const std::string& name, Kind kind, const Request& request) {
  if (request.kind.value_or(kind) == kind) return;
  throw Error("'" + name + "' holds " +
              (kind == Kind::values ? "real values on a grid, not spectral coefficients; analyze"
                                    : "spectral coefficients, not values on a grid; synthesize") +
              " takes those, regrid takes both, and --select leaves fields out");
}

}  // namespace sagitta::io
