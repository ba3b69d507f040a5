#pragma once

#include "io/plot/picture.hpp"

namespace sagitta::io {

/// Draws on an equirectangular map from 90N to 90S, which spans 360 degrees from `west_longitude`.
///
/// The lines are the outlines of Natural Earth's land, where Magics' data are installed.
/// SAGITTA_COASTLINES names another shapefile, of polygons or polylines in degrees, or none if it
/// is empty. Throws if the file is damaged, or was named and is not there.
void draw_coastlines(Picture& picture, int left, int top, int width, int height,
                     double west_longitude);

}  // namespace sagitta::io
