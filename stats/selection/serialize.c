#include "stats/selection/serialize.h"

#include "base/list.h"
#include "stats/selection/procedures/procedures.h"

#include <string.h>

/* These are kept as words, so their layout is part of the checkpoints' format. */
_Static_assert(sizeof(wr_tally) == 3 * sizeof(double), "a stored layout");
_Static_assert(sizeof(wr_bets) == 7 * sizeof(double), "a stored layout");
_Static_assert(sizeof(wr_bin) == 4 * sizeof(double), "a stored layout");

static void serialize_alternative(wr_archive archive, wr_alternative *a)
{
    wr_serialize_number(archive, "lowest", &a->lowest);
    wr_serialize_number(archive, "estimate", &a->estimate);
    wr_serialize_number(archive, "slack", &a->slack);
    wr_serialize_flag(archive, "is_barred", &a->is_barred);
    wr_serialize_flag(archive, "is_eliminated", &a->is_eliminated);
    wr_serialize_words(archive, "values", &a->scores, sizeof a->scores);
    wr_serialize_number(archive, "weighted_mean", &a->weighted_mean);
    wr_serialize_words(archive, "versus_best", a->versus_best, sizeof a->versus_best);
}

static void serialize_profile(wr_archive archive, wr_profile *profile)
{
    wr_serialize_count(archive, "count", &profile->count);
    wr_serialize_count(archive, "repeats", &profile->repeats);
    wr_serialize_number(archive, "first", &profile->first);
    wr_serialize_number(archive, "last", &profile->last);
    wr_serialize_words(archive, "powers", profile->powers, sizeof profile->powers);
    wr_serialize_flag(archive, "has_first_stage", &profile->has_first_stage);
    wr_serialize_number(archive, "first_stage_mean", &profile->first_stage_mean);
    wr_serialize_number(archive, "first_stage_deviation", &profile->first_stage_deviation);
}

static void serialize_screen(wr_archive archive, wr_screen *screen)
{
    size_t safety = screen->safety;

    wr_serialize_words(archive, "bets", &screen->bets, sizeof screen->bets);
    wr_serialize_words(archive, "arrival", screen->arrival, sizeof screen->arrival);
    wr_serialize_index(archive, "safety", &safety, WR_SAFETY_TOO_CLOSE + 1);
    screen->safety = (wr_safety)safety;
}

static void serialize_tail(wr_archive archive, wr_alternative_state *state)
{
    wr_tail *tail = state->tail;

    wr_serialize_number(archive, "edge", &state->edge);
    wr_serialize_number(archive, "edge_at", &state->edge_at);
    wr_serialize_number(archive, "count", &tail->count);
    wr_serialize_index(archive, "bin_count", &tail->bin_count, WR_TAIL_BINS + 1);
    wr_serialize_words(archive, "bins", tail->bins, tail->bin_count * sizeof *tail->bins);
}

static void serialize_alternative_state(wr_archive archive, const wr_rules *rules,
                                        wr_alternative_state *state)
{
    wr_serialize_words(archive, "scores", &state->scores, sizeof state->scores);
    wr_serialize_words(archive, "arrivals", &state->arrivals, sizeof state->arrivals);
    if (rules->procedure->is_normal_theory) {
        serialize_profile(wr_section(archive, "profile"), &state->profile);
    }
    if (!isnan(rules->max_loss)) {
        serialize_screen(wr_section(archive, "screen"), &state->screen);
    }
    if (state->tail) {
        serialize_tail(wr_section(archive, "tail"), state);
    }
}

static void serialize_history(wr_archive archive, wr_estimate_history *history)
{
    wr_serialize_count(archive, "eliminated_at", &history->eliminated_at);
    wr_serialize_index(archive, "milestone_count", &history->count, WR_MOST_MILESTONES + 1);
    wr_serialize_words(archive, "milestones", history->milestones,
                       history->count * sizeof(wr_tally));
}

static void serialize_allowance(wr_archive archive, wr_allowance *allowance)
{
    wr_serialize_flag(archive, "is_wanted", &allowance->is_wanted);
    wr_serialize_flag(archive, "is_given", &allowance->is_given);
    wr_serialize_count(archive, "work", &allowance->work);
    wr_serialize_count(archive, "least", &allowance->least);
    wr_serialize_count(archive, "most", &allowance->most);
}

/* A result points to this text and outlives the archive, so it must become one of our own. */
static void serialize_assumption(wr_archive archive, wr_selection *selection)
{
    const char *const known[] = {WR_ASSUMES_NORMAL, WR_ASSUMES_A_LEAD, WR_ASSUMES_SPHERICITY,
                                 selection->procedure->assumes};
    const char **assumes = &selection->assumes;
    size_t index = 0;

    while (index < WR_COUNT(known) && !(*assumes && strcmp(*assumes, known[index]) == 0)) {
        index++;
    }
    index = (index + 1) % (WR_COUNT(known) + 1);
    wr_serialize_index(archive, "assumes", &index, WR_COUNT(known) + 1);
    *assumes = index > 0 ? known[index - 1] : NULL;
}

void wr_serialize_analysis(wr_archive archive, wr_analysis *analysis)
{
    wr_selection *selection = &analysis->selection;
    size_t count = selection->count;

    wr_serialize_index(archive, "count", &count, SIZE_MAX);
    wr_archive_expects(archive, count == selection->count, "count");
    wr_serialize_count(archive, "trials", &analysis->trials);
    wr_serialize_count(archive, "work", &selection->work);
    wr_serialize_number(archive, "indifference", &selection->settings.indifference);
    wr_serialize_flag(archive, "is_independent", &selection->request.independent);
    analysis->request.independent = selection->request.independent;
    wr_serialize_flag(archive, "is_finished", &selection->is_finished);
    wr_serialize_index(archive, "best", &selection->best, selection->count);
    wr_serialize_number(archive, "gap", &selection->gap);
    wr_serialize_number(archive, "constant", &selection->constant);
    serialize_assumption(archive, selection);
    serialize_allowance(wr_section(archive, "allowance"), &selection->allowance);

    for (size_t i = 0; wr_archive_ok(archive) && i < selection->count; i++) {
        wr_archive item = wr_list_item(archive, "alternatives", i);

        serialize_alternative(item, &selection->alternatives[i]);
        serialize_alternative_state(item, &analysis->rules, &analysis->states[i]);
        if (analysis->histories) {
            serialize_history(item, &analysis->histories[i]);
        }
    }
    if (selection->procedure->serialize) {
        selection->procedure->serialize(wr_section(archive, "procedure"), selection);
    }
}
