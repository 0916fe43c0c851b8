/* Improving a route against the simulator. */
#pragma once

#include "planner/search/route_scorer.h"

/* The route one level further refined, which the caller owns, or NULL. */
wr_scored_route *wr_refine(wr_route_scorer *scorer, const wr_scored_route *route,
                           wr_risk_weight risk_weight);
