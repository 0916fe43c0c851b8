/* An execution in a ledger. The analyses are left out: they are told the stored missions again. */
#include "maps/scenario/fingerprint.h"
#include "planner/execute/execution.h"

void wr_keep_mandate(wr_ledger ledger, void *state)
{
    wr_mandate *mandate = state;
    wr_execute_options *o = &mandate->given;
    wr_costs *costs = &mandate->execution->theatre.costs;

    wr_keep_text(ledger, "command", &(const char *){"execute"});
    wr_keep_fingerprint(ledger, mandate->execution->scenario);
    wr_keep_text(ledger, "policies", &o->policies);
    wr_keep_text(ledger, "intervals", &o->intervals);
    wr_keep_text(ledger, "thinking", &o->thinking);
    wr_keep_text(ledger, "pressures", &o->pressures);
    wr_keep_number(ledger, "search_s", &costs->search_s);
    wr_keep_number(ledger, "trial_s", &costs->trial_s);
    wr_keep_number(ledger, "analysis_s", &costs->analysis_s);
    wr_keep_text(ledger, "route", &o->route);
    wr_keep_flag(ledger, "drawn_only", &o->drawn_only);
    wr_keep_count(ledger, "trials", &o->trials);
    wr_keep_count(ledger, "seed", &o->seed);
    wr_keep_text(ledger, "method", &o->method);
    wr_keep_number(ledger, "confidence", &o->confidence);
    wr_keep_number(ledger, "indifference", &o->indifference);
    wr_keep_count(ledger, "first_stage", &o->first_stage);
    wr_keep_text(ledger, "work", &o->work);
}

void wr_keep_planning_work(wr_ledger ledger, void *execution)
{
    wr_keep_count(ledger, "planning_work", &((wr_execution *)execution)->planning_work);
}

void wr_keep_first_plan(wr_ledger ledger, void *execution)
{
    wr_keep_planner(wr_section(ledger, "first_plan"),
                    ((wr_execution *)execution)->theatre.groundwork.planner);
}

void wr_keep_missions(wr_ledger ledger, void *execution)
{
    wr_execution *e = execution;
    const wr_candidates *candidates = &e->theatre.groundwork.planner->candidates;

    wr_keep_index(ledger, "openings_tried", &e->openings_tried, wr_policy_count(e) + 1);
    for (size_t i = 0; i < e->openings_tried; i++) {
        size_t opening = ledger.is_reading ? 0 : wr_opening_of(e, &e->orders[i]);

        wr_keep_index(wr_list_item(ledger, "policies", i), "opening", &opening,
                      candidates->list.count);
        if (wr_ledger_expects(ledger, !candidates->list.items[opening].blockage, "opening")) {
            wr_set_out_on(e, i, opening);
        }
    }
    wr_keep_list(ledger, "debriefs", &e->debriefs);
    wr_ledger_expects(ledger, e->debriefs.count % wr_policy_count(e) == 0, "debriefs");
}

static void keep_execution(wr_ledger ledger, void *execution)
{
    wr_keep_planning_work(ledger, execution);
    wr_keep_first_plan(ledger, execution);
    wr_keep_missions(ledger, execution);
}

/* What was done in a hurry is no part of the run that may be resumed. */
bool wr_save_execution(wr_execution *execution, wr_error *error)
{
    return execution->is_hurried ||
           wr_checkpoint_save(&execution->checkpoint, keep_execution, execution, error);
}
