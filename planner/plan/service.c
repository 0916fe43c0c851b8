/* A planner on a rank other than 0. It has the same map and training worlds as that rank's, and
 * decides nothing. */
#include "planner/plan/planner.h"
#include "planner/search/round.h"
#include "planner/trials/shared_trials.h"

#include <float.h>

static void keep_search(wr_ledger ledger, void *search)
{
    wr_keep_search(ledger, search);
}

bool wr_send_candidates(wr_planner *planner, wr_error *error)
{
    const wr_team *team = &planner->settings.team;
    wr_errand errand = WR_TAKE_CANDIDATES;
    wr_text request = {0};

    if (wr_team_size(team) == 1) {
        return true;
    }
    wr_put(&request, &errand, sizeof errand);

    bool ok = wr_put_state(&request, keep_search, &planner->search, error) &&
              wr_ask_team(team, &request, error) && wr_collect(team, error);
    free(request.items);
    return ok;
}

static bool open_service(void **state, const wr_scenario *scenario, int threads, json_t *brief,
                         wr_error *error)
{
    wr_commission commission = {scenario, wr_default_plan_options()};
    wr_planner *planner = NULL;

    commission.options.threads = threads;
    commission.options.budget_s = DBL_MAX; /* each request says how long it may take */
    bool ok = wr_read_ledger(wr_keep_commission, &commission, brief, error) &&
              wr_planner_create(scenario, &commission.options, &planner, error) == WR_OK;

    *state = planner;
    return ok;
}

static bool take_candidates(wr_planner *planner, wr_reader request, wr_error *error)
{
    /* A comparison has trials run of candidates that it found without a contest. */
    planner->settings.options.job = WR_JOB_PLAN;
    return wr_take_state(&request, keep_search, &planner->search, error) &&
           (wr_close_search(planner) || wr_out_of_memory(error));
}

static bool answer(void *state, wr_seat seat, wr_reader request, wr_text *reply, wr_error *error)
{
    wr_planner *planner = state;
    wr_errand errand = WR_DO_TASKS;

    wr_take(&request, &errand, sizeof errand);
    if (errand == WR_DO_TASKS) {
        return wr_answer_round(&planner->search, seat, request, reply, error);
    }
    return errand == WR_TAKE_CANDIDATES
               ? take_candidates(planner, request, error)
               : wr_answer_stretch(&planner->contest.replicator, seat, request, reply, error);
}

static void close_service(void *state)
{
    wr_planner_free(state);
}

const wr_service wr_planning_service = {open_service, answer, close_service};
