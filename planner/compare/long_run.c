#include "planner/compare/long_run.h"

/* The share of a time budget by which it must have ended. */
#define TRUTH_SHARE 0.5

/* A lead of fewer standard errors than this might be the long run's own luck. */
#define DOUBTFUL_ERRORS 3

bool wr_long_run_init(wr_long_run *run, const wr_settings *settings, wr_evaluator *evaluator,
                      uint64_t trials, wr_arena *arena)
{
    size_t count = evaluator->count;

    *run = (wr_long_run){.request.alternative_count = count, .trials = trials};
    WR_TRY(wr_arena_new(arena, run->request.alternatives, count));
    WR_TRY(wr_arena_new(arena, run->scores, count));
    WR_TRY(wr_arena_new(arena, run->lags, count));
    for (size_t a = 0; a < count; a++) {
        run->request.alternatives[a] = a;
    }
    return wr_replicator_init(&run->replicator, settings, evaluator);
}

/* Tallies a batch of each route's scores, less those of `base` unless that is SIZE_MAX. */
static bool tally_batch(wr_long_run *run, wr_tally *tallies, uint64_t trials, size_t base,
                        wr_error *error)
{
    wr_request *request = &run->request;
    wr_scores told;

    request->first = tallies[0].count;
    WR_TRY(wr_replicate_batch(&run->replicator, *request, trials - request->first, &told, error));

    const double *others =
        base < request->alternative_count ? told.scores + base * told.stride : NULL;
    for (size_t a = 0; a < request->alternative_count; a++) {
        wr_tally_add(&tallies[a], told.scores + a * told.stride, others, told.count);
    }
    return true;
}

static size_t best_route(const wr_long_run *run)
{
    size_t best = 0;

    for (size_t a = 1; a < run->request.alternative_count; a++) {
        best = run->scores[a].mean > run->scores[best].mean ? a : best;
    }
    return best;
}

/* The best is known only at the end, so a sixteenth of the worlds are run again to see how the
 * others' differences from it vary. */
bool wr_make_long_run(wr_long_run *run, wr_runner *runner, wr_error *error)
{
    while (run->scores[0].count < run->trials) {
        WR_TRY(tally_batch(run, run->scores, run->trials, SIZE_MAX, error));
        if (wr_has_used(runner, TRUTH_SHARE)) {
            run->trials = run->scores[0].count;
        }
        WR_TRY(wr_save_if_due(runner, error));
    }

    uint64_t again = wr_fewer(run->trials, run->trials / 16 + WR_BLOCK);
    while (run->lags[0].count < again) {
        WR_TRY(tally_batch(run, run->lags, again, best_route(run), error));
        WR_TRY(wr_save_if_due(runner, error));
    }
    return true;
}

double wr_sum_up_long_run(const wr_long_run *run, wr_comparison *comparison)
{
    size_t count = run->request.alternative_count;
    double variance = 0;

    comparison->options.truth_trials = run->trials;
    comparison->best = best_route(run);
    for (size_t a = 0; a < count; a++) {
        wr_true_mean *truth = &comparison->truths[a];

        truth->mean = run->scores[a].mean;
        truth->error = sqrt(wr_tally_variance(&run->lags[a]) / (double)run->trials);
        comparison->doubtful +=
            run->scores[comparison->best].mean - truth->mean < DOUBTFUL_ERRORS * truth->error;
        variance += wr_tally_variance(&run->scores[a]);
    }
    return sqrt(variance / (double)count);
}

void wr_serialize_long_run(wr_archive archive, wr_long_run *run)
{
    size_t bytes = run->request.alternative_count * sizeof(wr_tally);

    wr_serialize_count(archive, "trials", &run->trials);
    wr_serialize_words(archive, "scores", run->scores, bytes);
    wr_serialize_words(archive, "lags", run->lags, bytes);
}
