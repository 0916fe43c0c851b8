/* A scenario as a problem. Its candidates are found once, a long run stands in for the truth, and
 * each repeat has worlds of its own. */
#include "base/hash.h"
#include "planner/compare/long_run.h"
#include "planner/compare/problem.h"
#include "planner/plan/planner.h"
#include "planner/plan/result.h"

#include <inttypes.h>

/* The share of a time budget by which the search must have ended. */
#define SEARCH_SHARE 0.25

#define TRUTH_WORK 5e7
#define LEAST_TRUTH_TRIALS 1e4
#define MOST_TRUTH_TRIALS 1e6

typedef struct route_problem {
    wr_planner *planner;
    wr_settings settings; /* the planner's, for one thread */
    wr_route_evaluator routes;
    wr_replicator *replicators; /* one for each thread */
    int replicator_count;
    double *shortfalls;
    wr_long_run long_run;
} route_problem;

static const double *pose(wr_problem *problem, int thread, uint64_t repeat)
{
    route_problem *p = problem->state;

    wr_replicator_reseed(&p->replicators[thread],
                         wr_hash_number(wr_hash_number(0, p->settings.options.seed), repeat));
    return p->shortfalls;
}

static bool draw(wr_problem *problem, int thread, const wr_request *request, uint64_t count,
                 wr_scores *scores, wr_error *error)
{
    route_problem *p = problem->state;

    return wr_replicate_batch(&p->replicators[thread], *request, count, scores, error);
}

static void release(wr_problem *problem)
{
    route_problem *p = problem->state;

    for (int i = 0; i < p->replicator_count; i++) {
        wr_replicator_free(&p->replicators[i]);
    }
    wr_replicator_free(&p->long_run.replicator);
    wr_route_evaluator_free(&p->routes);
    wr_planner_free(p->planner);
}

static void serialize_planner(wr_archive archive, void *state)
{
    wr_serialize_planner(wr_section(archive, "planner"), ((route_problem *)state)->planner);
}

static void serialize_long_run(wr_archive archive, void *state)
{
    route_problem *p = state;
    bool has_long_run = p->long_run.scores != NULL;

    wr_serialize_flag(archive, "has_long_run", &has_long_run);
    if (has_long_run) {
        wr_serialize_long_run(wr_section(archive, "long_run"), &p->long_run);
    }
}

static void serialize(wr_archive archive, void *state)
{
    serialize_planner(archive, state);
    serialize_long_run(archive, state);
}

static bool find_candidates(route_problem *p, const wr_scenario *scenario,
                            const wr_work_budget *work, const wr_compare_options *given,
                            wr_runner *runner, wr_error *error)
{
    wr_plan_options options = wr_default_plan_options();
    char search_work[32];

    wr_format(search_work, sizeof search_work, "%" PRIu64 "+0", work->search);
    options.job = WR_JOB_ROUTES;
    options.drawn_only = given->drawn_only;
    options.draw_losses = given->draw_losses;
    options.seed = given->seed;
    options.threads = given->threads;
    options.cluster = given->cluster;
    options.work = work->search == WR_UNLIMITED ? NULL : search_work;

    WR_TRY(wr_planner_create(scenario, &options, &p->planner, error) == WR_OK);
    WR_TRY(wr_restore(runner, serialize_planner, p, error));
    while (!p->planner->runner.is_done) {
        if (wr_has_used(runner, SEARCH_SHARE)) {
            wr_planner_cancel(p->planner);
        }
        WR_TRY(wr_take_step(&p->planner->runner, error));
        if (p->planner->search.can_be_kept) {
            WR_TRY(wr_save_if_due(runner, error));
        }
    }

    size_t count = wr_count_feasible(&p->planner->candidates);
    if (count < 2) {
        return wr_fail(error, count == 0 ? WR_NO_ROUTE : WR_BAD_INPUT,
                       "%s: has %s, and a comparison needs two", scenario->files[0],
                       count == 0 ? "no feasible route" : "one candidate route");
    }
    return true;
}

/* The threads run different attempts, so each has a replicator that works alone. */
static bool make_replicators(wr_problem *problem, route_problem *p)
{
    int threads = p->planner->settings.options.threads;

    p->settings = p->planner->settings;
    p->settings.options.threads = 1;
    p->settings.workers = (wr_worker_group){0};
    WR_TRY(wr_arena_new(&problem->arena, p->replicators, (size_t)threads));

    for (int i = 0; i < threads; i++) {
        p->replicator_count++;
        WR_TRY(wr_replicator_init(&p->replicators[i], &p->settings, &p->routes.evaluator));
        p->replicators[i].first_thread = i;
    }
    return true;
}

static bool enter_candidates(wr_problem *problem, route_problem *p, wr_comparison *comparison)
{
    const wr_candidates *candidates = &p->planner->candidates;
    size_t count = wr_count_feasible(candidates);
    const wr_course **courses = wr_arena_allocate(&problem->arena, count, sizeof(wr_course *));

    WR_TRY(courses);
    WR_TRY(wr_arena_new(&problem->arena, problem->entries, count));
    WR_TRY(wr_arena_new(&problem->arena, p->shortfalls, count));
    WR_TRY(wr_arena_new(&comparison->arena, comparison->truths, count));

    for (size_t i = 0; i < candidates->list.count; i++) {
        const wr_candidate *candidate = &candidates->list.items[i];

        if (!candidate->blockage) {
            size_t a = problem->count++;

            courses[a] = candidate->course;
            problem->entries[a].twin = candidate->twin;
            comparison->truths[a].name = wr_arena_string(&comparison->arena, candidate->name);
            WR_TRY(comparison->truths[a].name);
        }
    }

    WR_TRY(wr_route_evaluator_init(&p->routes, &p->planner->settings, courses, count));
    for (size_t a = 0; a < count; a++) {
        wr_entry entry = p->routes.evaluator.bounds(&p->routes.evaluator, a);

        problem->trial_work += (double)entry.work / (double)count;
        entry.twin = problem->entries[a].twin;
        entry.work = 1;
        problem->entries[a] = entry;
    }
    return make_replicators(problem, p);
}

static uint64_t usual_truth_trials(const wr_problem *problem)
{
    double thousands = floor(TRUTH_WORK / problem->trial_work / (double)problem->count / 1000);

    return (uint64_t)wr_clamp(1000 * thousands, LEAST_TRUTH_TRIALS, MOST_TRUTH_TRIALS);
}

static bool find_truth(wr_problem *problem, route_problem *p, wr_runner *runner,
                       wr_comparison *comparison, wr_error *error)
{
    uint64_t given = comparison->options.truth_trials;
    uint64_t trials = given > 0 ? given : usual_truth_trials(problem);
    wr_long_run *run = &p->long_run;

    WR_TRY_MEMORY(
        wr_long_run_init(run, &p->planner->settings, &p->routes.evaluator, trials, &problem->arena),
        error);
    WR_TRY(wr_restore(runner, serialize_long_run, p, error));
    WR_TRY(wr_send_candidates(p->planner, error));
    WR_TRY(wr_make_long_run(run, runner, error));

    problem->deviation = wr_sum_up_long_run(run, comparison);
    for (size_t a = 0; a < problem->count; a++) {
        p->shortfalls[a] = comparison->truths[comparison->best].mean - comparison->truths[a].mean;
    }
    return true;
}

/* The scenario's, and where any candidate goes that the data does not tell of. */
static bool copy_notes(const route_problem *p, const wr_runner *runner, wr_comparison *comparison,
                       wr_error *error)
{
    const wr_planner *planner = p->planner;
    wr_notes *notes = &comparison->notes;
    wr_result *result = NULL;

    WR_TRY(wr_planner_result(p->planner, &result, error) == WR_OK);
    wr_notes_append(notes, &planner->scenario->notes);
    wr_warn_of_checkpoint(&runner->checkpoint, notes);
    for (size_t i = 0; i < result->summary.route_count; i++) {
        if (!result->routes[i].blockage) {
            wr_warn_of_missing_data(notes, planner->scenario, &result->routes[i]);
        }
    }
    for (size_t i = 0; i < planner->candidates.list.count; i++) {
        const wr_candidate *candidate = &planner->candidates.list.items[i];

        if (!candidate->blockage) {
            wr_warn_of_tracks(notes, candidate->course, candidate->name);
        }
    }
    wr_result_free(result);
    WR_TRY_MEMORY(!notes->lacked_memory, error);
    return true;
}

bool wr_problem_of_routes(wr_problem *problem, const wr_scenario *scenario,
                          const wr_work_budget *work, wr_runner *runner, wr_comparison *comparison,
                          wr_error *error)
{
    wr_compare_options *o = &comparison->options;
    route_problem *p = wr_arena_allocate(&problem->arena, 1, sizeof *p);

    o->means = o->noise = NULL;
    comparison->file = wr_arena_string(&comparison->arena, scenario->files[0]);
    WR_TRY_MEMORY(p && comparison->file, error);
    problem->state = p;
    problem->pose = pose;
    problem->draw = draw;
    problem->serialize = serialize;
    problem->release = release;
    problem->least_batch = WR_BLOCK;
    problem->has_common_part = true;

    WR_TRY(find_candidates(p, scenario, work, o, runner, error));

    /* The planner settles its own count of threads, and the memory is made for that many. */
    o->threads = p->planner->settings.options.threads;
    WR_TRY(copy_notes(p, runner, comparison, error));
    WR_TRY_MEMORY(enter_candidates(problem, p, comparison), error);
    WR_TRY(find_truth(problem, p, runner, comparison, error));

    problem->capacity = p->replicators->capacity;
    comparison->search_work = p->planner->search.work;
    o->alternatives = problem->count;
    o->indifference =
        isnan(o->indifference) ? p->settings.rules.settings.indifference : o->indifference;
    return true;
}
