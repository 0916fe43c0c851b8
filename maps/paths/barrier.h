/* Which obstacle is in the way. The mesh knows only that ground is closed, and its walls stand a
 * little outside curved obstacles, so these questions go to the obstacles' own shapes. */
#pragma once

#include "maps/paths/map.h"

/* The barrier that the chart's segment from a to b first does more than touch, or NULL. For the
 * areas that means leaving them. The segment may be a point. Sets *entry, unless that is NULL. */
const wr_barrier *wr_first_barrier_entered(const wr_map *map, wr_point a, wr_point b,
                                           wr_point *entry);

/* The barrier whose edge is nearest to p, apart from `except`. NULL if there is none. */
const wr_barrier *wr_nearest_barrier(const wr_map *map, wr_point p, const wr_barrier *except,
                                     double *metres);

/* The barrier's feature, or of the areas the one whose edge is nearest to p. NULL for NULL. */
const wr_feature *wr_feature_at(const wr_map *map, const wr_barrier *barrier, wr_point p);
