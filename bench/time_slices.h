/* The rival: trials as Lee and Fishwick run them, a second at a time, with the loss drawn. */
#pragma once

#include "bench/support.h"

typedef struct slicer slicer;

/* The scenario must be in the plane, with plain discs for hazards, and no endurance, stops or wind.
 */
slicer *open_slicer(const wr_scenario *scenario);
void close_slicer(slicer *s);

void enter_world(slicer *s, uint64_t seed, uint64_t world);

/* The score of a drawn route in that world. */
double run_in_slices(const slicer *s, size_t route);
