#include "planner/compare/long_run.h"

/* The share of a time budget by which it must have ended. */
#define TRUTH_SHARE 0.5

/* A lead of fewer standard errors than this might be the long run's own luck. */
#define DOUBTFUL_ERRORS 3

bool wr_long_run_init(wr_long_run *run, const wr_settings *settings,
                      const wr_course *const *courses, size_t count, uint64_t trials)
{
    *run = (wr_long_run){
        .request = {.alternatives = wr_allocate(count, sizeof(size_t)), .alternative_count = count},
        .trials = trials,
        .scores = wr_allocate(count, sizeof(wr_tally)),
        .lags = wr_allocate(count, sizeof(wr_tally)),
    };
    for (size_t a = 0; run->request.alternatives && a < count; a++) {
        run->request.alternatives[a] = a;
    }
    return wr_replicator_init(&run->replicator, settings, courses, count) &&
           run->request.alternatives && run->scores && run->lags;
}

void wr_long_run_free(wr_long_run *run)
{
    wr_replicator_free(&run->replicator);
    free(run->request.alternatives);
    free(run->scores);
    free(run->lags);
}

wr_scores wr_run_briefly(wr_replicator *replicator, wr_request request, uint64_t count)
{
    static const wr_deadline never = {INFINITY, NULL};

    request.count = count;
    request.work = 0;
    for (size_t i = 0; i < request.alternative_count; i++) {
        request.work += replicator->courses[request.alternatives[i]]->work;
    }
    return wr_replicate(replicator, &request,
                        wr_fewer(count, wr_replicator_batch(replicator, &request)), &never);
}

/* Tallies a batch of each route's scores less those of `base`, or as they are if that is no route.
 */
static bool tally_batch(wr_long_run *run, wr_tally *tallies, uint64_t trials, size_t base,
                        wr_error *error)
{
    wr_request *request = &run->request;

    request->first = tallies[0].count;

    wr_scores told = wr_run_briefly(&run->replicator, *request, trials - request->first);
    const double *others =
        base < request->alternative_count ? told.scores + base * told.stride : NULL;
    const wr_error *fault = wr_replicator_fault(&run->replicator);

    for (size_t a = 0; a < request->alternative_count; a++) {
        wr_tally_add(&tallies[a], told.scores + a * told.stride, others, told.count);
    }
    return !fault || wr_fail(error, fault->status, "%s", fault->message);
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
bool wr_make_long_run(wr_long_run *run, wr_watch *watch, wr_error *error)
{
    bool ok = true;

    while (ok && run->scores[0].count < run->trials) {
        ok = tally_batch(run, run->scores, run->trials, SIZE_MAX, error);
        run->trials = wr_must_stop(watch, TRUTH_SHARE) ? run->scores[0].count : run->trials;
        ok = ok && wr_mark_progress(watch, false, error);
    }

    uint64_t again = wr_fewer(run->trials, run->trials / 16 + WR_BLOCK);
    while (ok && run->lags[0].count < again) {
        ok = tally_batch(run, run->lags, again, best_route(run), error) &&
             wr_mark_progress(watch, false, error);
    }
    return ok;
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
