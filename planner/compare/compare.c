/* Running a comparison. Threads and ranks share the attempts of a few repeats at a time. Those
 * count in the order of the repeats, and only whole, so nobody's pace shows in the figures. */
#include "base/job/clock.h"
#include "base/options.h"
#include "planner/compare/study.h"

#include <math.h>

#define ROUND_S 0.1

/* Where no number of repeats is given, each competitor gets about this much: a few seconds. */
#define USUAL_WORK 5e7

enum {

    LEAST_USUAL_REPEATS = 10,
    MOST_IN_A_ROUND = 256, /* of repeats, unless there are more cores */
};

void wr_compare_options_init(wr_compare_options *options, size_t size)
{
    wr_compare_options defaults = {
        .size = size,
        .confidence = 0.95,
        .indifference = NAN,
        .first_stage = 20,

        .seed = 1,
        .alternatives = 10,
        .spacing = NAN,
        .deviation = 1,
        .variance_ratio = 1,
        .loss = 0.01,
        .correlation = 0.5,
        .budget_s = INFINITY,
        .checkpoint_every_s = WR_USUAL_CHECKPOINT_S,
    };

    wr_give_defaults(options, size, &defaults, sizeof defaults);
}

/* A round number, going by the work of the first few. */
static void ration_repeats(wr_study *s)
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

/* Sets the comparison's `stop` instead, if the repeat is not whole or does not fit the work. */
static void count_repeat(wr_study *s, const wr_attempt *attempts)
{
    wr_comparison *comparison = s->comparison;
    uint64_t trials = comparison->trials;

    for (size_t i = 0; i < s->competitors.count; i++) {
        trials += attempts[i].trials;
        if (!attempts[i].is_complete) {
            comparison->stop = attempts[i].out_of_memory ? WR_STOP_FAILURE
                               : s->watch.cancelled      ? WR_STOP_CANCELLED
                                                         : WR_STOP_DEADLINE;
            return;
        }
    }
    if (trials > s->work.total) {
        comparison->stop = WR_STOP_WORK;
        return;
    }

    for (size_t i = 0; i < s->competitors.count; i++) {
        if (comparison->repeats < s->competitors.items[i].repeats) {
            wr_record_attempt(&s->records[i], &attempts[i], comparison->options.indifference);
        }
    }
    comparison->trials = trials;
    s->watch.done = ++comparison->repeats;
}

static void serialize_job_spec(wr_archive archive, void *study)
{
    wr_serialize_study_options(archive, study);
    wr_serialize_study(wr_section(archive, "state"), study);
}

static bool run_rounds(wr_study *s, wr_error *error)
{
    wr_comparison *c = s->comparison;
    bool ok = wr_mark_progress(&s->watch, true, error) &&
              wr_start_workers(&s->workers, s->given.cluster, WR_CALL_COMPARING, serialize_job_spec,
                               s, error) &&
              wr_collect(&s->workers, error);
    size_t round_size = (size_t)c->options.threads * wr_worker_group_size(&s->workers);
    size_t most = round_size > MOST_IN_A_ROUND ? round_size : MOST_IN_A_ROUND;

    while (ok && c->stop == WR_STOP_FINISHED && c->repeats < c->options.repeats) {
        bool is_opening = c->assumed_repeats && c->repeats < LEAST_USUAL_REPEATS;
        size_t repeats = wr_fewer(
            round_size, (is_opening ? LEAST_USUAL_REPEATS : c->options.repeats) - c->repeats);
        double began = wr_now();

        ok = wr_run_repeats(s, repeats, error);
        for (size_t i = 0; ok && i < repeats && c->stop == WR_STOP_FINISHED; i++) {
            count_repeat(s, &s->attempts.items[i * s->competitors.count]);
        }
        if (is_opening && c->repeats == LEAST_USUAL_REPEATS) {
            ration_repeats(s);
        }
        round_size = wr_now() - began < ROUND_S ? wr_fewer(2 * round_size, most) : round_size;
        ok = ok && wr_mark_progress(&s->watch, false, error);
    }
    return ok && wr_mark_progress(&s->watch, true, error);
}

static bool sum_up(wr_study *s, wr_error *error)
{
    wr_comparison *c = s->comparison;

    if (c->stop == WR_STOP_FAILURE) {
        return wr_out_of_memory(error);
    }
    if (c->repeats == 0) {
        return wr_fail(error, WR_FAILED, "not one repeat was finished %s",
                       c->stop == WR_STOP_CANCELLED
                           ? "before the interruption"
                           : "within the budget, which is for the whole comparison; --budgets "
                             "limits each selection");
    }

    for (; c->showing_count < s->competitors.count; c->showing_count++) {
        c->showings[c->showing_count] =
            wr_sum_up(&s->records[c->showing_count], &s->competitors.items[c->showing_count]);
    }
    c->seconds = wr_now() - s->watch.began;
    return true;
}

wr_status wr_compare(const wr_scenario *scenario, const wr_compare_options *options,
                     wr_comparison **comparison, wr_error *error)
{
    wr_study s = {.scenario = scenario, .given = wr_default_compare_options()};
    wr_error cause;
    bool ok = wr_adopt_options(&s.given, sizeof s.given, options, &cause) &&
              wr_set_up_study(&s, &cause) && run_rounds(&s, &cause) && sum_up(&s, &cause);

    wr_study_free(&s);
    if (!ok) {
        wr_comparison_free(s.comparison);
    }
    *comparison = ok ? s.comparison : NULL;
    return wr_finish(ok, &cause, error);
}

const wr_showing *wr_comparison_showing(const wr_comparison *comparison, size_t index)
{
    return index < comparison->showing_count ? &comparison->showings[index] : NULL;
}

const char *wr_comparison_warning(const wr_comparison *comparison, size_t index)
{
    return wr_sentence_at(&comparison->notes.warnings, index);
}

void wr_comparison_free(wr_comparison *comparison)
{
    if (comparison) {
        wr_notes_free(&comparison->notes);
        wr_arena_free(&comparison->arena);
        free(comparison);
    }
}
