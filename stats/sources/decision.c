/* A selector's state, copied out as a decision. */
#include "stats/sources/decision.h"

#include "stats/sources/selector.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* The analysis always maximises; this turns its figures back. */
static void copy_interval(const double from[2], bool is_turned, double to[2])
{
    to[0] = is_turned ? 0 - from[1] : from[0];
    to[1] = is_turned ? 0 - from[0] : from[1];
}

static wr_contender copy_contender(const wr_selector *selector, size_t index)
{
    const wr_analysis *analysis = &selector->analysis;
    const wr_alternative *alternative = &analysis->selection.alternatives[index];
    const wr_tally *scores = &analysis->states[index].scores;
    bool is_turned = selector->options.minimize;
    bool is_value_turned = is_turned && analysis->rules.criterion != WR_BY_VARIANCE;
    wr_estimate mean = wr_estimate_mean(analysis, index);
    wr_estimate value = wr_estimate_criterion(analysis, index);

    wr_contender contender = {
        .index = index,
        .eliminated = alternative->is_eliminated,
        .trials = scores->count,
        .mean = is_turned ? 0 - mean.value : mean.value,
        .deviation = scores->count > 1 ? sqrt(wr_tally_variance(scores)) : NAN,
        .value = is_value_turned ? 0 - value.value : value.value,
        .weighted_mean = NAN,
        .versus_best = {NAN, NAN},
    };
    copy_interval(mean.interval, is_turned, contender.interval);
    copy_interval(value.interval, is_value_turned, contender.value_interval);
    if (analysis->rules.criterion == WR_BY_MEAN) {
        contender.weighted_mean =
            is_turned ? 0 - alternative->weighted_mean : alternative->weighted_mean;
        copy_interval(alternative->versus_best, is_turned, contender.versus_best);
    }
    return contender;
}

static void warn_of_method(const wr_selector *selector, wr_decision *decision)
{
    const wr_analysis *analysis = &selector->analysis;
    const char *method = analysis->rules.procedure->name;
    const char *better = decision->is_bounded ? "race" : "race, with --range=LO,HI,";
    wr_misfit misfit = wr_find_misfit(analysis);

    if (!wr_proof_applies(analysis)) {
        wr_warn_of_decision(decision, "%s proves nothing of %s; %s does.", method,
                            decision->summary.criterion, better);
    } else if (misfit.how) {
        wr_warn_of_decision(decision,
                            "\"%s\" %s, but %s takes scores to be normal and may mislead; "
                            "%s holds for any bounded scores, rare losses included.",
                            selector->names[misfit.alternative], misfit.how, method, better);
    }
}

static void warn_of_unused_rows(const wr_selector *selector, wr_decision *decision)
{
    const wr_analysis *analysis = &selector->analysis;
    bool wants_all = selector->is_table && analysis->rules.procedure->takes_one_sample;
    size_t shortest = selector->exhausted;

    if (!wants_all && (decision->summary.stop != WR_STOP_ROWS || analysis->selection.is_finished)) {
        return;
    }
    for (size_t i = 0; wants_all && i < selector->count; i++) {
        shortest = analysis->states[i].entry.supply < analysis->states[shortest].entry.supply
                       ? i
                       : shortest;
    }

    uint64_t rows = analysis->states[shortest].entry.supply;
    for (size_t i = 0; i < selector->count; i++) {
        if (analysis->states[i].entry.supply > rows &&
            (wants_all || !analysis->selection.alternatives[i].is_eliminated)) {
            wr_warn_of_decision(decision,
                                "\"%s\" ran out after %" PRIu64 " rows, so the rest of the longer "
                                "columns was not used; give it as many scores as the others.",
                                selector->names[shortest], rows);
            return;
        }
    }
}

static void add_warnings(const wr_selector *selector, wr_decision *decision)
{
    const wr_analysis *analysis = &selector->analysis;

    warn_of_method(selector, decision);
    if (selector->is_table && analysis->request.independent && !selector->options.independent) {
        wr_warn_of_decision(decision,
                            "%s needs independent columns; if they were made with common random "
                            "numbers, use kn or t-race, and otherwise give --independent.",
                            analysis->rules.procedure->name);
    }
    warn_of_unused_rows(selector, decision);
}

static void summarise(const wr_selector *selector, wr_decision *decision)
{
    const wr_select_options *options = &selector->options;
    const wr_analysis *analysis = &selector->analysis;
    const wr_selection *selection = &analysis->selection;
    bool has_scores = analysis->trials > 0;

    decision->summary = (wr_decision_summary){
        .best = has_scores ? &decision->contenders[selection->best] : NULL,
        .count = selector->count,
        .method = analysis->rules.procedure->name,
        .branch = selection->branch,
        .constant = selection->constant,
        .criterion = wr_criterion_name(analysis->rules.criterion),
        .tail = options->tail,
        .minimize = options->minimize,
        .independent = options->independent || analysis->request.independent,
        .confidence = options->confidence,
        .indifference = selection->settings.indifference,
        .gap = has_scores && !selector->is_unsound ? wr_proven_gap(analysis) : NAN,
        .assumes = selection->assumes,
        .stop = selector->runner.is_done ? selector->stop : WR_STOP_CANCELLED,
        .seed = options->seed,
        .trials = analysis->trials,
        .work = wr_describe_work(&decision->arena, 0, analysis),
        .seconds = wr_seconds_spent(&selector->runner),
    };
    decision->criterion = analysis->rules.criterion;
    decision->is_table = selector->is_table;
    decision->is_bounded = isfinite(options->range[1] - options->range[0]);
    decision->assumed_indifference =
        isnan(options->indifference) && !isnan(selection->settings.indifference) &&
        !analysis->rules.procedure->spends_budget && !analysis->rules.procedure->takes_one_sample;
    decision->assumed_budget = selector->assumed_budget;
    decision->threads = options->threads;
}

static bool copy_out(const wr_selector *selector, wr_decision *decision)
{
    wr_arena *arena = &decision->arena;

    WR_TRY(wr_arena_new(arena, decision->contenders, selector->count));
    for (size_t i = 0; i < selector->count; i++) {
        decision->contenders[i] = copy_contender(selector, i);
        decision->contenders[i].name = wr_arena_string(arena, selector->names[i]);
        WR_TRY(decision->contenders[i].name);
    }

    if (selector->analysis.histories) {
        decision->histories = wr_arena_copy(arena, selector->analysis.histories, selector->count,
                                            sizeof(wr_estimate_history));
        WR_TRY(decision->histories);
    }

    summarise(selector, decision);
    if (decision->summary.stop == WR_STOP_FAILURE) {
        decision->summary.failure = wr_arena_string(arena, selector->runner.failure.message);
        WR_TRY(decision->summary.failure);
    }
    add_warnings(selector, decision);
    return decision->summary.work && !decision->notes.lacked_memory;
}

wr_status wr_selector_decision(const wr_selector *selector, wr_decision **decision, wr_error *error)
{
    wr_error cause;

    *decision = calloc(1, sizeof **decision);
    if (*decision && copy_out(selector, *decision)) {
        return WR_OK;
    }
    wr_decision_free(*decision);
    *decision = NULL;
    return wr_finish(wr_out_of_memory(&cause), &cause, error);
}

const wr_decision_summary *wr_decision_summarise(const wr_decision *decision)
{
    return &decision->summary;
}

const wr_contender *wr_decision_contender(const wr_decision *decision, size_t index)
{
    return index < decision->summary.count ? &decision->contenders[index] : NULL;
}

const char *wr_decision_note(const wr_decision *decision, size_t index)
{
    return wr_sentence_at(&decision->notes.notes, index);
}

const char *wr_decision_warning(const wr_decision *decision, size_t index)
{
    return wr_sentence_at(&decision->notes.warnings, index);
}

void wr_decision_free(wr_decision *decision)
{
    if (decision) {
        wr_arena_free(&decision->arena);
        wr_notes_free(&decision->notes);
        free(decision);
    }
}
