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

typedef struct field {
    wr_planner *planner;
    wr_settings settings; /* the planner's, for one thread */
    const wr_course **courses;
    wr_replicator *replicators; /* one for each thread */
    int replicator_count;
    double *shortfalls;
    wr_long_run long_run;
} field;

static const double *pose(wr_problem *problem, int thread, uint64_t repeat)
{
    field *f = problem->state;

    wr_replicator_reseed(&f->replicators[thread],
                         wr_hash_number(wr_hash_number(0, f->settings.options.seed), repeat));
    return f->shortfalls;
}

static wr_scores draw(wr_problem *problem, int thread, const wr_request *request, uint64_t count)
{
    field *f = problem->state;

    return wr_run_briefly(&f->replicators[thread], *request, count);
}

static void release(wr_problem *problem)
{
    field *f = problem->state;

    for (int i = 0; i < f->replicator_count; i++) {
        wr_replicator_free(&f->replicators[i]);
    }
    wr_long_run_free(&f->long_run);
    wr_planner_free(f->planner);
}

static void serialize_planner(wr_archive archive, void *state)
{
    wr_serialize_planner(wr_section(archive, "planner"), ((field *)state)->planner);
}

static void serialize_long_run(wr_archive archive, void *state)
{
    field *f = state;
    bool has_long_run = f->long_run.scores != NULL;

    wr_serialize_flag(archive, "has_long_run", &has_long_run);
    if (has_long_run) {
        wr_serialize_long_run(wr_section(archive, "long_run"), &f->long_run);
    }
}

static void serialize(wr_archive archive, void *state)
{
    serialize_planner(archive, state);
    serialize_long_run(archive, state);
}

static bool find_candidates(field *f, const wr_scenario *scenario, const wr_work_budget *work,
                            wr_watch *watch, wr_error *error)
{
    wr_plan_options options = wr_default_plan_options();
    char search_work[32];

    wr_format(search_work, sizeof search_work, "%" PRIu64 "+0", work->search);
    options.job = WR_JOB_ROUTES;
    options.drawn_only = watch->options->drawn_only;
    options.draw_losses = watch->options->draw_losses;
    options.seed = watch->options->seed;
    options.threads = watch->options->threads;
    options.cluster = watch->options->cluster;
    options.work = work->search == WR_UNLIMITED ? NULL : search_work;

    bool ok = wr_planner_create(scenario, &options, &f->planner, error) == WR_OK &&
              wr_checkpoint_restore(&watch->checkpoint, serialize_planner, f, error);
    for (bool done = false; ok && !done;) {
        if (wr_must_stop(watch, SEARCH_SHARE)) {
            wr_planner_cancel(f->planner);
        }
        ok = wr_planner_step(f->planner, &done, error) == WR_OK &&
             (!f->planner->search.can_be_kept || wr_mark_progress(watch, false, error));
    }

    size_t count = ok ? wr_count_feasible(&f->planner->candidates) : 0;
    return ok && (count > 1 || wr_fail(error, count == 0 ? WR_NO_ROUTE : WR_BAD_INPUT,
                                       "%s: has %s, and a comparison needs two", scenario->files[0],
                                       count == 0 ? "no feasible route" : "one candidate route"));
}

static bool enter_candidates(wr_problem *problem, field *f, wr_comparison *comparison)
{
    const wr_candidates *candidates = &f->planner->candidates;
    size_t count = wr_count_feasible(candidates);
    int threads = comparison->options.threads;

    problem->entries = wr_arena_allocate(&problem->arena, count, sizeof(wr_entry));
    f->courses = wr_arena_allocate(&problem->arena, count, sizeof(wr_course *));
    f->shortfalls = wr_arena_allocate(&problem->arena, count, sizeof(double));
    f->replicators = wr_arena_allocate(&problem->arena, (size_t)threads, sizeof(wr_replicator));
    comparison->truths = wr_arena_allocate(&comparison->arena, count, sizeof(wr_true_mean));

    bool ok =
        problem->entries && f->courses && f->shortfalls && f->replicators && comparison->truths;
    for (size_t i = 0; ok && i < candidates->list.count; i++) {
        const wr_candidate *candidate = &candidates->list.items[i];

        if (!candidate->blockage) {
            f->courses[problem->count] = candidate->course;
            problem->entries[problem->count].twin = candidate->twin;
            comparison->truths[problem->count].name =
                wr_arena_string(&comparison->arena, candidate->name);
            ok = comparison->truths[problem->count++].name != NULL;
        }
    }

    f->settings = f->planner->settings;
    f->settings.options.threads = 1;
    f->settings.workers = (wr_worker_group){0};
    while (ok && f->replicator_count < threads) {
        ok = wr_replicator_init(&f->replicators[f->replicator_count++], &f->settings, f->courses,
                                count);
    }
    for (size_t a = 0; ok && a < count; a++) {
        wr_entry entry = wr_entry_for(f->replicators, a);

        problem->trial_work += (double)entry.work / (double)count;
        entry.twin = problem->entries[a].twin;
        entry.work = 1;
        problem->entries[a] = entry;
    }
    return ok;
}

static uint64_t usual_truth_trials(const wr_problem *problem)
{
    double thousands = floor(TRUTH_WORK / problem->trial_work / (double)problem->count / 1000);

    return (uint64_t)wr_clamp(1000 * thousands, LEAST_TRUTH_TRIALS, MOST_TRUTH_TRIALS);
}

static bool find_truth(wr_problem *problem, field *f, wr_watch *watch, wr_comparison *comparison,
                       wr_error *error)
{
    uint64_t given = comparison->options.truth_trials;
    wr_long_run *run = &f->long_run;

    if (!(wr_long_run_init(run, &f->planner->settings, f->courses, problem->count,
                           given > 0 ? given : usual_truth_trials(problem)) ||
          wr_out_of_memory(error)) ||
        !wr_checkpoint_restore(&watch->checkpoint, serialize_long_run, f, error) ||
        !wr_send_candidates(f->planner, error) || !wr_make_long_run(run, watch, error)) {
        return false;
    }

    problem->deviation = wr_sum_up_long_run(run, comparison);
    for (size_t a = 0; a < problem->count; a++) {
        f->shortfalls[a] = comparison->truths[comparison->best].mean - comparison->truths[a].mean;
    }
    return true;
}

/* The scenario's, and where any candidate goes that the data does not tell of. */
static bool copy_notes(const field *f, const wr_watch *watch, wr_comparison *comparison,
                       wr_error *error)
{
    const wr_planner *planner = f->planner;
    wr_notes *notes = &comparison->notes;
    wr_result *result = NULL;

    WR_TRY(wr_planner_result(f->planner, &result, error) == WR_OK);
    wr_notes_append(notes, &planner->scenario->notes);
    wr_warn_of_checkpoint(&watch->checkpoint, notes);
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
    return !notes->lacked_memory || wr_out_of_memory(error);
}

bool wr_problem_of_routes(wr_problem *problem, const wr_scenario *scenario,
                          const wr_work_budget *work, wr_watch *watch, wr_comparison *comparison,
                          wr_error *error)
{
    wr_compare_options *o = &comparison->options;
    field *f = wr_arena_allocate(&problem->arena, 1, sizeof *f);

    o->means = o->noise = NULL;
    comparison->file = wr_arena_string(&comparison->arena, scenario->files[0]);
    if (!f || !comparison->file) {
        return wr_out_of_memory(error);
    }
    problem->state = f;
    problem->pose = pose;
    problem->draw = draw;
    problem->serialize = serialize;
    problem->release = release;
    problem->least_batch = WR_BLOCK;
    problem->has_common_part = true;

    WR_TRY(find_candidates(f, scenario, work, watch, error));
    WR_TRY(copy_notes(f, watch, comparison, error));
    if (!(enter_candidates(problem, f, comparison) || wr_out_of_memory(error)) ||
        !find_truth(problem, f, watch, comparison, error)) {
        return false;
    }
    problem->capacity = f->replicators->capacity;
    comparison->search_work = f->planner->search.work;
    o->alternatives = problem->count;
    o->indifference =
        isnan(o->indifference) ? f->settings.rules.settings.indifference : o->indifference;
    return true;
}
