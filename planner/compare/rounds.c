/* A step of a comparison: the attempts of a few repeats, shared among threads and ranks. */
#include "planner/compare/study.h"

#define ROUND_S 0.1

/* Where no number of repeats is given, each competitor gets about this much: a few seconds. */
#define USUAL_WORK 5e7

enum {
    LEAST_USUAL_REPEATS = 10,
    MOST_IN_A_ROUND = 256, /* of repeats, unless there are more cores */
};

static wr_batch_shape shape(const void *batch, size_t rank_count)
{
    const wr_study *s = batch;

    (void)rank_count;
    return (wr_batch_shape){s->attempts.count, s->comparison->options.threads, 1, 1};
}

static wr_item_status run_attempt(void *batch, const wr_item *item, wr_error *error)
{
    wr_study *s = batch;
    const wr_competitor *competitor = &s->competitors.items[item->index % s->competitors.count];
    uint64_t repeat = s->first_repeat + item->index / s->competitors.count;
    wr_attempt *attempt = &s->attempts.items[item->index];

    *attempt = (wr_attempt){0};
    if (repeat >= competitor->repeats) {
        return WR_ITEM_DONE;
    }
    return wr_make_attempt(&s->problem, competitor, repeat, item, &s->runner, attempt, error);
}

static void transfer_input(wr_packet *packet, void *batch)
{
    wr_study *s = batch;
    size_t count = s->attempts.count;

    wr_transfer(packet, &s->first_repeat);
    for (size_t i = 0; i < s->competitors.count; i++) {
        wr_transfer(packet, &s->competitors.items[i].repeats);
    }
    wr_transfer(packet, &count);
    if (wr_packet_allocated(packet, wr_reserve(&s->attempts, count))) {
        s->attempts.count = count;
    }
}

static void transfer_result(wr_packet *packet, void *batch, size_t index)
{
    wr_transfer(packet, &((wr_study *)batch)->attempts.items[index]);
}

const wr_batch_type wr_attempt_batch = {shape,          run_attempt,     "attempts",
                                        transfer_input, transfer_result, NULL};

/* Gives each competitor a round number of repeats, going by the work of its first few. */
static void allot_repeats(wr_study *s)
{
    static const uint64_t choices[] = {WR_USUAL_REPEATS,   500, 200, 100, 50, 20,
                                       LEAST_USUAL_REPEATS};
    uint64_t *most = &s->comparison->options.repeats;

    *most = 0;
    for (size_t i = 0; i < s->competitors.count; i++) {
        double affordable = USUAL_WORK / (s->records[i].trials.mean * s->problem.trial_work);
        size_t choice = 0;

        while (choice + 1 < WR_COUNT(choices) && (double)choices[choice] > affordable) {
            choice++;
        }
        s->competitors.items[i].repeats = choices[choice];
        *most = choices[choice] > *most ? choices[choice] : *most;
    }
}

/* False, and it does not count, if it does not fit the work. */
static bool count_repeat(wr_study *s, const wr_attempt *attempts)
{
    wr_comparison *comparison = s->comparison;
    uint64_t trials = comparison->trials;

    for (size_t i = 0; i < s->competitors.count; i++) {
        trials += attempts[i].trials;
    }
    if (trials > s->work.total) {
        return false;
    }

    for (size_t i = 0; i < s->competitors.count; i++) {
        if (comparison->repeats < s->competitors.items[i].repeats) {
            wr_record_attempt(&s->records[i], &attempts[i], comparison->options.indifference);
        }
    }
    comparison->trials = trials;
    comparison->repeats++;
    return true;
}

/* Sets the comparison's `stop` if some repeat does not count. */
static bool run_round(wr_study *s, size_t repeats, wr_error *error)
{
    wr_comparison *c = s->comparison;
    size_t width = s->competitors.count;
    size_t finished = 0;

    WR_TRY_MEMORY(wr_reserve(&s->attempts, repeats * width), error);
    s->attempts.count = repeats * width;
    s->first_repeat = c->repeats;
    WR_TRY(wr_parallel_map(&wr_attempt_batch, s, &s->runner.workers, &s->runner.deadline, &finished,
                           error));

    for (size_t i = 0; i < repeats && c->stop == WR_STOP_FINISHED; i++) {
        if ((i + 1) * width > finished) {
            c->stop = wr_cause_of_halt(&s->runner);
        } else if (!count_repeat(s, &s->attempts.items[i * width])) {
            c->stop = WR_STOP_WORK;
        }
    }
    return true;
}

bool wr_run_repeats(void *study, wr_error *error)
{
    wr_study *s = study;
    wr_comparison *c = s->comparison;
    size_t cores = (size_t)c->options.threads * wr_rank_count(&s->runner.workers);
    bool is_pilot = c->assumed_repeats && c->repeats < LEAST_USUAL_REPEATS;
    uint64_t wanted = is_pilot ? LEAST_USUAL_REPEATS : c->options.repeats;
    double began = wr_now();

    s->round_size = s->round_size > cores ? s->round_size : cores;
    WR_TRY(run_round(s, wr_fewer(s->round_size, wanted - wr_fewer(c->repeats, wanted)), error));
    if (is_pilot && c->repeats == LEAST_USUAL_REPEATS) {
        allot_repeats(s);
    }
    if (wr_now() - began < ROUND_S) {
        s->round_size = wr_fewer(2 * s->round_size, MOST_IN_A_ROUND);
    }
    s->runner.is_done = c->stop != WR_STOP_FINISHED || c->repeats >= c->options.repeats;
    return true;
}
