/* Rounding a path's corners for a vehicle that cannot turn tighter than some radius. */
#pragma once

#include "maps/paths/map.h"

typedef enum wr_rounding {
    WR_ROUNDED,
    WR_ROUNDED_LOOSELY, /* it had to pass by a corner that it could not turn at */
    WR_TOO_TIGHT,
    WR_ROUNDING_OUT_OF_MEMORY,
} wr_rounding;

/* Replaces `rounded` with a path, on the chart, that swings through or just outside each corner
 * and goes exactly through each station. Its own corners are of 20 degrees at most, with room at
 * each for an arc of the vehicle's turn radius. The vehicle may leave a stop in any direction if
 * it dwells there, and the start unless the map has a heading. Obstacles are not looked at. Adds
 * the work that it took to `effort`. */
wr_rounding wr_round_turns(const wr_map *map, const wr_points *path, wr_points *rounded,
                           uint64_t *effort);

/* On the globe a circle of the chart is an oval on the ground, whose sharpest bend must do. */
double wr_turn_radius_on_chart(const wr_map *map, const wr_points *path);

/* Whether the vehicle may leave a station after the first in any direction. */
bool wr_is_pivot(const wr_map *map, size_t station);

/* Whether a path's corners are already as wr_round_turns would leave them. */
bool wr_turns_gently(const wr_map *map, const wr_points *path);

/* The same for a path that has been through a file, which rounds its positions and may add some
 * along its legs. `corners` is for working in, and must have room for the path. */
bool wr_was_rounded(const wr_map *map, const wr_points *path, wr_points *corners);
