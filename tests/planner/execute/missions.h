/* What the tests of missions share. */
#pragma once

#include "planner/execute/replay.h"
#include "tests/support.h"

/* One policy besides "never": on news, with a budget of 1 ms. */
wr_execute_options on_news(const char *pressure, const char *route, uint64_t worlds);

/* These fail the test if a call fails, and keep their results. */
const wr_execution *executed(const wr_scenario *scenario, const wr_execute_options *options);
const char *execution_as(const wr_execution *execution, const char *format);
wr_replay *replay_of(const wr_execution *execution);
void replay(wr_replay *replay, size_t policy, uint64_t world);

/* The mission log's nth entry of a kind, counting from 0, or NULL. */
const wr_log_entry *logged(const wr_mission_log *mission_log, wr_entry_kind kind, size_t nth);
