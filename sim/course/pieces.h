/* The first step in compiling a course: cutting it into pieces, and timing them in the wind. */
#pragma once

#include "sim/course/course.h"

/* Fills in the pieces, the length, the duration and the winds' encounters of an emptied course. */
bool wr_cut_into_pieces(wr_course *course, const wr_itinerary *itinerary);

/* A raster is coarse if every piece can end at the edges of its cells, and otherwise fine. */
bool wr_is_coarse(const wr_scenario *scenario, const wr_raster *raster);
bool wr_has_fine_raster(const wr_scenario *scenario);
