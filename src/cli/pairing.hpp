#pragma once

#include <vector>

#include "io/contents.hpp"

namespace sagitta::cli {

/// What a file's field is to the transform.
struct Role {
  enum class Kind : Index {
    scalar,
    cosine_weighted,  ///< the coefficients of U or V, which are u and v times cos(latitude)
    first,            ///< a vorticity, or u on a grid
    second,           ///< a divergence, or v on a grid
  };

  Kind kind = Kind::scalar;
  Index partner = 0;  ///< of a first or a second
};

/// The roles under --wind. It changes the labels to those of the results. Throws if a component has
/// no partner, or if there is no wind at all.
std::vector<Role> pair_winds(std::vector<io::Label>& labels, bool spectral);

/// Whether it is a u or a v.
bool is_wind(const io::Label& label);

}  // namespace sagitta::cli
