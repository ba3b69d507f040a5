#pragma once

#include "sagitta/fields.hpp"
#include "sagitta/grid.hpp"
#include "sagitta/layout.hpp"
#include "sagitta/options.hpp"
#include "sagitta/sphere.hpp"
#include "sagitta/types.hpp"
