/* A smooth picture of the expected danger, cheap enough to ask at every node of a lattice. It
 * finds the ways through; the simulator then scores each. */
#pragma once

#include "maps/scenario/scenario.h"
#include "planner/search/hazard_estimate.h"

/* A place, with what is needed to see it from any hazard's frame without geodesy. */
typedef struct wr_site {
    wr_point place;
    wr_vector3 position;
} wr_site;

/* The score that a second at this site is expected to cost. `blur` is the lattice's spacing: a
 * smaller hazard is spread out, so that it cannot hide between the nodes. */
double wr_expected_harm(const wr_scenario *scenario, const wr_hazard_estimate *estimate,
                        const wr_site *site, double time, double blur);
