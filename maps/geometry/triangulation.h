/* The constrained Delaunay triangulation of valid polygons.
 *
 * GEOS 3.11 has one, but it joins holes to the shell and clips ears, and throws on ordinary maps:
 * city blocks, coastlines, any holes that touch. This one inserts the points one by one with
 * Lawson's flips, recovers the walls by Sloan's flips, and decides by exact predicates. */
#pragma once

#include "maps/geometry/shape.h"

#include <stdint.h>

#define WR_NONE (-1)

/* Triangle t is the half-edges 3t, 3t + 1 and 3t + 2, anticlockwise. */
static inline int32_t wr_next(int32_t edge)
{
    return edge % 3 == 2 ? edge - 2 : edge + 1;
}

static inline int32_t wr_previous(int32_t edge)
{
    return edge % 3 == 0 ? edge + 2 : edge - 1;
}

typedef struct wr_half_edge {
    int32_t origin; /* a point's index */
    int32_t twin;   /* the same edge in the neighbouring triangle, or WR_NONE */
    int32_t walls;  /* how many of the polygons' edges lie along it */
} wr_half_edge;

typedef struct wr_triangulation {
    wr_arena arena;
    wr_point *points;
    int32_t point_count;
    wr_half_edge *edges;
    int32_t edge_count;
    bool *inside; /* for each triangle: the polygons cover it */
} wr_triangulation;

/* Free the triangulation's arena whether or not this succeeds. */
bool wr_triangulate(const wr_shape *polygons, wr_triangulation *triangulation, wr_error *error);
