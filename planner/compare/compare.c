/* The public face of a comparison. */
#include "base/options.h"
#include "planner/compare/study.h"

#include <math.h>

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

static bool sum_up(wr_study *s, wr_error *error)
{
    wr_comparison *c = s->comparison;

    if (c->repeats == 0) {
        return wr_fail(error, WR_FAILED, "not one repeat was finished %s",
                       c->stop == WR_STOP_CANCELLED
                           ? "before the interruption"
                           : "within the budget, which is for the whole comparison; --budgets "
                             "limits each selection");
    }

    c->showing_count = s->competitors.count;
    for (size_t i = 0; i < c->showing_count; i++) {
        c->showings[i] = wr_sum_up(&s->records[i], &s->competitors.items[i]);
    }
    c->seconds = wr_seconds_spent(&s->runner);
    return true;
}

static bool compare(wr_study *s, const wr_compare_options *options, wr_error *error)
{
    WR_TRY(wr_adopt_options(&s->given, sizeof s->given, options, error));
    WR_TRY(wr_set_up_study(s, error));
    WR_TRY(wr_save(&s->runner, error));
    WR_TRY(wr_start_workers(&s->runner, s->given.cluster, wr_serialize_study, error));
    WR_TRY(wr_collect(&s->runner.workers, error));
    WR_TRY(wr_run_job(&s->runner, error));
    return sum_up(s, error);
}

wr_status wr_compare(const wr_scenario *scenario, const wr_compare_options *options,
                     wr_comparison **comparison, wr_error *error)
{
    wr_study s = {.scenario = scenario, .given = wr_default_compare_options()};
    wr_error cause;
    bool ok = compare(&s, options, &cause);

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
