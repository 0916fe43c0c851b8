/* Sharing the attempts of a few repeats among threads and ranks. */
#include "base/job/clock.h"
#include "planner/compare/study.h"

#include <omp.h>

/* How many repeats each competitor is to have follows it. A reply is that rank's attempts. */
typedef struct order {
    uint64_t first;
    size_t repeats;
    double seconds_left;
} order;

/* The attempts are dealt competitor by competitor, so that no rank gets all of a slow one's. */
static size_t place_of(const wr_study *s, const order *o, size_t dealt)
{
    return dealt % o->repeats * s->competitors.count + dealt / o->repeats;
}

static void make_own_attempts(wr_study *s, const order *o, wr_rank rank)
{
    size_t width = s->competitors.count;

#pragma omp parallel for num_threads(s->comparison->options.threads) schedule(dynamic)
    for (size_t i = 0; i < o->repeats * width; i++) {
        const wr_competitor *competitor = &s->competitors.items[i % width];
        uint64_t repeat = o->first + i / width;
        wr_attempt *attempt = &s->attempts.items[i];
        bool is_own = (i % width * o->repeats + i / width) % rank.size == rank.rank;

        *attempt = (wr_attempt){.is_complete = repeat >= competitor->repeats};
        if (is_own && !attempt->is_complete && !wr_must_stop(&s->watch, 1)) {
            *attempt =
                wr_make_attempt(&s->problem, competitor, repeat, omp_get_thread_num(), &s->watch);
        }
    }
}

static bool ask_workers(const wr_study *s, const order *o, wr_error *error)
{
    wr_text request = {0};

    wr_put(&request, o, sizeof *o);
    for (size_t i = 0; i < s->competitors.count; i++) {
        wr_put(&request, &s->competitors.items[i].repeats, sizeof(uint64_t));
    }

    bool ok = wr_ask_workers(&s->workers, &request, error);
    free(request.items);
    return ok;
}

bool wr_run_repeats(wr_study *study, size_t repeats, wr_error *error)
{
    size_t ranks = wr_worker_group_size(&study->workers);
    size_t count = repeats * study->competitors.count;
    order o = {study->comparison->repeats, repeats,
               study->watch.began + study->comparison->options.budget_s - wr_now()};

    if (!(wr_reserve(&study->attempts, count) || wr_out_of_memory(error)) ||
        (ranks > 1 && !ask_workers(study, &o, error))) {
        return false;
    }
    make_own_attempts(study, &o, (wr_rank){0, ranks});
    if (!wr_collect(&study->workers, error)) {
        return false;
    }

    for (size_t rank = 1; rank < ranks; rank++) {
        wr_reader reply = wr_reply_of(&study->workers, rank);

        for (size_t dealt = rank; dealt < count; dealt += ranks) {
            wr_take(&reply, &study->attempts.items[place_of(study, &o, dealt)], sizeof(wr_attempt));
        }
    }
    return true;
}

/* The other ranks take the study up as if from a checkpoint. */
static bool open_service(void **state, const wr_scenario *scenario, int threads, json_t *job_spec,
                         wr_error *error)
{
    wr_study *s = *state = calloc(1, sizeof *s);

    if (!s) {
        return wr_out_of_memory(error);
    }
    s->scenario = scenario;
    s->given = wr_default_compare_options();
    s->given.threads = threads;
    s->watch.checkpoint = wr_checkpoint_in(job_spec);
    return wr_read_archive(wr_serialize_study_options, s, job_spec, error) &&
           wr_set_up_study(s, error);
}

static bool answer(void *state, wr_rank rank, wr_reader request, wr_text *reply, wr_error *error)
{
    wr_study *s = state;
    order o;

    wr_take(&request, &o, sizeof o);
    for (size_t i = 0; i < s->competitors.count; i++) {
        wr_take(&request, &s->competitors.items[i].repeats, sizeof(uint64_t));
    }
    s->watch.began = wr_now();
    s->comparison->options.budget_s = o.seconds_left;

    size_t count = o.repeats * s->competitors.count;
    if (!wr_reserve(&s->attempts, count)) {
        return wr_out_of_memory(error);
    }
    make_own_attempts(s, &o, rank);
    for (size_t dealt = rank.rank; dealt < count; dealt += rank.size) {
        wr_put(reply, &s->attempts.items[place_of(s, &o, dealt)], sizeof(wr_attempt));
    }
    return true;
}

static void close_service(void *state)
{
    wr_study *s = state;

    if (s) {
        wr_study_free(s);
        wr_comparison_free(s->comparison);
        free(s);
    }
}

const wr_service wr_comparing_service = {open_service, answer, close_service};
