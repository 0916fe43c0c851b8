/* Circles of one radius, and the tangents between them. Headings are radians anticlockwise from
 * the chart's x axis. A side is 1 for a left turn, -1 for a right, and 0 for a point. */
#pragma once

#include "maps/geometry/point.h"

/* The most that a rounded path turns at one waypoint. */
#define WR_LARGEST_TURN (20 * WR_RADIANS_PER_DEGREE)

/* An angle that is zero but for rounding. */
#define WR_NO_ANGLE 1e-7

typedef struct wr_circle {
    wr_point centre;
    double side;
    double radius;
} wr_circle;

static inline wr_point wr_toward(double heading)
{
    return (wr_point){cos(heading), sin(heading)};
}

static inline double wr_heading_of(wr_point from, wr_point to)
{
    return atan2(to.y - from.y, to.x - from.x);
}

/* Where a vehicle on the circle is when it has this heading. */
static inline wr_point wr_on_circle(wr_circle circle, double heading)
{
    return wr_subtract(circle.centre,
                       wr_scale(wr_left_of(wr_toward(heading)), circle.side * circle.radius));
}

/* The heading on which to leave one circle so as to join the next. False if they overlap so that
 * there is none. */
static inline bool wr_find_tangent(wr_circle from, wr_circle to, double *heading)
{
    double apart = wr_distance(from.centre, to.centre);
    double offset = to.side * to.radius - from.side * from.radius;

    if (fabs(offset) > apart) {
        return false;
    }
    *heading = wr_heading_of(from.centre, to.centre) - (offset != 0 ? asin(offset / apart) : 0);
    return true;
}

/* Appends the corners of a polygon drawn round the arc, so that the circle just fits each. A
 * negative sweep goes the long way round. False when memory runs out. */
static inline bool wr_append_arc(wr_points *path, wr_circle circle, double heading, double sweep)
{
    sweep += sweep < -WR_NO_ANGLE ? 2 * M_PI : 0;

    size_t steps = sweep > WR_NO_ANGLE ? (size_t)ceil(sweep / WR_LARGEST_TURN - 1e-9) : 0;
    double step = sweep / wr_max((double)steps, 1);
    wr_circle outer = {circle.centre, circle.side, circle.radius / cos(step / 2)};

    for (size_t i = 0; i < steps; i++) {
        WR_TRY(
            wr_push(path, wr_on_circle(outer, heading + circle.side * step * ((double)i + 0.5))));
    }
    return true;
}
