#pragma once

#include "io/labels/label.hpp"
#include "sphere/diagnostics.hpp"

namespace sagitta::cli {

/// A diagnostic of the wind whose first field has this label. `sources` names the wind's fields.
io::Label wind_result(io::Label label, Diagnostic diagnostic, const std::string& sources);

/// A diagnostic of a scalar. With `is_one_of_many`, the scalar's own name follows its name.
io::Label scalar_result(io::Label label, Diagnostic diagnostic, bool is_one_of_many);

/// The label of a u or a v that goes from values to coefficients, or back, as a scalar. It records
/// whether the result is weighted by cos(latitude), if a reader would assume otherwise.
io::Label component_as_scalar(io::Label label, bool to_values);

}  // namespace sagitta::cli
