/* The executive. It holds the parts of a run and divides the budget between them. */
#ifndef WR_PLANNER_PLAN_PLANNER_H
#define WR_PLANNER_PLAN_PLANNER_H

#include "base/job/checkpoint.h"
#include "planner/plan/selection_run.h"
#include "planner/search/search.h"

typedef enum wr_phase {
    WR_PHASE_SEARCH,
    WR_PHASE_SELECTION_RUN,
    WR_PHASE_DONE,
} wr_phase;

struct wr_planner {
    const wr_scenario *scenario;
    wr_settings settings;
    wr_map map;
    wr_search search;
    wr_candidates candidates;
    wr_selection_run selection_run;

    wr_phase phase;
    bool has_selection_run;
    wr_error failure; /* WR_OK until a step fails */
    wr_stop stop;     /* once it is done */
    bool is_late;
    bool was_search_cancelled;

    atomic_bool cancelled;
    double began; /* when the budget began, which may be before the planner did */
    wr_deadline search_deadline;
    wr_deadline deadline;
    wr_checkpoint checkpoint;
};

/* Sets up a zeroed planner for a replan, on a borrowed map whose scenario has the route in hand as
 * its one drawn route. With `drawn_only` it tries the remembered routes and no others. Release it
 * whether or not this succeeds. */
bool wr_planner_resume(wr_planner *planner, const wr_map *map, const wr_settings *settings,
                       const wr_saved_routes *saved_routes, double began, wr_error *error);

/* Ends the search, makes its pool the candidates, and starts the selection run if the job has one.
 * False when memory runs out. */
bool wr_close_search(wr_planner *planner);

/* What a planner is asked to do. */
typedef struct wr_plan_spec {
    const wr_scenario *scenario;
    wr_plan_options options;
} wr_plan_spec;

/* serialize.c. Of the options it keeps those that a result depends on. */
wr_serializer wr_serialize_plan_spec;

/* It is read into a planner that has just been created with the same options. */
wr_serializer wr_serialize_planner;

/* service.c. Once the worker group has the candidates, any replicator of them that has the
 * planner's settings shares its trials. */
bool wr_send_candidates(wr_planner *planner, wr_error *error);
extern const wr_service wr_planning_service;

/* Frees what it holds, and leaves it zeroed. */
void wr_planner_release(wr_planner *planner);

/* Steps it until it is done. */
bool wr_run_planner(wr_planner *planner, wr_error *error);

/* The index of the best candidate so far. */
size_t wr_chosen_candidate(const wr_planner *planner);

/* Why a step has failed, or else that memory ran out. Returns false. */
bool wr_explain_failure(const wr_planner *planner, wr_error *error);

#endif
