#include "planner/compare/study.h"

#include "base/job/clock.h"
#include "maps/scenario/fingerprint.h"

void wr_serialize_study_options(wr_archive archive, void *state)
{
    wr_study *study = state;
    wr_compare_options *o = &study->given;

    wr_serialize_text(archive, "command", &(const char *){"compare"});
    wr_serialize_fingerprint(archive, study->scenario);
    wr_serialize_text(archive, "methods", &o->methods);
    wr_serialize_text(archive, "budgets", &o->budgets);
    wr_serialize_flag(archive, "independent", &o->independent);
    wr_serialize_number(archive, "confidence", &o->confidence);
    wr_serialize_number(archive, "indifference", &o->indifference);
    wr_serialize_count(archive, "first_stage", &o->first_stage);
    wr_serialize_count(archive, "repeats", &o->repeats);
    wr_serialize_count(archive, "seed", &o->seed);
    wr_serialize_text(archive, "work", &o->work);

    wr_serialize_count(archive, "alternatives", &o->alternatives);
    wr_serialize_text(archive, "means", &o->means);
    wr_serialize_number(archive, "spacing", &o->spacing);
    wr_serialize_text(archive, "noise", &o->noise);
    wr_serialize_number(archive, "deviation", &o->deviation);
    wr_serialize_number(archive, "variance_ratio", &o->variance_ratio);
    wr_serialize_number(archive, "loss", &o->loss);
    wr_serialize_number(archive, "correlation", &o->correlation);

    wr_serialize_flag(archive, "drawn_only", &o->drawn_only);
    wr_serialize_flag(archive, "draw_losses", &o->draw_losses);
    wr_serialize_count(archive, "truth_trials", &o->truth_trials);
}

static void serialize_records(wr_archive archive, void *state)
{
    wr_study *study = state;
    wr_comparison *comparison = study->comparison;

    wr_serialize_count(archive, "repeats", &comparison->repeats);
    if (comparison->repeats == 0) {
        return;
    }
    wr_serialize_count(archive, "trials", &comparison->trials);
    wr_serialize_count(archive, "wanted", &comparison->options.repeats);
    for (size_t i = 0; i < study->competitors.count; i++) {
        wr_archive item = wr_list_item(archive, "competitors", i);

        wr_serialize_count(item, "wanted", &study->competitors.items[i].repeats);
        wr_serialize_words(item, "record", &study->records[i], sizeof(wr_record));
    }
    study->watch.done = comparison->repeats;
}

void wr_serialize_study(wr_archive archive, void *state)
{
    wr_study *study = state;

    if (study->problem.serialize) {
        study->problem.serialize(archive, study->problem.state);
    }
    serialize_records(archive, study);
}

static bool settle_options(wr_study *s, wr_error *error)
{
    wr_compare_options *o = &s->comparison->options;

    *o = s->given;
    if (!wr_check_resources(o->budget_s, o->spent_s, o->threads, error) ||
        !wr_parse_work(o->work, &s->work, error) || !wr_check_competitors(o, error)) {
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
    s->watch.serializer = wr_serialize_study;
    s->watch.study = s;
    return !o->checkpoint ||
           wr_checkpoint_open(&s->watch.checkpoint, o->checkpoint, o->checkpoint_every_s,
                              wr_serialize_study_options, s, error);
}

bool wr_set_up_study(wr_study *study, wr_error *error)
{
    wr_comparison *c = study->comparison = calloc(1, sizeof *c);

    if (!(c || wr_out_of_memory(error)) || !settle_options(study, error) ||
        !(study->scenario ? wr_problem_of_routes(&study->problem, study->scenario, &study->work,
                                                 &study->watch, c, error)
                          : wr_make_synthetic_problem(&study->problem, c, error)) ||
        !wr_make_competitors(&study->problem, c, &study->competitors, error)) {
        return false;
    }

    c->options.methods = c->options.budgets = c->options.work = c->options.checkpoint = NULL;
    c->options.cluster = NULL;
    c->showings = wr_arena_allocate(&c->arena, study->competitors.count, sizeof(wr_showing));
    study->records = wr_allocate(study->competitors.count, sizeof *study->records);
    return ((study->records && c->showings) || wr_out_of_memory(error)) &&
           wr_checkpoint_restore(&study->watch.checkpoint, serialize_records, study, error);
}

void wr_study_free(wr_study *study)
{
    if (study->problem.release) {
        study->problem.release(&study->problem);
    }
    wr_arena_free(&study->problem.arena);
    wr_checkpoint_free(&study->watch.checkpoint);
    free(study->competitors.items);
    free(study->records);
    free(study->attempts.items);
}
