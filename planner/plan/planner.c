#include "planner/plan/planner.h"

#include "base/options.h"
#include "maps/paths/steering.h"
#include "maps/paths/trip.h"

#include <string.h>

/* The search's share of what is left of the budget once there is a first route. What it does not
 * use goes to selection. */
#define SEARCH_SHARE 0.7

/* Kept back from the budget for the last analysis, and for the caller to pass the answer on. */
#define RESERVE_S 0.002
#define RESERVE_A_WAYPOINT_S 4e-6

/* Cancelled before any trials, a plan still takes this long to compare the routes that it has. */
#define LAST_LOOK_S 0.015

static uint64_t search_work_limit(const wr_planner *planner)
{
    const wr_work_budget *work = &planner->settings.work;

    if (work->total == WR_UNLIMITED) {
        return work->search;
    }
    return planner->settings.options.job == WR_JOB_ROUTES
               ? work->total
               : (uint64_t)(SEARCH_SHARE * (double)work->total);
}

static uint64_t selection_run_work_limit(const wr_planner *planner)
{
    const wr_work_budget *work = &planner->settings.work;

    return work->total == WR_UNLIMITED ? work->selection : work->total - planner->search.work;
}

static bool check_drawn_routes(const wr_planner *planner, wr_error *error)
{
    const wr_candidates *candidates = &planner->candidates;
    const char *file = planner->scenario->files[0];

    if (candidates->list.count == 0) {
        return wr_reject(error,
                         "%s: no drawn routes; add a LineString with \"role\": \"route\", or let "
                         "`plan` generate some",
                         file);
    }
    if (wr_count_feasible(candidates) == 0 && planner->settings.options.job == WR_JOB_PLAN) {
        return wr_fail(error, WR_NO_ROUTE,
                       "%s: no feasible route: every drawn route is blocked; \"%s\" %s", file,
                       candidates->list.items[0].name, candidates->list.items[0].blockage);
    }
    return true;
}

static bool find_first_routes(wr_planner *planner, wr_error *error)
{
    bool generates = !planner->settings.options.drawn_only;
    wr_points shortest = {0};
    bool ok =
        wr_map_for_trip(planner->scenario, &planner->map, generates ? &shortest : NULL, error);

    if (ok && generates && planner->scenario->vehicle.turn_radius > 0) {
        ok = wr_make_turnable(&planner->map, &shortest, error);
    }
    ok =
        ok &&
        (wr_add_drawn_candidates(&planner->candidates, &planner->map) || wr_out_of_memory(error)) &&
        (!generates || wr_search_start(&planner->search, &planner->map, &planner->settings, NULL,
                                       &shortest, error));
    free(shortest.items);

    if (!generates) {
        planner->search.is_complete = planner->search.is_over = true;
    }
    return ok && (generates || check_drawn_routes(planner, error)) &&
           wr_check_alternative_count(&planner->settings.rules,
                                      planner->candidates.list.count + generates, error);
}

static void set_deadlines(wr_planner *planner)
{
    const wr_plan_options *options = &planner->settings.options;
    double now = wr_now();
    double end = planner->began + options->budget_s - RESERVE_S;
    double share = options->job == WR_JOB_ROUTES ? 1 : SEARCH_SHARE;

    planner->is_late = now > planner->began + options->budget_s;
    planner->deadline = (wr_deadline){end, &planner->cancelled};
    planner->search_deadline = (wr_deadline){now + share * (end - now), &planner->cancelled};
}

/* The other ranks prepare their maps while this one does. */
static bool prepare(wr_planner *planner, const wr_plan_options *options, wr_error *error)
{
    wr_plan_spec spec = {planner->scenario, *options};
    wr_error theirs;

    if (!wr_checkpoint_open(&planner->checkpoint, options->checkpoint, options->checkpoint_every_s,
                            wr_serialize_plan_spec, &spec, error) ||
        !wr_start_workers(&planner->settings.workers, options->cluster, WR_CALL_PLANNING,
                          wr_serialize_plan_spec, &spec, error)) {
        return false;
    }

    bool ok = find_first_routes(planner, error);
    if (!wr_collect(&planner->settings.workers, ok ? error : &theirs) || !ok) {
        return false;
    }
    set_deadlines(planner);
    return wr_checkpoint_restore(&planner->checkpoint, wr_serialize_planner, planner, error);
}

wr_status wr_planner_create(const wr_scenario *scenario, const wr_plan_options *options,
                            wr_planner **planner, wr_error *error)
{
    wr_plan_options own = wr_default_plan_options();
    wr_error cause;
    double now = wr_now();
    wr_planner *made = calloc(1, sizeof *made);
    bool ok = (made || wr_out_of_memory(&cause)) &&
              wr_adopt_options(&own, sizeof own, options, &cause) &&
              wr_settle_options(scenario, &own, &made->settings, &cause);

    if (ok) {
        made->scenario = scenario;
        made->began = now - own.spent_s;
        atomic_init(&made->cancelled, false);
        ok = prepare(made, &own, &cause);
    }
    if (!ok) {
        wr_planner_free(made);
    }
    *planner = ok ? made : NULL;
    return wr_finish(ok, &cause, error);
}

/* With a turn radius the shortest way may not fit, and the route in hand then stands in for it. */
static bool resume_search(wr_planner *planner, const wr_saved_routes *saved_routes, wr_error *error)
{
    wr_points path = {0};
    bool ok = wr_find_shortest_on(&planner->map, &path, error) &&
              wr_search_start(&planner->search, &planner->map, &planner->settings, saved_routes,
                              &path, error);

    if (!ok && error->status == WR_NO_ROUTE && planner->scenario->vehicle.turn_radius > 0) {
        wr_search_free(&planner->search);
        planner->search = (wr_search){0};
        path.count = 0;
        ok = (wr_rejoin(&planner->map, saved_routes->list.items, &path) ||
              wr_out_of_memory(error)) &&
             wr_search_start(&planner->search, &planner->map, &planner->settings, saved_routes,
                             &path, error);
    }
    free(path.items);
    return ok;
}

bool wr_planner_resume(wr_planner *planner, const wr_map *map, const wr_settings *settings,
                       const wr_saved_routes *saved_routes, double began, wr_error *error)
{
    planner->scenario = map->scenario;
    planner->map = *map;
    planner->settings = *settings;
    planner->settings.options.drawn_only = false;
    planner->began = began - settings->options.spent_s;
    atomic_init(&planner->cancelled, false);

    if (!(wr_add_drawn_candidates(&planner->candidates, &planner->map) ||
          wr_out_of_memory(error)) ||
        !resume_search(planner, saved_routes, error)) {
        return false;
    }
    planner->search.agenda.only_resumes = settings->options.drawn_only;
    set_deadlines(planner);
    return true;
}

void wr_planner_release(wr_planner *planner)
{
    wr_selection_run_free(&planner->selection_run);
    wr_candidates_free(&planner->candidates);
    wr_search_free(&planner->search);
    wr_map_release(&planner->map);
    wr_checkpoint_free(&planner->checkpoint);
    memset(planner, 0, sizeof *planner);
}

void wr_planner_free(wr_planner *planner)
{
    if (planner) {
        wr_planner_release(planner);
        free(planner);
    }
}

size_t wr_chosen_candidate(const wr_planner *planner)
{
    const wr_selection_run *selection_run = &planner->selection_run;

    return planner->has_selection_run
               ? selection_run->candidate_of[selection_run->analysis.selection.best]
               : planner->candidates.favourite;
}

void wr_planner_cancel(wr_planner *planner)
{
    atomic_store(&planner->cancelled, true);
}

static void finish(wr_planner *planner, bool is_complete, bool ran_out_of_work)
{
    planner->phase = WR_PHASE_DONE;
    if (is_complete) {
        planner->stop = WR_STOP_FINISHED;
    } else if (atomic_load(&planner->cancelled)) {
        planner->stop = WR_STOP_CANCELLED;
    } else {
        planner->stop = ran_out_of_work ? WR_STOP_WORK : WR_STOP_DEADLINE;
    }
}

/* What a cancelled search does to wind up is no part of the run that may be resumed. */
static bool save(wr_planner *planner, wr_error *error)
{
    return planner->was_search_cancelled ||
           wr_checkpoint_save(&planner->checkpoint, wr_serialize_planner, planner, error);
}

bool wr_close_search(wr_planner *planner)
{
    wr_search *search = &planner->search;

    if (!planner->settings.options.drawn_only &&
        !wr_set_generated_candidates(&planner->candidates, &planner->map, &search->pool,
                                     planner->settings.search_allowance)) {
        return false;
    }

    if (planner->settings.options.job == WR_JOB_ROUTES ||
        wr_count_feasible(&planner->candidates) == 0) {
        finish(planner, search->is_complete, !wr_deadline_passed(&planner->search_deadline));
        return true;
    }
    if (atomic_load(&planner->cancelled)) {
        planner->deadline =
            (wr_deadline){wr_min(planner->deadline.time, wr_now() + LAST_LOOK_S), NULL};
    }

    /* With no result to write, no time is kept back: a mission must be whole until its deadline. */
    for (size_t i = 0; !planner->settings.wants_choice_only && i < planner->candidates.list.count;
         i++) {
        planner->deadline.time -=
            RESERVE_A_WAYPOINT_S * (double)planner->candidates.list.items[i].itinerary.count;
    }
    planner->phase = WR_PHASE_SELECTION_RUN;
    planner->has_selection_run =
        wr_selection_run_start(&planner->selection_run, &planner->settings, &planner->candidates,
                               planner->deadline.time - wr_now());
    return planner->has_selection_run;
}

static bool step_search(wr_planner *planner, wr_error *error)
{
    wr_search *search = &planner->search;

    if (search->is_over) {
        return (wr_close_search(planner) || wr_out_of_memory(error)) &&
               (!planner->has_selection_run || wr_send_candidates(planner, error)) &&
               save(planner, error);
    }

    bool ok = wr_search_step(search, &planner->search_deadline, search_work_limit(planner), error);
    planner->was_search_cancelled = atomic_load(&planner->cancelled);
    return ok && (!search->can_be_kept || !wr_checkpoint_is_due(&planner->checkpoint) ||
                  save(planner, error));
}

/* A batch that is cut short is not one that a longer run would have had, so the checkpoint is from
 * just before it. */
static bool run_batch(wr_planner *planner, wr_error *error)
{
    wr_selection_run *selection_run = &planner->selection_run;
    wr_batch batch =
        wr_selection_run_run(selection_run, &planner->deadline, selection_run_work_limit(planner));
    const wr_error *fault = wr_replicator_fault(&selection_run->replicator);

    if (fault) {
        return wr_fail(error, fault->status, "%s", fault->message);
    }
    if ((batch.is_last || wr_checkpoint_is_due(&planner->checkpoint)) && !save(planner, error)) {
        return false;
    }
    wr_selection_run_tell(selection_run, &batch);
    return true;
}

static bool step_selection_run(wr_planner *planner, wr_error *error)
{
    const wr_selection_run *selection_run = &planner->selection_run;

    if (!selection_run->is_over && !run_batch(planner, error)) {
        return false;
    }
    if (selection_run->is_over) {
        bool is_finished = selection_run->analysis.selection.is_finished;

        /* A procedure that spends a budget has no end of its own. */
        if (is_finished && planner->settings.rules.procedure->spends_budget) {
            finish(planner, false, planner->settings.options.budget_s == INFINITY);
        } else {
            finish(planner, is_finished, selection_run->ran_out_of_work);
        }
    }
    return true;
}

static void report_progress(wr_planner *planner)
{
    const wr_plan_options *options = &planner->settings.options;
    const wr_selection_run *selection_run = &planner->selection_run;
    size_t found = planner->candidates.drawn_count + planner->search.pool.routes.count;
    wr_progress progress = {true, wr_now() - planner->began, 0, found, found, NULL, NAN};

    if (planner->has_selection_run) {
        const wr_selection *selection = &selection_run->analysis.selection;

        progress.searching = false;
        progress.trials = selection_run->analysis.trials;
        progress.candidates = selection->count;
        progress.contenders = wr_count_survivors(selection);
        progress.gap = wr_proven_gap(&selection_run->analysis);
        if (wr_has_choice(&selection_run->analysis)) {
            progress.leader =
                planner->candidates.list.items[selection_run->candidate_of[selection->best]].name;
        }
    }
    if (!options->on_progress(&progress, options->context)) {
        wr_planner_cancel(planner);
    }
}

bool wr_explain_failure(const wr_planner *planner, wr_error *error)
{
    *error = planner->failure;
    return error->status == WR_OK && wr_out_of_memory(error);
}

wr_status wr_planner_step(wr_planner *planner, bool *done, wr_error *error)
{
    wr_error cause;

    if (planner->failure.status == WR_OK && planner->phase != WR_PHASE_DONE) {
        if (!(planner->phase == WR_PHASE_SEARCH ? step_search : step_selection_run)(planner,
                                                                                    &cause)) {
            planner->failure = cause;
        } else if (planner->settings.options.on_progress) {
            report_progress(planner);
        }
    }
    *done = planner->failure.status != WR_OK || planner->phase == WR_PHASE_DONE;
    return wr_finish(planner->failure.status == WR_OK, &planner->failure, error);
}

bool wr_run_planner(wr_planner *planner, wr_error *error)
{
    bool ok = true;

    for (bool done = false; ok && !done;) {
        ok = wr_planner_step(planner, &done, error) == WR_OK;
    }
    return ok;
}

wr_status wr_plan(const wr_scenario *scenario, const wr_plan_options *options, wr_result **result,
                  wr_error *error)
{
    wr_planner *planner = NULL;
    wr_error cause;

    *result = NULL;
    bool ok = wr_planner_create(scenario, options, &planner, &cause) == WR_OK && planner &&
              wr_run_planner(planner, &cause) &&
              wr_planner_result(planner, result, &cause) == WR_OK;
    wr_planner_free(planner);
    return wr_finish(ok, &cause, error);
}
