/* Doing the tasks of a round of the search, on this rank's threads and on other ranks. */
#pragma once

#include "planner/search/search.h"

/* Fills in what each task did. The caller owns their finds, whether or not this succeeds. */
bool wr_run_round(wr_search *search, const wr_deadline *deadline, uint64_t work_left,
                  wr_error *error);

/* The batch is a search. */
extern const wr_batch_type wr_task_batch;

/* A route is stored as its spec and its assessment, and the scorer traces its path again. In
 * reading, *route begins as NULL, and stays so on failure; the caller owns it. */
void wr_serialize_route(wr_archive archive, wr_route_scorer *scorer, wr_scored_route **route);
