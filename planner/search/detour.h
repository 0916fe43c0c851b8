/* New routes from old: the same way, but round one hazard. A lattice cannot see the two sides of
 * a hazard that is smaller than its cells, and this can. */
#pragma once

#include "planner/search/route_scorer.h"

enum {
    WR_MARGINS = 4, /* through its edge, along it, clear of most draws, and clear of nearly all */
    WR_CLEAR_OF_MOST = 2,
    WR_DETOURS = 2 * WR_MARGINS, /* each on either side */
};

/* The caller owns the route. NULL if this detour does not exist. */
wr_scored_route *wr_make_detour(wr_route_scorer *scorer, const wr_scored_route *parent,
                                const wr_threat *threat, size_t which);

/* The parent, with a place visited where that adds least to its length. NULL if it cannot be. */
wr_scored_route *wr_make_visit(wr_route_scorer *scorer, const wr_scored_route *parent,
                               wr_point place);

/* The parent, by way of a place far to one side. Each number gives another. */
wr_scored_route *wr_make_swing(wr_route_scorer *scorer, const wr_scored_route *parent,
                               size_t which);
