/* Shapes whose longitudes wrap: across the antimeridian, round a pole, or a whole turn apart.
 *
 * Polygons are kept in the plane of longitude and latitude, where a longitude may run on past 180.
 * These functions put their results in the arena, and return false if GEOS fails. */
#pragma once

#include "maps/geometry/geos.h"

/* Whether a box has every longitude. */
static inline bool wr_goes_right_round(wr_box box)
{
    return box.high.x - box.low.x >= 360 - 1e-6;
}

/* The ground of a shape's polygons between two longitudes, on whichever turn it was written. */
wr_geometry wr_polygons_between(wr_geos *geos, const wr_shape *shape, double west, double east);

/* The ground that a ring bounds, from -180 to 180. Its longitudes do not jump, so one that goes
 * round the world ends a turn from where it began. It then holds the pole at this latitude. */
wr_geometry wr_ground_in_ring(wr_geos *geos, const wr_part *ring, double pole);

/* Replaces the shape's polygons, and keeps its points and lines. */
bool wr_replace_polygons(wr_geos *geos, wr_geometry polygons, wr_arena *arena, wr_shape *shape);

/* Moves the parts by whole turns until they lie together, and unites the polygons that then meet.
 * So no ground is covered twice, and a cut remains only in a shape that goes right round. */
bool wr_gather_parts(wr_geos *geos, wr_arena *arena, wr_shape *shape);
