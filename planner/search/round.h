/* Doing the tasks of a round of the search, on this rank's threads and on other ranks. */
#ifndef WR_PLANNER_SEARCH_ROUND_H
#define WR_PLANNER_SEARCH_ROUND_H

#include "planner/search/search.h"

/* Fills in what each task did. The caller owns their finds, whether or not this succeeds. */
bool wr_run_round(wr_search *search, const wr_deadline *deadline, uint64_t work_left,
                  wr_error *error);

/* The other ranks' side of that. */
bool wr_answer_round(wr_search *search, wr_rank rank, wr_reader request, wr_text *reply,
                     wr_error *error);

/* A route is kept as its route spec and its assessment, and the route scorer traces the route
 * again. In reading, *route begins as NULL, and stays so on failure; the caller owns it. */
void wr_serialize_route(wr_archive archive, wr_route_scorer *scorer, wr_scored_route **route);

#endif
