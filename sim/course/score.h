/* The last part of compiling a course: what the agents could do to it, and bounds on its score. */
#ifndef WR_SIM_COURSE_SCORE_H
#define WR_SIM_COURSE_SCORE_H

#include "sim/course/course.h"

/* For a course whose encounters are complete. Adds to its work. False when memory runs out. */
bool wr_bound_scores(wr_course *course, wr_exposure_bound awake, wr_exposure_bound cued);

/* Sets only the bounds, for a course on which no agent stirs. */
void wr_bound_outcomes(wr_course *course, const wr_exposure_bound *worst);

#endif
