/* A planner in an archive. */
#include "maps/scenario/fingerprint.h"
#include "planner/plan/planner.h"

#include <string.h>

void wr_serialize_plan_spec(wr_archive archive, void *spec)
{
    static const char *const commands[] = {
        [WR_JOB_PLAN] = "plan", [WR_JOB_SIMULATE] = "simulate", [WR_JOB_ROUTES] = "routes"};
    const wr_scenario *scenario = ((wr_plan_spec *)spec)->scenario;
    wr_plan_options *options = &((wr_plan_spec *)spec)->options;
    const char *command = commands[options->job];

    wr_serialize_text(archive, "command", &command);
    for (size_t job = 0; command && job < WR_COUNT(commands); job++) {
        options->job = strcmp(command, commands[job]) == 0 ? (wr_job)job : options->job;
    }

    wr_serialize_fingerprint(archive, scenario);
    wr_serialize_flag(archive, "drawn_only", &options->drawn_only);
    wr_serialize_flag(archive, "independent", &options->independent);
    wr_serialize_flag(archive, "draw_losses", &options->draw_losses);
    wr_serialize_flag(archive, "quasi_random", &options->quasi_random);
    wr_serialize_count(archive, "trials", &options->trials);
    wr_serialize_count(archive, "seed", &options->seed);
    wr_serialize_text(archive, "method", &options->method);
    wr_serialize_number(archive, "confidence", &options->confidence);
    wr_serialize_number(archive, "indifference", &options->indifference);
    wr_serialize_count(archive, "first_stage", &options->first_stage);
    wr_serialize_text(archive, "work", &options->work);
    wr_serialize_text(archive, "criterion", &options->criterion);
    wr_serialize_number(archive, "tail", &options->tail);
    wr_serialize_number(archive, "max_loss", &options->max_loss);
    wr_serialize_number(archive, "pursuit_step", &options->pursuit_step);
}

void wr_serialize_planner(wr_archive archive, void *state)
{
    wr_planner *planner = state;
    bool has_selection_run = planner->has_selection_run;

    wr_serialize_search(wr_section(archive, "search"), &planner->search);
    wr_serialize_flag(archive, "has_contest", &has_selection_run);
    if (archive.is_reading && has_selection_run && wr_archive_ok(archive) &&
        wr_archive_allocated(archive, wr_close_search(planner)) &&
        wr_archive_expects(archive, planner->has_selection_run, "has_contest")) {
        wr_send_candidates(planner, archive.fault);
    }
    if (has_selection_run && wr_archive_ok(archive)) {
        wr_serialize_selection_run(wr_section(archive, "contest"), &planner->selection_run);
    }
}
