/* Timing the primitives of thinking on this machine. */
#include "planner/replan/replan_context.h"

#include "base/options.h"

#define FIRST_PLAN_WORK "1000000+200000"
#define REPLAN_WORK 30000
#define TIMING_S 0.5

enum {
    FORMS = 256,
    LEAST_REPLANS = 3,
    BATCHES = 4,
};

typedef struct stopwatch {
    double seconds;
    double count;
} stopwatch;

static void add_time(stopwatch *watch, double began, uint64_t count)
{
    watch->seconds += wr_now() - began;
    watch->count += (double)count;
}

/* The selection run's own loop, with its two halves timed apart. */
static void time_selection(wr_selection_run *selection_run, stopwatch *trials, stopwatch *analysis)
{
    for (uint64_t i = 0; i < BATCHES; i++) {
        const wr_request *request = wr_analysis_ask(&selection_run->analysis);

        request =
            request
                ? request
                : wr_analysis_ask_more(&selection_run->analysis, 0,
                                       selection_run->analysis.alternative_states->scores.count +
                                           4 * (uint64_t)WR_BLOCK);

        size_t count =
            wr_fewer(request->count, wr_replicator_batch(&selection_run->replicator, request));
        double began = wr_now();
        wr_scores told = wr_replicate(&selection_run->replicator, request, count,
                                      &(wr_deadline){INFINITY, NULL});

        add_time(trials, began, count * request->work);
        began = wr_now();
        wr_analysis_tell(&selection_run->analysis, &told,
                         wr_arrivals_for(&selection_run->replicator, &told));
        add_time(analysis, began, count * request->alternative_count);
    }
}

static bool time_replan(wr_replan_context *replan, const wr_settings *settings,
                        stopwatch watches[3], wr_error *error)
{
    const wr_scenario *scenario = replan->initial_plan->prior.scenario;
    wr_replan_start start = {.place = scenario->stations[0].place,
                             .heading = NAN,
                             .speed = NAN,
                             .exhausted_at = scenario->vehicle.endurance};
    wr_planner *planner = &replan->planner;
    double began = wr_now();
    bool ok = wr_begin_replan(replan, &start, settings, began, error);

    /* Where there is nothing to search for, it is made to try anyway. */
    planner->search.is_over = !ok || scenario->direct_length == 0;
    for (bool done = false; ok && !done && planner->phase == WR_PHASE_SEARCH;) {
        ok = wr_planner_step(planner, &done, error) == WR_OK;
    }
    add_time(&watches[0], began, planner->search.work);
    if (ok && planner->has_selection_run) {
        time_selection(&planner->selection_run, &watches[1], &watches[2]);
    }
    return ok;
}

/* To two digits, which is all that a measurement supports. */
static double cost_from(stopwatch watch, double fallback)
{
    double cost = watch.count > 0 ? wr_max(watch.seconds / watch.count, 1e-10) : fallback;
    double scale = pow(10, 1 - floor(log10(cost)));

    return round(cost * scale) / scale;
}

wr_status wr_calibrate(const wr_scenario *scenario, wr_costs *costs, wr_error *error)
{
    wr_plan_options options = wr_default_plan_options();
    wr_costs measured = wr_default_costs();
    stopwatch watches[3] = {{0}};
    wr_initial_plan initial_plan = {0};
    wr_replan_context replan = {0};
    wr_settings settings;
    wr_error cause;

    options.work = FIRST_PLAN_WORK;
    options.threads = 1;
    bool ok = wr_adopt_options(&measured, sizeof measured, costs, &cause) &&
              wr_make_initial_plan(&initial_plan, scenario, &options, FORMS, &cause) &&
              wr_settle_options(scenario, &options, &settings, &cause) &&
              (wr_replan_context_init(&replan, &initial_plan) || wr_out_of_memory(&cause));

    settings.work.search = settings.search_allowance = REPLAN_WORK;
    double end = wr_now() + TIMING_S;
    for (uint64_t i = 0; ok && (i < LEAST_REPLANS || wr_now() < end); i++) {
        settings.options.seed = i;
        ok = time_replan(&replan, &settings, watches, &cause);
    }
    if (ok) {
        measured.search_s = cost_from(watches[0], measured.search_s);
        measured.trial_s = cost_from(watches[1], measured.trial_s);
        measured.analysis_s = cost_from(watches[2], measured.analysis_s);
        memcpy(costs, &measured, wr_fewer(costs->size, sizeof measured));
    }
    wr_replan_context_free(&replan);
    wr_initial_plan_free(&initial_plan);
    return wr_finish(ok, &cause, error);
}
