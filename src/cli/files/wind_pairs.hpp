#pragma once

#include <vector>

#include "io/contents.hpp"

namespace sagitta::cli {

/// What a file's field is to the transform.
struct WindRole {
  enum class Kind : Index {
    scalar,
    cosine_weighted,  ///< the coefficients of U or V, which are u and v times cos(latitude)
    first,            ///< a vorticity, or u on a grid
    second,           ///< a divergence, or v on a grid
  };

  Kind kind = Kind::scalar;
  Index partner = 0;  ///< of a first or a second

  bool is_paired() const { return kind >= Kind::first; }
};

/// The roles under --wind. Throws if a component has no partner, or if there is no wind at all.
std::vector<WindRole> pair_winds(const io::Contents& contents);

/// The label of what one of a pair becomes, on the other side of the transform.
io::Label label_after(const io::Contents& contents, Index field, WindRole role);

/// Whether it is a u or a v.
bool is_wind(const io::Label& label);

}  // namespace sagitta::cli
