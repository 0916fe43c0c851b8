/* The first half of compiling a course: cutting it into pieces, and timing them in the wind. */
#ifndef WR_SIM_COURSE_PIECES_H
#define WR_SIM_COURSE_PIECES_H

#include "sim/course/course.h"

/* Fills in the pieces, the length, the duration and the winds' encounters of an emptied course. */
bool wr_cut_into_pieces(wr_course *course, const wr_itinerary *itinerary);

/* A raster is coarse if every piece can end at the edges of its cells, and otherwise fine. */
bool wr_is_coarse(const wr_scenario *scenario, const wr_raster *raster);
bool wr_has_fine_raster(const wr_scenario *scenario);

/* The speed over the ground of a vehicle that holds its track in a wind, or 0 if it cannot. */
double wr_ground_speed(double speed, double wind_along, double wind_across);

/* One wind's velocity in the typical world, where its raster has this mean. */
wr_point wr_typical_wind(const wr_hazard *wind, wr_point mean);

/* What a wind's raster has at a place, before its scale. Zero if it has none. */
wr_point wr_raster_wind(const wr_scenario *scenario, const wr_hazard *wind, wr_point place);

#endif
