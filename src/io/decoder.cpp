#include "io/decoder.hpp"

#include <algorithm>

namespace sagitta::io {
namespace {

bool contains(const std::vector<std::string>& names, const std::string& name) {
  return std::ranges::find(names, name) != names.end();
}

}  // namespace

bool Decoder::wants(const std::string& name, Kind kind) {
  if (!contains(names_seen_, name)) names_seen_.push_back(name);
  if (!request_.names.empty() && !contains(request_.names, name)) return false;
  if (kind == request_.kind) return true;
  throw Error("'" + name + "' holds " +
              (kind == Kind::values ? "real values on a grid, not spectral coefficients; analyze"
                                    : "spectral coefficients, not values on a grid; synthesize") +
              " takes those");
}

void Decoder::add(Label label, const Space& space) {
  if (contents_.labels.empty()) contents_.space = space;
  if (space != contents_.space) {
    throw Error(std::string(space.grid ? "grids" : "truncations") + " are mixed: " +
                contents_.labels.front().text() + " has " + contents_.space.name() + " and " +
                label.text() + " has " + space.name() + "; use --select, or split the file");
  }
  if (contents_.fields() == kMostFields) {
    throw Error("it has more than " + std::to_string(kMostFields) + " fields");
  }
  contents_.labels.push_back(std::move(label));
}

void Decoder::check_found() const {
  for (const std::string& name : request_.names) {
    if (!contains(names_seen_, name)) {
      throw Error("no field is named '" + name + "'; the file has " + join(names_seen_, ", "));
    }
  }
  if (contents_.labels.empty()) throw Error("it holds no fields");
}

}  // namespace sagitta::io
