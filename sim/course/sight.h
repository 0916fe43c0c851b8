/* The stretches of a course on which terrain does not hide the vehicle from a watcher.
 *
 * A stretch is measured in pieces: 2.5 is half way along the third. Rays are cast every half cell,
 * or every 200th of the watcher's reach if that is longer, and each edge is then found by
 * bisection. */
#pragma once

#include "sim/course/course.h"

/* A ray's cost, in units of work. */
#define WR_RAY_WORK 3

/* A bound on both the rays that an encounter needs and the stretches that they can find. */
size_t wr_count_rays(const wr_course *course, const wr_encounter *encounter);

/* For a watcher that is `offset` from its mark, and sees as far as `radius`. Fills `stretches` in
 * order, and returns how many. */
size_t wr_find_sightings(const wr_course *course, const wr_encounter *encounter, wr_point offset,
                         double radius, wr_span *stretches);

wr_eye wr_eye_of_vehicle(const wr_scenario *scenario, wr_point place);
