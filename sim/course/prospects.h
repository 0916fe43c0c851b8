/* The last part of compiling a course: what the agents could do to it, and bounds on its score. */
#ifndef WR_SIM_COURSE_PROSPECTS_H
#define WR_SIM_COURSE_PROSPECTS_H

#include "sim/course/course.h"

/* For a course whose encounters are complete. Adds to its work. False when memory runs out. */
bool wr_weigh_prospects(wr_course *course, wr_peril awake, wr_peril cued);

/* Sets only the bounds, for a course on which no agent stirs. */
void wr_bound_outcomes(wr_course *course, const wr_peril *worst);

#endif
