/* Mending polygons whose rings cross, overlap or nest wrongly. */
#pragma once

#include "maps/geometry/geos.h"

/* The shape's polygons as a valid geometry. Each covers what its rings enclose by the even-odd
 * rule, and together they cover their union. Where that took a repair, `fault` says what was
 * wrong; otherwise it is left empty. It may be NULL. */
wr_geometry wr_valid_polygons(wr_geos *geos, const wr_shape *shape, char *fault, size_t size);
