/* Following a route through the cells of rasters. A piece has one wind and one rate from end to
 * end, so this says where pieces must end, and which wind stands for the cells in one. */
#pragma once

#include "sim/course/course.h"

/* The share of the way along a piece, which ends at `to`, at which the rasters have changed by more
 * than the course's level of detail allows in one piece; 1 if they never do. */
double wr_find_change(const wr_course *course, const wr_piece *piece, wr_point to);

/* Sets the mean of each wind's pass over a piece. In the typical world the piece then takes exactly
 * as long as its cells do one by one, and stalls the vehicle if any of them does. */
void wr_sample_winds(wr_course *course, size_t index);
