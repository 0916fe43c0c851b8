/* A watcher's report on its way to the vehicle. The agents are as they are at the start of the
 * world. */
#pragma once

#include "sim/agents/trial.h"

/* Draws the agents of one world without running its trial. The course and the worlds must outlive
 * the questions that follow, and the event trial must have been fitted to the course. */
void wr_prepare_agents(const wr_course *course, const wr_worlds *worlds, size_t world,
                       wr_event_trial *t);

/* Whether a watcher detects something that is in its range, on the look of this number. `what`
 * tells one thing from another. With a `place`, terrain may hide it. */
bool wr_watcher_detects(wr_event_trial *t, const wr_agent *watcher, uint64_t what, uint32_t look,
                        const wr_point *place);

/* Where a message has got to, for each of the agent model's listeners. */
typedef struct wr_hop {
    double seconds;
    uint32_t channel;
    bool is_sent;
} wr_hop;

/* The seconds that the report of a look takes to reach the vehicle, directly or by relays. Infinite
 * if it never does, and then *link_failure says why. */
double wr_report_delay(wr_event_trial *t, const wr_agent *watcher, uint32_t look, wr_point vehicle,
                       wr_hop *hops, const char **link_failure);
