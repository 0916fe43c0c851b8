/* The bridge between shapes and GEOS.
 *
 * A wr_geos owns every geometry made through it and frees them all when it closes. Each operation
 * gives NULL when it fails or is handed NULL, so a chain of them needs one check at its end. */
#pragma once

#include "maps/geometry/shape.h"

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

typedef const GEOSGeometry *wr_geometry;

/* For one thread. It must stay where it is between open and close. */
typedef struct wr_geos {
    GEOSContextHandle_t context;
    WR_LIST(void *) owned;
    wr_arena scratch;  /* working memory, which lasts as long as the geometries */
    char message[256]; /* of the latest failure */
} wr_geos;

typedef WR_LIST(wr_geometry) wr_geometries;

void wr_geos_open(wr_geos *geos);
void wr_geos_close(wr_geos *geos);

/* Reports the latest failure. */
#define wr_geos_fail(geos, error) wr_fail(error, WR_FAILED, "geometry failed: %s", (geos)->message)
#define WR_TRY_GEOS(step, geos, error) WR_TRY((step) || wr_geos_fail(geos, error))

/* Takes over what a GEOS function returned. */
wr_geometry wr_geos_keep(wr_geos *geos, GEOSGeometry *geometry);

/* The shape's polygons as one multipolygon, valid or not. */
wr_geometry wr_geos_polygons(wr_geos *geos, const wr_shape *shape);

/* The polygon within one ring, which ends on its first point. */
wr_geometry wr_geos_ring(wr_geos *geos, const wr_point *points, size_t count);
wr_geometry wr_geos_box(wr_geos *geos, wr_box box);

/* A line through the points, or a point if there is one. */
wr_geometry wr_geos_line(wr_geos *geos, const wr_point *points, size_t count);

/* Appends the polygons in any geometry to `parts`, with their points in `arena`. */
bool wr_geos_append_polygons(wr_geos *geos, wr_geometry geometry, wr_arena *arena, wr_parts *parts);
bool wr_geos_to_shape(wr_geos *geos, wr_geometry geometry, wr_arena *arena, wr_shape *shape);

/* The union of valid geometries. */
wr_geometry wr_geos_union(wr_geos *geos, const wr_geometry *geometries, size_t count);

wr_geometry wr_geos_intersection(wr_geos *geos, wr_geometry a, wr_geometry b);
wr_geometry wr_geos_difference(wr_geos *geos, wr_geometry a, wr_geometry b);

/* Everything within `distance`, and at most wr_buffer_excess of it more: the polygon is drawn
 * round the true arcs, not inside them. */
wr_geometry wr_geos_buffer(wr_geos *geos, wr_geometry geometry, double distance,
                           int quarter_circle_sides);
double wr_buffer_excess(int quarter_circle_sides);
