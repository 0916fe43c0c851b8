#include "planner/compare/study.h"

#include "base/job/threads.h"
#include "maps/scenario/fingerprint.h"

static void describe(wr_archive archive, void *state)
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
    WR_TRY(wr_check_resources(o->budget_s, o->spent_s, o->threads, error));
    WR_TRY(wr_parse_work(o->work, &s->work, error));
    WR_TRY(wr_check_competitors(o, error));
    if (o->repeats > WR_MOST_TRIALS || o->truth_trials > WR_MOST_TRIALS) {
        return wr_reject(error,
                         "the repeats, and the trials of the long run, must be at most 10^15");
    }

    s->comparison->assumed_repeats = o->repeats == 0;
    o->repeats = o->repeats > 0 ? o->repeats : WR_USUAL_REPEATS;
    o->threads = wr_settle_threads(wr_threads_of_rank(o->cluster, o->threads));
    s->work.total = wr_fewer(s->work.total, s->work.selection);
    return true;
}

bool wr_set_up_study(wr_study *study, wr_error *error)
{
    const wr_compare_options *given = &study->given;
    wr_runner *runner = &study->runner;
    wr_comparison *c = study->comparison = calloc(1, sizeof *c);

    WR_TRY_MEMORY(c, error);
    wr_runner_start(runner, &wr_comparing_job, study, wr_now() - given->spent_s, given->budget_s);
    WR_TRY(settle_options(study, error));
    WR_TRY(wr_open_checkpoint(runner, given->checkpoint, given->checkpoint_every_s, error));
    if (study->scenario) {
        WR_TRY(
            wr_problem_of_routes(&study->problem, study->scenario, &study->work, runner, c, error));
    } else {
        WR_TRY(wr_make_synthetic_problem(&study->problem, c, error));
    }
    WR_TRY(wr_make_competitors(&study->problem, c, &study->competitors, error));

    c->options.methods = c->options.budgets = c->options.work = c->options.checkpoint = NULL;
    c->options.cluster = NULL;
    WR_TRY_MEMORY(wr_arena_new(&c->arena, c->showings, study->competitors.count), error);
    WR_TRY_MEMORY(wr_new(study->records, study->competitors.count), error);
    return wr_restore(runner, serialize_records, study, error);
}

void wr_study_free(wr_study *study)
{
    if (study->problem.release) {
        study->problem.release(&study->problem);
    }
    wr_arena_free(&study->problem.arena);
    wr_runner_free(&study->runner);
    free(study->competitors.items);
    free(study->records);
    free(study->attempts.items);
}

static bool report(void *job)
{
    const wr_study *study = job;
    const wr_comparison *c = study->comparison;

    return !c->options.on_progress ||
           c->options.on_progress(c->repeats, c->options.repeats, wr_seconds_spent(&study->runner),
                                  c->options.context);
}

/* Cancelling cuts the search and the long run short, and a resumed run must have them whole. */
static bool can_save(const void *job)
{
    const wr_study *study = job;

    return !wr_is_cancelled(&study->runner) || study->comparison->repeats > 0;
}

static bool open_on_worker(void *job, const wr_scenario *scenario, int threads, json_t *spec,
                           wr_error *error)
{
    wr_study *study = job;

    study->scenario = scenario;
    study->given = wr_default_compare_options();
    study->given.threads = threads;
    WR_TRY(wr_read_spec(&study->runner, &wr_comparing_job, study, spec, error));
    return wr_set_up_study(study, error);
}

static void free_on_worker(void *job)
{
    wr_study *study = job;

    wr_study_free(study);
    wr_comparison_free(study->comparison);
    free(study);
}

const wr_job_type wr_comparing_job = {
    .step = wr_run_repeats,
    .report = report,
    .describe = describe,
    .serialize = wr_serialize_study,
    .can_save = can_save,
    .name = "compare",
    .size = sizeof(wr_study),
    .open = open_on_worker,
    .free = free_on_worker,
    .batches = {{&wr_attempt_batch, 0}},
};
