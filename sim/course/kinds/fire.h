/* A course's way through a fire. Where the time at which ground catches is not known exactly, it is
 * the latest of several times before which it cannot have; so no error makes a route seem safer. */
#pragma once

#include "sim/course/course.h"

/* A pass that stands at a place. */
wr_pass wr_fire_pass_at(const wr_frame *frame, const wr_hazard *hazard, wr_point place);

/* When the ground of such a pass catches. With NULL for the ignition times, it never does. */
double wr_catches_at(const wr_hazard *hazard, const wr_pass *pass, const float *ignition_times);

bool wr_is_alight(const wr_hazard *hazard, const wr_pass *pass, const float *ignition_times,
                  double time);

/* How far beyond its grid a fire could be by a time. */
double wr_run_beyond(const wr_hazard *hazard, const float *ignition_times, double time);
