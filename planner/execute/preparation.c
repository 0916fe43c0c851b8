/* From a caller's options to a mission context in which missions can be run. */
#include "planner/execute/execution.h"

#include "planner/replan/costs.h"
#include "stats/selection/procedures/procedures.h"

#include <inttypes.h>

/* Of the first plan, and of the worlds when nothing else limits them: some twenty seconds of one
 * thread. */
#define PLANNING_WORK 5000000
#define USUAL_WORK 200000000

/* The first plan's share of a budget, up to its essential part and beyond; and the work that a
 * second is counted as. Its effort must not follow the clock, or the run could not be repeated. */
#define PLANNING_SHARE 0.15
#define FURTHER_SHARE 0.02
#define WORK_A_SECOND 1e7

#define RESERVE_S 0.003

enum {
    FORMS = 256
};

static bool settle_options(wr_execution *e, const wr_execute_options *given, wr_error *error)
{
    wr_plan_options shared = wr_default_plan_options();
    wr_settings checked;

    shared.method = given->method;
    shared.confidence = given->confidence;
    shared.indifference = given->indifference;
    shared.first_stage = given->first_stage;
    shared.seed = given->seed;
    shared.budget_s = given->budget_s;
    shared.spent_s = given->spent_s;
    shared.work = given->work ? given->work : given->trials > 0 ? "0" : NULL;
    shared.threads = given->threads;
    shared.cluster = given->cluster;
    if (!wr_settle_options(e->scenario, &shared, &checked, error) ||
        !wr_parse_work(given->work, &e->limits, error) ||
        !wr_settle_costs(given->costs, &e->context.costs, error)) {
        return false;
    }

    e->rules = checked.rules;
    e->rules.settings.least_batch = WR_WORLDS_A_BATCH;
    e->assumed_indifference = checked.assumed_indifference;
    e->options = *given;
    e->options.threads = checked.options.threads;
    e->options.policies = e->options.intervals = e->options.thinking = e->options.pressures = NULL;
    e->options.route = e->options.method = e->options.work = e->options.checkpoint = NULL;
    e->options.cluster = NULL;
    e->options.costs = NULL;
    e->began = wr_now() - given->spent_s;
    e->deadline = (wr_deadline){e->began + given->budget_s - RESERVE_S, &e->cancelled};

    const wr_procedure *method = e->rules.procedure;
    return !(method->needs_independence || method->spends_budget || method->plans_ahead) ||
           wr_reject(error,
                     "%s cannot compare policies in matched worlds; use race, t-race, kn, "
                     "nelson-matejcik or iterative",
                     method->name);
}

bool wr_settle_execution(wr_execution *execution, const wr_execute_options *given, wr_error *error)
{
    return settle_options(execution, given, error) && wr_list_policies(execution, given, error) &&
           wr_check_alternative_count(&execution->rules, execution->width, error);
}

static bool divide_work(wr_execution *e, wr_error *error)
{
    wr_work_budget *limits = &e->limits;
    double whole = wr_min(WORK_A_SECOND * e->options.budget_s, (double)limits->total);
    double affordable =
        wr_min(PLANNING_SHARE * whole, WR_ESSENTIAL_PLANNING + FURTHER_SHARE * whole);

    e->planning_work = limits->search != WR_UNLIMITED ? limits->search
                                                      : (uint64_t)wr_min(affordable, PLANNING_WORK);
    if (!wr_checkpoint_restore(&e->checkpoint, wr_serialize_planning_work, e, error)) {
        return false;
    }

    if (limits->total != WR_UNLIMITED) {
        limits->selection = limits->total - e->planning_work;
    } else if (limits->search == WR_UNLIMITED && e->options.trials == 0 &&
               e->options.budget_s == INFINITY) {
        limits->selection = USUAL_WORK;
    }
    return true;
}

bool wr_report_execution(wr_execution *execution, wr_progress progress)
{
    const wr_execute_options *options = &execution->options;

    progress.seconds = wr_now() - execution->began;
    if (options->on_progress && !options->on_progress(&progress, options->context)) {
        atomic_store(&execution->cancelled, true);
    }
    return !wr_deadline_passed(&execution->deadline);
}

static bool report_planning(const wr_progress *progress, void *context)
{
    wr_execution *e = context;

    e->is_hurried = !wr_report_execution(
        e, (wr_progress){.searching = true, .candidates = progress->candidates, .gap = NAN});
    return !e->is_hurried;
}

/* A replan has the same ends as the first plan, and one thread. */
static bool make_first_plan(wr_execution *e, wr_cluster *cluster, wr_error *error)
{
    wr_plan_options options = wr_default_plan_options();
    wr_mission_context *context = &e->context;
    char work[24];

    wr_format(work, sizeof work, "%" PRIu64, e->planning_work);
    options.drawn_only = e->options.drawn_only;
    options.seed = e->options.seed;
    options.threads = 1;
    if (!wr_settle_options(e->scenario, &options, &context->settings, error)) {
        return false;
    }
    context->settings.wants_choice_only = true;
    context->settings.assumed_work = false;

    options.threads = e->options.threads;
    options.cluster = cluster;
    options.work = work;
    options.on_progress = report_planning;
    options.context = e;
    return wr_planner_create(e->scenario, &options, &context->initial_plan.planner, error) ==
               WR_OK &&
           wr_checkpoint_restore(&e->checkpoint, wr_serialize_first_plan, e, error) &&
           wr_finish_initial_plan(&context->initial_plan, FORMS, error) &&
           wr_planner_result(context->initial_plan.planner, &e->plan, error) == WR_OK;
}

static void serialize_job_spec(wr_archive archive, void *state)
{
    wr_execution_spec *spec = state;
    wr_archive section = wr_section(archive, "state");

    wr_serialize_execution_spec(archive, spec);
    wr_serialize_planning_work(section, spec->execution);
    wr_serialize_first_plan(section, spec->execution);
}

bool wr_prepare_context(wr_execution *execution, const wr_execute_options *given, wr_error *error)
{
    wr_execution *e = execution;
    wr_execution_spec spec = {e, *given};

    if (given->checkpoint &&
        !wr_checkpoint_open(&e->checkpoint, given->checkpoint, given->checkpoint_every_s,
                            wr_serialize_execution_spec, &spec, error)) {
        return false;
    }
    return divide_work(e, error) && make_first_plan(e, given->cluster, error) &&
           wr_set_limit(e, error) &&
           (!given->checkpoint ||
            wr_checkpoint_restore(&e->checkpoint, wr_serialize_missions, e, error)) &&
           wr_start_workers(&e->workers, e->is_hurried ? NULL : given->cluster, WR_CALL_EXECUTING,
                            serialize_job_spec, &spec, error) &&
           wr_collect(&e->workers, error);
}
