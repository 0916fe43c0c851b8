/* Geometry that knows nothing of scenarios. A shape, here, is any GeoJSON geometry as one flat list
 * of parts in an arena.
 *
 * frame.h measures true distances on the plane or the globe, and chart.h flattens the globe so that
 * planar methods serve both. GEOS unites, widens and repairs polygons, through geos.h. What must
 * never be wrong by rounding, such as triangulation.h, decides by the exact predicates.h. */
#pragma once

#include "base/arena.h"
#include "maps/geometry/point.h"

typedef enum wr_part_kind {
    WR_PART_POINT,
    WR_PART_LINE,
    WR_PART_SHELL, /* a polygon's outer ring; its holes follow it */
    WR_PART_HOLE,
} wr_part_kind;

typedef struct wr_part {
    wr_part_kind kind;
    wr_point *points; /* a ring ends on its first point */
    size_t count;
} wr_part;

/* The memory is some arena's. */
typedef struct wr_shape {
    wr_part *parts;
    size_t count;
} wr_shape;

typedef WR_LIST(wr_part) wr_parts;

static inline bool wr_is_ring(const wr_part *part)
{
    return part->kind == WR_PART_SHELL || part->kind == WR_PART_HOLE;
}

static inline wr_box wr_part_box(const wr_part *part)
{
    return wr_box_around(part->points, part->count);
}

/* Moves `parts` into the arena, and frees the list whatever happens. */
bool wr_shape_from_parts(wr_parts *parts, wr_arena *arena, wr_shape *shape);

/* A copy whose points the caller may change. */
bool wr_copy_shape(const wr_shape *shape, wr_arena *arena, wr_shape *copy);
bool wr_shift_shape(const wr_shape *shape, wr_point offset, wr_arena *arena, wr_shape *shifted);

size_t wr_shape_count_parts(const wr_shape *shape, wr_part_kind kind);
size_t wr_shape_count_points(const wr_shape *shape);
wr_box wr_shape_box(const wr_shape *shape);

/* On the globe: with each part moved by whole turns to lie near a longitude, which undoes a cut at
 * the antimeridian. */
wr_box wr_shape_box_near(const wr_shape *shape, double longitude);

/* The index after the last ring of the polygon whose shell is at `shell`. */
size_t wr_polygon_end(const wr_shape *shape, size_t shell);

static inline wr_shape wr_polygon_at(const wr_shape *shape, size_t shell)
{
    return (wr_shape){&shape->parts[shell], wr_polygon_end(shape, shell) - shell};
}

/* Positive for an anticlockwise ring. */
double wr_ring_area(const wr_part *ring);

/* Whether the rings enclose p by the even-odd rule. */
bool wr_shape_encloses(const wr_shape *shape, wr_point p);
