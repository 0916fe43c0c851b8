/* A planner on a rank other than 0. It has the same map and training worlds as that rank's, and
 * decides nothing. */
#include "planner/plan/planner.h"
#include "planner/search/round.h"
#include "planner/trials/shared_trials.h"

#include <float.h>

static void serialize_search(wr_archive archive, void *search)
{
    wr_serialize_search(archive, search);
}

bool wr_send_candidates(wr_planner *planner, wr_error *error)
{
    const wr_worker_group *workers = &planner->settings.workers;
    wr_request_kind request_kind = WR_TAKE_CANDIDATES;
    wr_text request = {0};

    if (wr_worker_group_size(workers) == 1) {
        return true;
    }
    wr_put(&request, &request_kind, sizeof request_kind);

    bool ok = wr_put_state(&request, serialize_search, &planner->search, error) &&
              wr_ask_workers(workers, &request, error) && wr_collect(workers, error);
    free(request.items);
    return ok;
}

static bool open_service(void **state, const wr_scenario *scenario, int threads, json_t *job_spec,
                         wr_error *error)
{
    wr_plan_spec spec = {scenario, wr_default_plan_options()};
    wr_planner *planner = NULL;

    spec.options.threads = threads;
    spec.options.budget_s = DBL_MAX; /* each request says how long it may take */
    bool ok = wr_read_archive(wr_serialize_plan_spec, &spec, job_spec, error) &&
              wr_planner_create(scenario, &spec.options, &planner, error) == WR_OK;

    *state = planner;
    return ok;
}

static bool take_candidates(wr_planner *planner, wr_reader request, wr_error *error)
{
    /* A comparison has trials run of candidates that it found without a selection run. */
    planner->settings.options.job = WR_JOB_PLAN;
    return wr_take_state(&request, serialize_search, &planner->search, error) &&
           (wr_close_search(planner) || wr_out_of_memory(error));
}

static bool answer(void *state, wr_rank rank, wr_reader request, wr_text *reply, wr_error *error)
{
    wr_planner *planner = state;
    wr_request_kind request_kind = WR_DO_TASKS;

    wr_take(&request, &request_kind, sizeof request_kind);
    if (request_kind == WR_DO_TASKS) {
        return wr_answer_round(&planner->search, rank, request, reply, error);
    }
    return request_kind == WR_TAKE_CANDIDATES
               ? take_candidates(planner, request, error)
               : wr_answer_stretch(&planner->selection_run.replicator, rank, request, reply, error);
}

static void close_service(void *state)
{
    wr_planner_free(state);
}

const wr_service wr_planning_service = {open_service, answer, close_service};
