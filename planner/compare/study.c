#include "planner/compare/study.h"

#include "base/job/clock.h"
#include "maps/scenario/fingerprint.h"

void wr_keep_study_options(wr_ledger ledger, void *state)
{
    wr_study *study = state;
    wr_compare_options *o = &study->given;

    wr_keep_text(ledger, "command", &(const char *){"compare"});
    wr_keep_fingerprint(ledger, study->scenario);
    wr_keep_text(ledger, "methods", &o->methods);
    wr_keep_text(ledger, "budgets", &o->budgets);
    wr_keep_flag(ledger, "independent", &o->independent);
    wr_keep_number(ledger, "confidence", &o->confidence);
    wr_keep_number(ledger, "indifference", &o->indifference);
    wr_keep_count(ledger, "first_stage", &o->first_stage);
    wr_keep_count(ledger, "repeats", &o->repeats);
    wr_keep_count(ledger, "seed", &o->seed);
    wr_keep_text(ledger, "work", &o->work);

    wr_keep_count(ledger, "alternatives", &o->alternatives);
    wr_keep_text(ledger, "means", &o->means);
    wr_keep_number(ledger, "spacing", &o->spacing);
    wr_keep_text(ledger, "noise", &o->noise);
    wr_keep_number(ledger, "deviation", &o->deviation);
    wr_keep_number(ledger, "variance_ratio", &o->variance_ratio);
    wr_keep_number(ledger, "loss", &o->loss);
    wr_keep_number(ledger, "correlation", &o->correlation);

    wr_keep_flag(ledger, "drawn_only", &o->drawn_only);
    wr_keep_flag(ledger, "draw_losses", &o->draw_losses);
    wr_keep_count(ledger, "truth_trials", &o->truth_trials);
}

static void keep_records(wr_ledger ledger, void *state)
{
    wr_study *study = state;
    wr_comparison *comparison = study->comparison;

    wr_keep_count(ledger, "repeats", &comparison->repeats);
    if (comparison->repeats == 0) {
        return;
    }
    wr_keep_count(ledger, "trials", &comparison->trials);
    wr_keep_count(ledger, "wanted", &comparison->options.repeats);
    for (size_t i = 0; i < study->lineup.count; i++) {
        wr_ledger item = wr_list_item(ledger, "competitors", i);

        wr_keep_count(item, "wanted", &study->lineup.items[i].repeats);
        wr_keep_words(item, "record", &study->records[i], sizeof(wr_record));
    }
    study->watch.done = comparison->repeats;
}

void wr_keep_study(wr_ledger ledger, void *state)
{
    wr_study *study = state;

    if (study->problem.keep) {
        study->problem.keep(ledger, study->problem.state);
    }
    keep_records(ledger, study);
}

static bool settle_options(wr_study *s, wr_error *error)
{
    wr_compare_options *o = &s->comparison->options;

    *o = s->given;
    if (!wr_check_resources(o->budget_s, o->spent_s, o->threads, error) ||
        !wr_parse_work(o->work, &s->work, error) || !wr_check_lineup(o, error)) {
        return false;
    }
    if (o->repeats > WR_MOST_TRIALS || o->truth_trials > WR_MOST_TRIALS) {
        return wr_reject(error,
                         "the repeats, and the trials of the long run, must be at most 10^15");
    }

    s->comparison->assumed_repeats = o->repeats == 0;
    o->repeats = o->repeats > 0 ? o->repeats : WR_USUAL_REPEATS;
    o->threads = wr_settle_threads(wr_threads_of_rank(o->cluster, o->threads));
    s->work.total = wr_fewer(s->work.total, s->work.selection);

    atomic_flag_clear(&s->watch.is_reporting);
    s->watch.options = o;
    s->watch.began = wr_now() - o->spent_s;
    s->watch.keeper = wr_keep_study;
    s->watch.study = s;
    return !o->checkpoint ||
           wr_checkpoint_open(&s->watch.checkpoint, o->checkpoint, o->checkpoint_every_s,
                              wr_keep_study_options, s, error);
}

bool wr_set_up_study(wr_study *study, wr_error *error)
{
    wr_comparison *c = study->comparison = calloc(1, sizeof *c);

    if (!(c || wr_out_of_memory(error)) || !settle_options(study, error) ||
        !(study->scenario ? wr_problem_of_routes(&study->problem, study->scenario, &study->work,
                                                 &study->watch, c, error)
                          : wr_invent_problem(&study->problem, c, error)) ||
        !wr_make_lineup(&study->problem, c, &study->lineup, error)) {
        return false;
    }

    c->options.methods = c->options.budgets = c->options.work = c->options.checkpoint = NULL;
    c->options.cluster = NULL;
    c->showings = wr_arena_allocate(&c->arena, study->lineup.count, sizeof(wr_showing));
    study->records = wr_allocate(study->lineup.count, sizeof *study->records);
    return ((study->records && c->showings) || wr_out_of_memory(error)) &&
           wr_checkpoint_restore(&study->watch.checkpoint, keep_records, study, error);
}

void wr_study_free(wr_study *study)
{
    if (study->problem.release) {
        study->problem.release(&study->problem);
    }
    wr_arena_free(&study->problem.arena);
    wr_checkpoint_free(&study->watch.checkpoint);
    free(study->lineup.items);
    free(study->records);
    free(study->attempts.items);
}
