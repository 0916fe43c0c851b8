/* sim/agents/ is the *event path*: trials in which agents act, run one world at a time on the
 * engine.
 *
 * The vehicle's path does not depend on the agents, so all its crossings of ranges and hazards are
 * solved first (crossings.c). The agents then react to those and to each other. Nothing that they
 * do to the vehicle is drawn: each shot only lowers its chance of being alive (survival.c). That is
 * exact, since a loss would have ended the trial anyway. */
#pragma once

#include "sim/agents/journal.h"
#include "sim/kernel/kernel.h"

typedef struct wr_event_trial wr_event_trial;

/* Makes room for this course as well as the earlier ones. *event_trial begins as NULL, and serves
 * one scenario. False when memory runs out. */
bool wr_event_trial_fit(wr_event_trial **event_trial, const wr_course *course);
void wr_event_trial_free(wr_event_trial *event_trial);

/* Overwrites the outcomes of those of worlds `first` to `end` - 1 in which the route meets an
 * agent. False if the deadline cut that short. */
bool wr_run_event_trials(const wr_course *course, const wr_worlds *worlds, size_t first, size_t end,
                         wr_event_trial *event_trial, wr_outcomes *outcomes);

/* The event path alone, for one world, whether or not any agent reacts. The event trial must have
 * been fitted to the course. `journal` may be NULL. */
void wr_run_event_trial(const wr_course *course, const wr_worlds *worlds, size_t world,
                        wr_event_trial *event_trial, wr_journal *journal, wr_outcomes *outcomes);

/* What an agent drew in the world that was last run. Its `exists` is 1 or 0. */
double wr_drawn_value(wr_event_trial *t, const wr_agent *agent, size_t property);
wr_point wr_drawn_offset(wr_event_trial *t, const wr_agent *agent);

/* NULL unless some trial had to be cut short because its events would not end. */
const wr_error *wr_event_trial_fault(const wr_event_trial *event_trial);
