/* A course's way through a fire. Where the time at which ground catches is not known exactly, it is
 * the latest of several times before which it cannot have; so no error makes a route seem safer. */
#ifndef WR_SIM_COURSE_KINDS_FIRE_H
#define WR_SIM_COURSE_KINDS_FIRE_H

#include "sim/course/course.h"

enum {
    WR_STAYS_A_FIRE_PASS = 2 /* into a ring of fire, and out of it */
};

/* Appends a pass for each part of a piece that could meet the fire, a cell at a time on its grid.
 * False when memory runs out. */
bool wr_pass_cells(wr_course *course, const wr_hazard *hazard, size_t piece);

/* A pass that stands at a place. */
wr_pass wr_fire_pass_at(const wr_frame *frame, const wr_hazard *hazard, wr_point place);

/* When the ground of such a pass catches. With NULL for the ignition times, it never does. */
double wr_catches_at(const wr_hazard *hazard, const wr_pass *pass, const float *ignition_times);

bool wr_is_alight(const wr_hazard *hazard, const wr_pass *pass, const float *ignition_times,
                  double time);

/* How far beyond its grid a fire could be by a time. */
double wr_run_beyond(const wr_hazard *hazard, const float *ignition_times, double time);

/* Fills `stays` with the times on burning ground of a pass that takes from during.enter to
 * during.leave, and returns how many. */
size_t wr_burning_in_pass(const wr_hazard *hazard, const wr_pass *pass, const float *ignition_times,
                          wr_span during, wr_span *stays);

/* Likewise for all of an encounter, with those that run on joined. Piece i begins at
 * times[i * stride], or with NULL at its own time. */
size_t wr_find_fire_stays(const wr_course *course, const wr_encounter *encounter,
                          const float *ignition_times, const double *times, size_t stride,
                          double end, wr_span *stays);

#endif
