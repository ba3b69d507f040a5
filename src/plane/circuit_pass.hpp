#pragma once

#include <array>

#include "operator/circuit.hpp"
#include "plane/pass.hpp"

namespace sagitta::plane {

/// Collective. A pass that applies a circuit to each of `copies` equal parts of a field. Each rank
/// compiles, keeps and runs only its own pieces of the CutCircuit. Output i is then multiplied by
/// factors[map][i], unless those are empty.
std::unique_ptr<Pass> make_circuit_pass(const Circuit& circuit, Index copies,
                                        const std::array<std::vector<double>, 2>& factors,
                                        const Communicator& set, int threads);

}  // namespace sagitta::plane
