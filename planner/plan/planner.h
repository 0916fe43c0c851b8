/* planner/plan is the executive, which divides the budget between the parts of a plan.
 *
 * A planner is a job of two phases. The search finds candidates, and the selection run has them
 * simulated until one is shown to be the best. A result is a copy of the planner's state, which may
 * be taken after any step. */
#pragma once

#include "planner/plan/selection_run.h"
#include "planner/search/search.h"

typedef enum wr_phase {
    WR_PHASE_SEARCH,
    WR_PHASE_SELECTION,
} wr_phase;

struct wr_planner {
    wr_runner runner;
    const wr_scenario *scenario;
    wr_plan_options given; /* its pointers hold only while the planner is being made */
    wr_settings settings;
    wr_map map;
    wr_search search;
    wr_candidates candidates;
    wr_selection_run selection_run;

    wr_phase phase;
    bool has_selection_run;
    wr_stop stop; /* once it is done */
    bool is_late;
    bool was_search_cancelled;

    wr_deadline search_deadline;
};

/* Sets up a zeroed planner for a replan, on a borrowed map whose scenario has the route in hand as
 * its one drawn route. With `drawn_only` it tries the remembered routes and no others. Release it
 * whether or not this succeeds. */
bool wr_planner_resume(wr_planner *planner, const wr_map *map, const wr_settings *settings,
                       const wr_saved_routes *saved_routes, double began, wr_error *error);

/* Frees what it holds, and leaves it zeroed. */
void wr_planner_release(wr_planner *planner);

/* Ends the search, makes its pool the candidates, and starts the selection run if the job has one.
 * False when memory runs out. */
bool wr_close_search(wr_planner *planner);

/* The index of the best candidate so far. */
size_t wr_chosen_candidate(const wr_planner *planner);

extern const wr_job_type wr_planning_job;

/* serialize.c. The first is of the given options that a result depends on. The second is read into
 * a planner that has just been created with the same options. */
wr_serializer wr_describe_planner;
wr_serializer wr_serialize_planner;

/* Once the workers have the candidates, any replicator of them that has the planner's settings
 * shares its trials. The batch is a planner. */
bool wr_send_candidates(wr_planner *planner, wr_error *error);
extern const wr_batch_type wr_candidate_batch;
