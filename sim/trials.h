/* sim/ turns a scenario, a route and a world's number into an outcome. The route is compiled once
 * into a course (course/). The vector kernel (kernel/) runs a block of worlds as if no agent
 * reacted, and those in which one does are run again event by event (agents/, on engine/). */
#pragma once

#include "sim/agents/trial.h"

/* One thread's memory for trials, sized beforehand so that a trial never allocates. Zeroed, it is
 * empty. */
typedef struct wr_workspace {
    wr_kernel_memory kernel;
    wr_event_trial *event_trial; /* NULL until a course is reactive */
} wr_workspace;

/* Makes room for this course as well as the earlier ones. False when memory runs out. */
bool wr_workspace_fit(wr_workspace *workspace, const wr_course *course);
void wr_workspace_free(wr_workspace *workspace);

/* Of worlds `first` to `end` - 1, both multiples of WR_WIDEST_LANES. Trials among many agents look
 * at the deadline as they go, and give false if it cut them short. */
bool wr_run_trials(const wr_course *course, const wr_worlds *worlds, size_t first, size_t end,
                   wr_workspace *workspace, wr_outcomes *outcomes);
