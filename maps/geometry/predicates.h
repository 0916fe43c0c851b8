/* The questions on which a triangulation and a path search must never be wrong. The error
 * bounds follow Shewchuk, "Adaptive precision floating-point arithmetic and fast robust geometric
 * predicates" (1997). */
#pragma once

#include "maps/geometry/point.h"

#include <float.h>

int wr_side_exactly(wr_point a, wr_point b, wr_point p);

/* 1 if p lies left of the line from a to b, -1 if right, 0 if on it. Exact. */
static inline int wr_side(wr_point a, wr_point b, wr_point p)
{
    double left = (b.x - a.x) * (p.y - a.y);
    double right = (b.y - a.y) * (p.x - a.x);

    if (fabs(left - right) > 2 * DBL_EPSILON * (fabs(left) + fabs(right))) {
        return left > right ? 1 : -1;
    }
    return wr_side_exactly(a, b, p);
}

/* Whether p and q lie on opposite sides of the line through a and b, and neither on it. */
static inline bool wr_straddles(wr_point a, wr_point b, wr_point p, wr_point q)
{
    return wr_side(a, b, p) * wr_side(a, b, q) < 0;
}

/* Whether the edge from a to b crosses the ray that runs from p toward greater x. */
static inline bool wr_passes_right_of(wr_point a, wr_point b, wr_point p)
{
    return (a.y > p.y) != (b.y > p.y) && (wr_side(a, b, p) > 0) == (b.y > a.y);
}

/* Whether p is inside the circle through the anticlockwise a, b and c. False when rounding leaves
 * it in doubt, which costs a little quality of mesh and makes sure that flipping ends. */
bool wr_surely_in_circle(wr_point a, wr_point b, wr_point c, wr_point p);
