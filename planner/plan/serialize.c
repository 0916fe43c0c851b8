/* A planner's state, for checkpoints and for other ranks. */
#include "maps/scenario/fingerprint.h"
#include "planner/plan/planner.h"

#include <string.h>

void wr_describe_planner(wr_archive archive, void *state)
{
    static const char *const commands[] = {
        [WR_JOB_PLAN] = "plan", [WR_JOB_SIMULATE] = "simulate", [WR_JOB_ROUTES] = "routes"};
    wr_planner *planner = state;
    wr_plan_options *options = &planner->given;
    const char *command = commands[options->job];

    wr_serialize_text(archive, "command", &command);
    for (size_t job = 0; command && job < WR_COUNT(commands); job++) {
        options->job = strcmp(command, commands[job]) == 0 ? (wr_job)job : options->job;
    }

    wr_serialize_fingerprint(archive, planner->scenario);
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
    if (!has_selection_run || !wr_archive_ok(archive)) {
        return;
    }
    if (archive.is_reading) {
        wr_archive_allocated(archive, wr_close_search(planner));
    }
    if (wr_archive_expects(archive, planner->has_selection_run, "has_contest")) {
        wr_serialize_selection_run(wr_section(archive, "contest"), &planner->selection_run);
    }
    if (archive.is_reading && wr_archive_ok(archive)) {
        wr_send_candidates(planner, archive.fault);
    }
}

/* A worker makes the same candidates of the search's final state. */
static void transfer_candidates(wr_packet *packet, void *batch)
{
    wr_planner *planner = batch;
    uint64_t coarsening = planner->has_selection_run ? planner->selection_run.coarsening : 1;

    wr_transfer(packet, &coarsening);
    wr_transfer_state(packet, wr_serialize_search, &planner->search);
    if (!packet->is_reading || packet->fault.status != WR_OK) {
        return;
    }

    /* A comparison has trials run of candidates that it found without a selection run. */
    planner->settings.options.job = WR_JOB_PLAN;
    if (wr_packet_allocated(packet, wr_close_search(planner))) {
        wr_coarsen(&planner->selection_run, coarsening);
    }
}

const wr_batch_type wr_candidate_batch = {.name = "candidates",
                                          .transfer_input = transfer_candidates};

bool wr_send_candidates(wr_planner *planner, wr_error *error)
{
    size_t finished = 0;

    return wr_parallel_map(&wr_candidate_batch, planner, &planner->settings.workers,
                           &wr_no_deadline, &finished, error);
}
