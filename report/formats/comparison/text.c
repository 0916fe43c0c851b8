/* A comparison for a person: the problem, a row for each method, and how to read them. */
#include "base/list.h"
#include "report/formats/comparison/comparison.h"
#include "report/formats/phrases/guarantee.h"
#include "report/formats/syntax/text_table.h"

#include <inttypes.h>
#include <math.h>

enum {
    COMMON,
    BUDGET,
    REPEATS,
    CORRECT,
    GOOD,
    HELD,
    COST,
    GAP,
    TRIALS,
    TIME,
};

static void describe_synthetic_problem(const wr_compare_options *o, wr_text *text)
{
    const char *means = strcmp(o->means, "slippage") == 0 ? "The best leads all the others by"
                        : strcmp(o->means, "spaced") == 0
                            ? "Their means are evenly spaced by"
                            : "Their means are random, with a standard deviation of";

    wr_text_append(text, "There are %s alternatives. %s %.4g.\n",
                   wr_count_words(o->alternatives).text, means, o->spacing);
    if (wr_has_rare_loss(o)) {
        wr_text_append(text,
                       "A score is 1, or 0 for a loss, which befalls the best %.4g%% of the time",
                       100 * o->loss);
    } else {
        wr_text_append(text, "The noise is %s, with a standard deviation of %.4g", o->noise,
                       o->deviation);
    }
    if (o->variance_ratio != 1) {
        wr_text_append(text, "; the best has %.4g times the variance of the worst",
                       o->variance_ratio);
    }
    if (o->correlation > 0 && !o->independent) {
        wr_text_append(text, ". Common random numbers (CRN) correlate it by %.4g", o->correlation);
    }
    wr_text_append(text, ".\n");
}

static void describe_routes(const wr_comparison *comparison, wr_text *text)
{
    const wr_compare_options *o = &comparison->options;
    const wr_true_mean *best = &comparison->truths[comparison->best];

    wr_text_append_printable(text, comparison->file);
    wr_text_append(text, " has %s candidates. By %s trials of each, the best is ",
                   wr_count_words(o->alternatives).text, wr_count_words(o->truth_trials).text);
    wr_text_append_quoted(text, best->name);
    wr_text_append(text, ", with %s.\n", wr_score_words(best->mean, o->indifference).text);
    if (comparison->doubtful > 0) {
        wr_text_append(text,
                       "Those trials cannot tell it from %zu of the others, so go by \"good\" "
                       "rather than \"correct\".\n",
                       comparison->doubtful);
    }
}

/* The larger half of the interval, which need not be even. */
static double margin_of(const wr_measure *m)
{
    return fmax(m->interval[1] - m->mean, m->mean - m->interval[0]);
}

static wr_words share_words(const wr_measure *share)
{
    if (isnan(share->mean)) {
        return (wr_words){"-"};
    }
    return wr_format_words("%.1f +-%.1f", 100 * share->mean, 100 * margin_of(share));
}

static wr_words amount_words(const wr_measure *amount, double factor, double scale)
{
    wr_words mean = wr_score_words(factor * amount->mean, scale);
    wr_words margin = wr_score_words(factor * margin_of(amount), scale);

    return isnan(amount->interval[0]) ? mean : wr_format_words("%s +-%s", mean.text, margin.text);
}

static wr_table_row row_of(const wr_showing *showing, double scale)
{
    wr_table_row row = {.name = showing->method};

    row.cells[COMMON] = showing->independent ? (wr_words){"no"} : (wr_words){"yes"};
    row.cells[BUDGET] = showing->budget > 0 ? wr_count_words(showing->budget) : (wr_words){"-"};
    row.cells[REPEATS] = wr_count_words(showing->repeats);
    row.cells[CORRECT] = share_words(&showing->correct);
    row.cells[GOOD] = share_words(&showing->good);
    row.cells[HELD] = share_words(&showing->held);
    row.cells[COST] = amount_words(&showing->opportunity_cost, 1, scale / 100);
    row.cells[GAP] = wr_score_words(showing->gap.mean, scale / 10);
    if (showing->stated.mean > 0 && showing->stated.mean < 1) {
        row.cells[GAP] =
            wr_format_words("%s (%.3g%%)", row.cells[GAP].text, 100 * showing->stated.mean);
    }
    row.cells[TRIALS] = amount_words(&showing->trials, 1, 10);
    row.cells[TIME] = amount_words(&showing->seconds, 1000, 0.1);
    return row;
}

static void write_table(const wr_comparison *comparison, wr_text *text)
{
    static const wr_words headings[] = {{"CRN"},    {"budget"}, {"repeats"}, {"correct %"},
                                        {"good %"}, {"held %"}, {"cost"},    {"gap"},
                                        {"trials"}, {"ms"}};
    const wr_compare_options *o = &comparison->options;
    wr_table_row *rows = wr_allocate(comparison->showing_count + 1, sizeof *rows);

    if (!rows) {
        text->failed = true;
        return;
    }
    rows[0] = (wr_table_row){.name = "method"};
    memcpy(rows[0].cells, headings, sizeof headings);
    for (size_t i = 0; i < comparison->showing_count; i++) {
        rows[i + 1] = row_of(&comparison->showings[i], o->indifference > 0 ? o->indifference : 0.1);
    }
    wr_write_table(rows, comparison->showing_count + 1, NULL, NULL, text);
    free(rows);
}

void wr_write_comparison_footnotes(const wr_comparison *comparison, wr_text *text)
{
    const wr_compare_options *o = &comparison->options;

    wr_text_append(
        text,
        "correct: it chose the best. good: its choice was less than the indifference behind.\n"
        "held: no gap that it stated on the way was too small. cost: how far behind its choice "
        "was.\n"
        "gap: what it stated at the end, and how often it did if not always.\n");
    if (comparison->assumed_repeats) {
        wr_text_append(
            text,
            "Assumed: 1,000 repeats, or fewer of a slow method; --repeats sets them for all.\n");
    }
    if (comparison->assumed_budget) {
        wr_text_append(
            text, "Assumed: the budget of the methods that need one; --budgets sets it for all.\n");
    }
    if (comparison->stop != WR_STOP_FINISHED) {
        wr_text_append(text, "The run was stopped before all the repeats were done.\n");
    }

    wr_text_append(text, "%s trials in %s; repeat with --seed %" PRIu64 " --work %s",
                   wr_count_words(comparison->trials).text,
                   wr_duration_words(comparison->seconds).text, o->seed,
                   wr_comparison_work(comparison).text);
    if (comparison->file) {
        wr_text_append(text, " --truth %" PRIu64, o->truth_trials);
    }
    wr_text_append(text, "\n");
}

void wr_write_comparison_problem(const wr_comparison *comparison, wr_text *text)
{
    const wr_compare_options *o = &comparison->options;

    if (comparison->file) {
        describe_routes(comparison, text);
    } else {
        describe_synthetic_problem(o, text);
    }
    wr_text_append(text,
                   "The methods are given a confidence of %.9g%%, an indifference of %.4g and a "
                   "first stage of %" PRIu64 ".\n",
                   100 * o->confidence, o->indifference, o->first_stage);
    wr_write_warnings(&comparison->notes, text);
}

bool wr_write_comparison_text(const wr_document *document, wr_text *text)
{
    const wr_comparison *comparison = document->comparison;

    wr_write_comparison_problem(comparison, text);
    wr_text_append(text, "\n");
    write_table(comparison, text);
    wr_text_append(
        text,
        "\nEach figure is a mean over the repeats, with the wider side of its 95%% interval.\n");
    wr_write_comparison_footnotes(comparison, text);
    return true;
}
