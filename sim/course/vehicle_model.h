/* How a vehicle moves in a wind. This is the only place that says so: the vector kernel, the event
 * path, the bounds and the search all come here. It works across lanes, and motion.h has the same
 * for one world. */
#pragma once

#include "sim/course/course.h"
#include "sim/course/lanes.h"

/* A vehicle that a wind holds below this share of its speed cannot make way, and is lost. */
#define WR_LEAST_HEADWAY 0.1

/* The vehicle heads into the wind enough to hold its track. Gives 0 where it cannot make way. The
 * bounds on a course's times rely on its never falling with `along`, nor rising with |across|. */
WR_INLINE lanes ground_speed(double speed, lanes along, lanes across)
{
    lanes spare = speed * speed - across * across;
    lanes ground = along + square_root(greater(spare, all(0)));

    return if_below(spare, all(0), all(0),
                    if_below(ground, all(WR_LEAST_HEADWAY * speed), all(0), ground));
}

WR_INLINE lanes ground_speed_toward(double speed, wr_point direction, lanes east, lanes north)
{
    return ground_speed(speed, east * direction.x + north * direction.y,
                        north * direction.x - east * direction.y);
}

/* When a piece ends. A vehicle that stalls is given the least headway, which keeps times finite. */
WR_INLINE lanes end_of_piece(const wr_piece *piece, lanes begins, lanes ground)
{
    return begins + (piece->length > 0
                         ? piece->length / greater(ground, all(WR_LEAST_HEADWAY * piece->speed))
                         : all(piece->dwell));
}
