#pragma once

#include "sagitta/domain.hpp"
#include "sagitta/eigen.hpp"
#include "sagitta/fields.hpp"
#include "sagitta/grid.hpp"
#include "sagitta/jacobi.hpp"
#include "sagitta/jacobi_operators.hpp"
#include "sagitta/layout.hpp"
#include "sagitta/linear_map.hpp"
#include "sagitta/options.hpp"
#include "sagitta/sphere.hpp"
#include "sagitta/types.hpp"
