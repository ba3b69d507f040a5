#pragma once

#include "io/labels/label.hpp"
#include "sphere/diagnostics.hpp"

namespace sagitta::cli {

/// A diagnostic of the wind whose first field has this label. `sources` names the wind's fields.
io::Label wind_result(io::Label label, Diagnostic diagnostic, const std::string& sources);

/// A diagnostic of a scalar. With `is_one_of_many`, the scalar's own name follows its name.
io::Label scalar_result(io::Label label, Diagnostic diagnostic, bool is_one_of_many);

/// E or B, or with `to_values` Q or U, of the pair whose first field has this label.
io::Label spin_result(io::Label label, Index spin, bool to_values, Index side,
                      const std::string& sources);

/// What an adjoint gives in place of this result. It has the name, but not the meaning or units.
io::Label adjoint_result(io::Label label, bool to_values);

/// A field on a rotated grid, which may be a component along it. GRIB says that by a flag alone.
io::Label on_rotated_grid(io::Label label, bool is_component, bool for_grib);

/// The label of a u or a v that goes from values to coefficients, or back, as a scalar. It records
/// whether the result is weighted by cos(latitude), if a reader would assume otherwise.
io::Label component_as_scalar(io::Label label, bool to_values);

}  // namespace sagitta::cli
