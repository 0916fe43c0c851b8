/* The rival for agents: the same model, written apart and run a second at a time, with the loss
 * drawn. It shares only the loaded scenario with the library. */
#pragma once

#include "stats/estimators/tally.h"
#include "wayrank/scenario.h"

#include <stdbool.h>

/* Adds `worlds` scores of each drawn route to its tally. It knows what the interdiction example
 * uses: sensors, batteries, patrols and zones, in the plane, on one channel. False for any other
 * kind of agent, or for hazards. */
bool simulate_agents_in_slices(const wr_scenario *scenario, uint64_t worlds, double slice_s,
                               wr_tally *scores);
