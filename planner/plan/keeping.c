/* A planner in a ledger. */
#include "maps/scenario/fingerprint.h"
#include "planner/plan/planner.h"

#include <string.h>

void wr_keep_commission(wr_ledger ledger, void *commission)
{
    static const char *const commands[] = {
        [WR_JOB_PLAN] = "plan", [WR_JOB_SIMULATE] = "simulate", [WR_JOB_ROUTES] = "routes"};
    const wr_scenario *scenario = ((wr_commission *)commission)->scenario;
    wr_plan_options *options = &((wr_commission *)commission)->options;
    const char *command = commands[options->job];

    wr_keep_text(ledger, "command", &command);
    for (size_t job = 0; command && job < WR_COUNT(commands); job++) {
        options->job = strcmp(command, commands[job]) == 0 ? (wr_job)job : options->job;
    }

    wr_keep_fingerprint(ledger, scenario);
    wr_keep_flag(ledger, "drawn_only", &options->drawn_only);
    wr_keep_flag(ledger, "independent", &options->independent);
    wr_keep_flag(ledger, "draw_losses", &options->draw_losses);
    wr_keep_flag(ledger, "quasi_random", &options->quasi_random);
    wr_keep_count(ledger, "trials", &options->trials);
    wr_keep_count(ledger, "seed", &options->seed);
    wr_keep_text(ledger, "method", &options->method);
    wr_keep_number(ledger, "confidence", &options->confidence);
    wr_keep_number(ledger, "indifference", &options->indifference);
    wr_keep_count(ledger, "first_stage", &options->first_stage);
    wr_keep_text(ledger, "work", &options->work);
    wr_keep_text(ledger, "criterion", &options->criterion);
    wr_keep_number(ledger, "tail", &options->tail);
    wr_keep_number(ledger, "max_loss", &options->max_loss);
    wr_keep_number(ledger, "pursuit_step", &options->pursuit_step);
}

void wr_keep_planner(wr_ledger ledger, void *state)
{
    wr_planner *planner = state;
    bool has_contest = planner->has_contest;

    wr_keep_search(wr_section(ledger, "search"), &planner->search);
    wr_keep_flag(ledger, "has_contest", &has_contest);
    if (ledger.is_reading && has_contest && wr_is_sound(ledger) &&
        wr_ledger_allocated(ledger, wr_close_search(planner)) &&
        wr_ledger_expects(ledger, planner->has_contest, "has_contest")) {
        wr_send_candidates(planner, ledger.fault);
    }
    if (has_contest && wr_is_sound(ledger)) {
        wr_keep_contest(wr_section(ledger, "contest"), &planner->contest);
    }
}
