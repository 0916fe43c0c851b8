/* Finding a route for a vehicle with a turn radius where rounding the shortest path will not do. */
#pragma once

#include "maps/paths/navigator.h"

/* Replaces the shortest path with one that wr_fly_path accepts, as short as can be found. Fails
 * with WR_NO_ROUTE if none is, which does not prove that there is none. */
bool wr_make_turnable(const wr_map *map, wr_points *shortest, wr_error *error);
