/* One mission of an execution run again, with its mission log and the journal of its trip. */
#pragma once

#include "planner/execute/execution.h"
#include "planner/explain/sampler.h"

/* It must stay where it is. */
typedef struct wr_replay {
    const wr_execution *execution;
    wr_sampler *sampler; /* whose journal has the trip, with the loss drawn */
    wr_mission mission;
    wr_mission_log mission_log;
} wr_replay;

/* The sampler must be of the execution's first plan. Close the replay even if this fails. */
bool wr_replay_open(wr_replay *replay, const wr_execution *execution, wr_sampler *sampler,
                    wr_error *error);
void wr_replay_close(wr_replay *replay);

bool wr_replay_mission(wr_replay *replay, size_t policy, uint64_t world, wr_error *error);

static inline const wr_course *wr_replayed_course(const wr_replay *replay)
{
    return &replay->mission.truth.course;
}

/* The mission log and the journal together, in order of time and as far as any loss. One of the two
 * is NULL. */
typedef struct wr_line {
    const wr_log_entry *entry;
    const wr_happening *happening;
    double time;
    wr_point place;

    size_t entries; /* that have been passed */
    size_t happenings;
} wr_line;

/* Begin with a zeroed line. False after the last. */
bool wr_next_line(const wr_replay *replay, wr_line *line);
