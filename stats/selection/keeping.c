#include "stats/selection/keeping.h"

#include "base/list.h"
#include "stats/selection/procedures/procedures.h"

#include <string.h>

/* These are kept as words, so their layout is part of the checkpoints' format. */
_Static_assert(sizeof(wr_tally) == 3 * sizeof(double), "a stored layout");
_Static_assert(sizeof(wr_bets) == 7 * sizeof(double), "a stored layout");
_Static_assert(sizeof(wr_bin) == 4 * sizeof(double), "a stored layout");

static void keep_alternative(wr_ledger ledger, wr_alternative *a)
{
    wr_keep_number(ledger, "lowest", &a->lowest);
    wr_keep_number(ledger, "estimate", &a->estimate);
    wr_keep_number(ledger, "slack", &a->slack);
    wr_keep_flag(ledger, "is_barred", &a->is_barred);
    wr_keep_flag(ledger, "is_eliminated", &a->is_eliminated);
    wr_keep_words(ledger, "values", &a->scores, sizeof a->scores);
    wr_keep_number(ledger, "weighted_mean", &a->weighted_mean);
    wr_keep_words(ledger, "versus_best", a->versus_best, sizeof a->versus_best);
}

static void keep_profile(wr_ledger ledger, wr_profile *profile)
{
    wr_keep_count(ledger, "count", &profile->count);
    wr_keep_count(ledger, "repeats", &profile->repeats);
    wr_keep_number(ledger, "first", &profile->first);
    wr_keep_number(ledger, "last", &profile->last);
    wr_keep_words(ledger, "powers", profile->powers, sizeof profile->powers);
    wr_keep_flag(ledger, "has_first_stage", &profile->has_first_stage);
    wr_keep_number(ledger, "first_stage_mean", &profile->first_stage_mean);
    wr_keep_number(ledger, "first_stage_deviation", &profile->first_stage_deviation);
}

static void keep_screen(wr_ledger ledger, wr_screen *screen)
{
    size_t safety = screen->safety;

    wr_keep_words(ledger, "bets", &screen->bets, sizeof screen->bets);
    wr_keep_words(ledger, "arrival", screen->arrival, sizeof screen->arrival);
    wr_keep_index(ledger, "safety", &safety, WR_SAFETY_TOO_CLOSE + 1);
    screen->safety = (wr_safety)safety;
}

static void keep_tail(wr_ledger ledger, wr_entrant *entrant)
{
    wr_tail *tail = entrant->tail;

    wr_keep_number(ledger, "edge", &entrant->edge);
    wr_keep_number(ledger, "edge_at", &entrant->edge_at);
    wr_keep_number(ledger, "count", &tail->count);
    wr_keep_index(ledger, "bin_count", &tail->bin_count, WR_TAIL_BINS + 1);
    wr_keep_words(ledger, "bins", tail->bins, tail->bin_count * sizeof *tail->bins);
}

static void keep_entrant(wr_ledger ledger, const wr_rules *rules, wr_entrant *entrant)
{
    wr_keep_words(ledger, "scores", &entrant->scores, sizeof entrant->scores);
    wr_keep_words(ledger, "arrivals", &entrant->arrivals, sizeof entrant->arrivals);
    if (rules->procedure->is_normal_theory) {
        keep_profile(wr_section(ledger, "profile"), &entrant->profile);
    }
    if (!isnan(rules->max_loss)) {
        keep_screen(wr_section(ledger, "screen"), &entrant->screen);
    }
    if (entrant->tail) {
        keep_tail(wr_section(ledger, "tail"), entrant);
    }
}

static void keep_career(wr_ledger ledger, wr_career *career)
{
    wr_keep_count(ledger, "eliminated_at", &career->eliminated_at);
    wr_keep_index(ledger, "milestone_count", &career->count, WR_MOST_MILESTONES + 1);
    wr_keep_words(ledger, "milestones", career->milestones, career->count * sizeof(wr_tally));
}

static void keep_allowance(wr_ledger ledger, wr_allowance *allowance)
{
    wr_keep_flag(ledger, "is_wanted", &allowance->is_wanted);
    wr_keep_flag(ledger, "is_given", &allowance->is_given);
    wr_keep_count(ledger, "work", &allowance->work);
    wr_keep_count(ledger, "least", &allowance->least);
    wr_keep_count(ledger, "most", &allowance->most);
}

/* A result points to this text and outlives the ledger, so it must become one of our own. */
static void keep_assumption(wr_ledger ledger, const char **assumes)
{
    static const char *const known[] = {WR_ASSUMES_NORMAL, WR_ASSUMES_A_LEAD,
                                        WR_ASSUMES_SPHERICITY};
    size_t index = 0;

    while (index < WR_COUNT(known) && !(*assumes && strcmp(*assumes, known[index]) == 0)) {
        index++;
    }
    index = (index + 1) % (WR_COUNT(known) + 1);
    wr_keep_index(ledger, "assumes", &index, WR_COUNT(known) + 1);
    *assumes = index > 0 ? known[index - 1] : NULL;
}

void wr_keep_analysis(wr_ledger ledger, wr_analysis *analysis, wr_career *careers)
{
    wr_selection *selection = &analysis->selection;
    size_t count = selection->count;

    wr_keep_index(ledger, "count", &count, SIZE_MAX);
    wr_ledger_expects(ledger, count == selection->count, "count");
    wr_keep_count(ledger, "trials", &analysis->trials);
    wr_keep_count(ledger, "work", &selection->work);
    wr_keep_number(ledger, "indifference", &selection->settings.indifference);
    wr_keep_flag(ledger, "is_independent", &selection->request.independent);
    analysis->request.independent = selection->request.independent;
    wr_keep_flag(ledger, "is_finished", &selection->is_finished);
    wr_keep_index(ledger, "best", &selection->best, selection->count);
    wr_keep_number(ledger, "gap", &selection->gap);
    wr_keep_number(ledger, "constant", &selection->constant);
    keep_assumption(ledger, &selection->assumes);
    keep_allowance(wr_section(ledger, "allowance"), &selection->allowance);

    for (size_t i = 0; wr_is_sound(ledger) && i < selection->count; i++) {
        wr_ledger item = wr_list_item(ledger, "alternatives", i);

        keep_alternative(item, &selection->alternatives[i]);
        keep_entrant(item, &analysis->rules, &analysis->entrants[i]);
        if (careers) {
            keep_career(item, &careers[i]);
        }
    }
    if (selection->procedure->keep) {
        selection->procedure->keep(wr_section(ledger, "procedure"), selection);
    }
}
