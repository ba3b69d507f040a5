#pragma once

namespace sagitta {

/// Which of the two maps a call applies, whether as it is or as its adjoint.
enum class Map { synthesis, analysis };

}  // namespace sagitta
