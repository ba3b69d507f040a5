#pragma once

#include <vector>

#include "io/contents.hpp"

namespace sagitta::cli {

/// Whether a file's field is transformed as a scalar or as a component of a wind.
struct WindRole {
  enum class Kind : Index {
    scalar,
    cosine_weighted,  ///< the coefficients of U or V, which are u and v times cos(latitude)
    first,            ///< a vorticity, or u on a grid
    second,           ///< a divergence, or v on a grid
  };

  Kind kind = Kind::scalar;
  Index partner = 0;  ///< the index in the file of the pair's other field

  bool is_paired() const { return kind >= Kind::first; }
};

/// Finds each field's role for --wind, from its name, time and level. Throws if a component has no
/// partner, or if there is no wind at all.
std::vector<WindRole> pair_winds(const io::Contents& contents);

/// The label of a paired field's result: u and v become vorticity and divergence, and the reverse.
io::Label label_after(const io::Contents& contents, Index field, WindRole role);

/// Whether it is a u or a v.
bool is_wind(const io::Label& label);

}  // namespace sagitta::cli
