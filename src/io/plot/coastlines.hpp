#pragma once

#include "io/plot/picture.hpp"

namespace sagitta::io {

/// Draws on an equirectangular map, which spans `degrees` eastwards from `west_longitude`, and half
/// as many southwards from `north_latitude`.
///
/// The lines are the outlines of Natural Earth's land, where Magics' data are installed.
/// SAGITTA_COASTLINES names another shapefile, of polygons or polylines in degrees, or none if it
/// is empty. Throws if the file is damaged, or was named and is not there.
void draw_coastlines(Picture& picture, int left, int top, int width, int height,
                     double west_longitude, double north_latitude = 90, double degrees = 360);

}  // namespace sagitta::io
