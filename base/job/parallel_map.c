#include "base/job/parallel_map.h"

#include "base/hash.h"

#include <omp.h>

/* One rank's part in a batch. */
typedef struct share {
    const wr_batch_type *type;
    void *batch;
    wr_batch_shape shape;
    size_t rank;
    size_t rank_count;
    const wr_deadline *deadline;

    _Atomic size_t finished; /* none of its items before this one has been left undone */
    size_t failed;           /* the first that failed, or SIZE_MAX */
    wr_error *error;
} share;

/* Groups are dealt in turns of one to each rank. Each turn begins at a random rank, or else one
 * rank could get every item of a slow kind that recurs at even intervals. */
static size_t first_in_turn(size_t turn, size_t rank_count)
{
    return turn == 0 ? 0 : wr_hash_number(0, turn) % rank_count;
}

size_t wr_rank_of_group(size_t group, size_t rank_count)
{
    return (group + first_in_turn(group / rank_count, rank_count)) % rank_count;
}

/* The index of a rank's nth item. In the last turn it may be past the end of the batch. */
static size_t index_of(const share *s, size_t rank, size_t nth)
{
    size_t turn = nth / s->shape.group;
    size_t place = (rank + s->rank_count - first_in_turn(turn, s->rank_count)) % s->rank_count;
    return (turn * s->rank_count + place) * s->shape.group + nth % s->shape.group;
}

static void stop_at(share *s, size_t index, const wr_error *cause)
{
#pragma omp critical(wr_parallel_map)
    {
        if (index < s->finished) {
            s->finished = index;
        }
        if (cause && index < s->failed) {
            s->failed = index;
            *s->error = *cause;
        }
    }
}

/* This rank's items from `first` to `end` - 1. Their indices rise. */
static void run_items(share *s, size_t first, size_t end, int thread)
{
    wr_item item = {0, thread, s->deadline};
    wr_error cause;

    for (size_t nth = first; nth < end; nth++) {
        item.index = s->rank_count == 1 ? nth : index_of(s, s->rank, nth);
        if (item.index >= atomic_load_explicit(&s->finished, memory_order_relaxed)) {
            return;
        }

        wr_item_status status = wr_deadline_passed(item.deadline)
                                    ? WR_ITEM_UNFINISHED
                                    : s->type->run(s->batch, &item, &cause);
        if (status != WR_ITEM_DONE) {
            stop_at(s, item.index, status == WR_ITEM_FAILED ? &cause : NULL);
        }
    }
}

static bool run_share(share *s)
{
    wr_batch_shape *shape = &s->shape;

    *shape =
        s->type->shape ? s->type->shape(s->batch, s->rank_count) : (wr_batch_shape){.threads = 1};
    shape->chunk += shape->chunk == 0;
    shape->group += shape->group == 0;
    assert(shape->threads > 0 && shape->count % shape->group == 0);
    atomic_init(&s->finished, shape->count);
    s->failed = SIZE_MAX;

    size_t turn = s->rank_count * shape->group;
    size_t own =
        s->rank_count == 1 ? shape->count : (shape->count + turn - 1) / turn * shape->group;
    if (shape->threads == 1 || own < 2) {
        run_items(s, 0, own, 0);
    } else {
#pragma omp parallel for num_threads(shape->threads) schedule(dynamic)
        for (size_t first = 0; first < own; first += shape->chunk) {
            run_items(s, first, own - first < shape->chunk ? own : first + shape->chunk,
                      omp_get_thread_num());
        }
    }
    return s->failed == SIZE_MAX;
}

/* Returns how far that rank got. */
static size_t transfer_results(wr_packet *packet, const share *s, size_t rank)
{
    size_t finished = s->finished;

    wr_transfer(packet, &finished);
    for (size_t nth = 0; index_of(s, rank, nth) < finished; nth++) {
        s->type->transfer_result(packet, s->batch, index_of(s, rank, nth));
    }
    return finished;
}

/* The ranks' clocks differ, so a deadline goes as the time that is left. */
static bool send_request(const share *s, const wr_worker_group *workers, wr_error *error)
{
    wr_packet request = {0};
    wr_type_name name = {{0}};
    double seconds_left = wr_seconds_left(s->deadline);

    wr_format(name.text, sizeof name.text, "%s", s->type->name);
    wr_transfer(&request, &name);
    wr_transfer(&request, &seconds_left);
    s->type->transfer_input(&request, s->batch);
    return wr_broadcast(workers, WR_CALL_RUN_ITEMS, &request, error);
}

static bool run_on_ranks(share *s, const wr_worker_group *workers, size_t *finished)
{
    wr_error ignored;

    WR_TRY(send_request(s, workers, s->error));

    /* The round must be completed even if this rank's share fails. */
    bool has_run = run_share(s);
    WR_TRY(wr_collect(workers, has_run ? s->error : &ignored));
    WR_TRY(has_run);

    size_t least = s->finished;
    for (size_t rank = 1; rank < s->rank_count; rank++) {
        wr_packet reply = wr_reply_of(workers, rank);
        size_t reached = transfer_results(&reply, s, rank);

        WR_TRY(wr_check_fault(&reply.fault, s->error));
        least = reached < least ? reached : least;
    }
    *finished = least;
    return true;
}

bool wr_parallel_map(const wr_batch_type *type, void *batch, const wr_worker_group *workers,
                     const wr_deadline *deadline, size_t *finished, wr_error *error)
{
    share s = {.type = type,
               .batch = batch,
               .rank_count = workers ? wr_rank_count(workers) : 1,
               .deadline = deadline,
               .error = error};

    *finished = 0;
    if (s.rank_count > 1) {
        return run_on_ranks(&s, workers, finished);
    }

    bool has_run = run_share(&s);
    *finished = s.finished;
    return has_run;
}

void wr_answer_map(const wr_batch_type *type, void *batch, wr_packet *request, wr_packet *reply)
{
    double seconds_left = 0;

    wr_transfer(request, &seconds_left);

    wr_deadline deadline = {wr_now() + seconds_left, NULL};
    share s = {.type = type,
               .batch = batch,
               .rank = request->rank,
               .rank_count = request->rank_count,
               .deadline = &deadline,
               .error = &reply->fault};

    type->transfer_input(request, batch);
    if (request->fault.status != WR_OK) {
        reply->fault = request->fault;
    } else if (run_share(&s)) {
        transfer_results(reply, &s, s.rank);
    }
    if (type->clear) {
        type->clear(batch);
    }
}

void wr_parallel_for(size_t count, int threads, void (*run)(void *state, size_t index, int thread),
                     void *state)
{
#pragma omp parallel for num_threads(threads)
    for (size_t i = 0; i < count; i++) {
        run(state, i, omp_get_thread_num());
    }
}
