#include "planner/trials/shared_trials.h"

/* About a fifth of a millisecond. */
#define LEAST_SHARED_WORK 2000

/* The alternatives follow it. A reply is the number of worlds finished, the scores, and the
 * arrivals. */
typedef struct order {
    uint64_t first;
    uint64_t count;
    uint64_t work;
    uint64_t alternative_count;
    uint64_t independent;
    double pursuit_step;
    double seconds_left;
} order;

bool wr_is_worth_sharing(const wr_replicator *replicator, const wr_request *stretch)
{
    return wr_worker_group_size(&replicator->settings->workers) > 1 &&
           stretch->count > WR_WIDEST_LANES &&
           stretch->count * stretch->work >=
               LEAST_SHARED_WORK * (uint64_t)replicator->settings->options.threads;
}

static wr_request slice_for(wr_rank rank, wr_request stretch)
{
    size_t width = wr_in_whole_vectors((stretch.count + rank.size - 1) / rank.size);
    size_t before = wr_fewer(rank.rank * width, stretch.count);

    stretch.first += before;
    stretch.count = wr_fewer(width, stretch.count - before);
    return stretch;
}

/* Returns how many of the slice's worlds were finished. */
static size_t take_slice(wr_replicator *replicator, const wr_request *slice, size_t column,
                         wr_reader reply)
{
    double *tables[] = {replicator->scores, replicator->arrivals};
    size_t finished = 0;

    wr_take(&reply, &finished, sizeof finished);
    for (size_t t = 0; t < WR_COUNT(tables); t++) {
        for (size_t row = 0; row < slice->alternative_count; row++) {
            wr_take(&reply, &tables[t][row * replicator->stride + column],
                    finished * sizeof(double));
        }
    }
    return finished;
}

size_t wr_share_stretch(wr_replicator *replicator, const wr_request *stretch,
                        const wr_deadline *deadline)
{
    const wr_worker_group *workers = &replicator->settings->workers;
    wr_rank rank = {0, wr_worker_group_size(workers)};
    wr_text request = {0};
    wr_request_kind request_kind = WR_RUN_TRIALS;
    order o = {stretch->first,
               stretch->count,
               stretch->work,
               stretch->alternative_count,
               stretch->independent,
               replicator->pursuit_step,
               wr_seconds_left(deadline)};

    wr_put(&request, &request_kind, sizeof request_kind);
    wr_put(&request, &o, sizeof o);
    wr_put(&request, stretch->alternatives, stretch->alternative_count * sizeof(size_t));

    bool ok = wr_ask_workers(workers, &request, &replicator->fault);
    wr_request slice = slice_for(rank, *stretch);
    size_t finished = ok ? wr_run_stretch(replicator, &slice, replicator->stride, deadline) : 0;

    free(request.items);
    if (!ok || !wr_collect(workers, &replicator->fault)) {
        return 0;
    }
    for (rank.rank = 1; rank.rank < rank.size; rank.rank++) {
        slice = slice_for(rank, *stretch);
        if (slice.first == stretch->first + finished) {
            finished += take_slice(replicator, &slice, finished, wr_reply_of(workers, rank.rank));
        }
    }
    return finished;
}

bool wr_answer_stretch(wr_replicator *replicator, wr_rank rank, wr_reader request, wr_text *reply,
                       wr_error *error)
{
    size_t *alternatives = replicator->held.alternatives;
    order o;

    wr_take(&request, &o, sizeof o);
    wr_take(&request, alternatives, o.alternative_count * sizeof(size_t));

    wr_deadline deadline = {wr_now() + o.seconds_left, NULL};
    wr_request slice = slice_for(rank, (wr_request){alternatives, o.alternative_count, o.first,
                                                    o.count, o.work, o.independent});
    if (!wr_replicator_make_room(replicator, slice.alternative_count * slice.count)) {
        return wr_out_of_memory(error);
    }

    replicator->pursuit_step = o.pursuit_step;
    size_t finished = wr_run_stretch(replicator, &slice, slice.count, &deadline);
    const double *tables[] = {replicator->scores, replicator->arrivals};
    const wr_error *fault = wr_replicator_fault(replicator);

    wr_put(reply, &finished, sizeof finished);
    for (size_t t = 0; t < WR_COUNT(tables); t++) {
        for (size_t row = 0; row < slice.alternative_count; row++) {
            wr_put(reply, &tables[t][row * slice.count], finished * sizeof(double));
        }
    }
    return !fault || wr_fail(error, fault->status, "%s", fault->message);
}
