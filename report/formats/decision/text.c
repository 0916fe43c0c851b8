/* A decision for a person: the table, the verdict, and the footnotes. */
#include "base/list.h"
#include "report/formats/decision/decision.h"
#include "report/formats/syntax/text_table.h"

#include <inttypes.h>
#include <math.h>

enum {
    MOST_ROWS = 20,
    MOST_NAMED_COLUMNS = 12,
};

enum {
    MEAN,
    DEVIATION,
    VALUE,
    INTERVAL,
    VERSUS_BEST,
    TRIALS,
};

/* The least of the differences that a reader might want to see in the criterion's values. */
static double scale_of(const wr_decision_summary *summary)
{
    const double *interval = summary->best->value_interval;
    double scale = fmin(summary->indifference > 0 ? summary->indifference : INFINITY,
                        interval[1] > interval[0] ? interval[1] - interval[0] : INFINITY);

    return scale < INFINITY ? scale : 1e-3 * fabs(summary->best->value);
}

static wr_table_row heading_of(const wr_decision *decision)
{
    const wr_decision_summary *summary = &decision->summary;
    wr_table_row heading = {
        "alternative", NULL, {[MEAN] = {"mean"}, [DEVIATION] = {"sd"}, [TRIALS] = {"trials"}}};

    heading.cells[INTERVAL] = wr_interval_heading(summary->confidence);
    if (decision->criterion != WR_BY_MEAN) {
        heading.cells[VALUE] = wr_criterion_heading(decision->criterion, summary->tail);
    }
    if (!isnan(summary->best->versus_best[0])) {
        heading.cells[VERSUS_BEST] = (wr_words){"against the best"};
    }
    return heading;
}

static wr_table_row row_of(const wr_decision *decision, const wr_contender *c)
{
    double scale = scale_of(&decision->summary);
    double score_scale = decision->criterion == WR_BY_VARIANCE ? sqrt(scale) / 4 : scale;
    wr_table_row row = {.name = c->name, .subject = c};

    row.cells[MEAN] = wr_score_words(c->mean, score_scale);
    row.cells[DEVIATION] = wr_score_words(c->deviation, score_scale);
    row.cells[VALUE] = wr_score_words(c->value, scale);
    row.cells[INTERVAL] = wr_interval_words(c->value_interval, scale);
    row.cells[VERSUS_BEST] = wr_interval_words(c->versus_best, scale);
    row.cells[TRIALS] = wr_count_words(c->trials);
    return row;
}

static void write_status(const void *contender, const void *decision, wr_text *text)
{
    wr_text_append(text, "  %s", wr_contender_status(decision, contender));
}

/* The chosen one, then those still open, then the eliminated; within each, by the criterion. */
static void write_table(const wr_decision *decision, wr_ranked *order, wr_text *text)
{
    const wr_decision_summary *summary = &decision->summary;
    double sign = summary->minimize || decision->criterion == WR_BY_VARIANCE ? 1 : -1;
    wr_table_row rows[MOST_ROWS + 1] = {heading_of(decision), row_of(decision, summary->best)};
    size_t shown = 1;

    for (size_t i = 0; i < summary->count; i++) {
        double value = decision->contenders[i].value;

        order[i] = (wr_ranked){isnan(value) ? INFINITY : sign * value, i};
    }
    wr_sort_ranked(order, summary->count);

    for (size_t i = 0; i < 2 * summary->count && shown < MOST_ROWS; i++) {
        const wr_contender *c = &decision->contenders[order[i % summary->count].index];

        if (c != summary->best && c->eliminated == (i >= summary->count)) {
            rows[++shown] = row_of(decision, c);
        }
    }
    wr_write_table(rows, shown + 1, write_status, decision, text);
    if (shown < summary->count) {
        wr_text_append(text, "and %zu more, which --json lists\n", summary->count - shown);
    }
}

void wr_write_decision_verdict(const wr_decision *decision, wr_text *text)
{
    const wr_decision_summary *summary = &decision->summary;
    wr_claim claim = wr_claim_of_decision(decision);

    if (summary->best) {
        wr_text_append(text, "Choose ");
        wr_text_append_quoted(text, summary->best->name);
        wr_write_caveat(decision->notes.warnings.count, text);
        wr_text_append(text, ": ");
        wr_write_guarantee(&claim, text);
    } else {
        wr_text_append(text, "Nothing is chosen, for not every alternative has a score");
    }
    wr_write_stop(&claim, text);
}

/* Writes `before` and the names of the columns with this use, if there are any. */
static void write_columns(const wr_decision *decision, const char *before, wr_column_use use,
                          wr_text *text)
{
    size_t count = 0;

    for (size_t c = 0; c < decision->column_count; c++) {
        if (decision->columns[c].use == use && count++ < MOST_NAMED_COLUMNS) {
            wr_text_append(text, "%s", count == 1 ? before : ", ");
            wr_text_append_quoted(text, decision->columns[c].name);
        }
    }
    if (count > MOST_NAMED_COLUMNS) {
        wr_text_append(text, " and %zu more", count - MOST_NAMED_COLUMNS);
    }
}

static void write_what_was_compared(const wr_decision *decision, wr_text *text)
{
    static const char *const openings[] = {
        [WR_WIDE] = "Compared the columns ",
        [WR_LONG] = "Compared the scores in ",
        [WR_TRANSPOSED] = "Compared the rows, with their scores in ",
    };

    write_columns(decision, openings[decision->shape], WR_COLUMN_SCORES, text);
    write_columns(decision, decision->shape == WR_LONG ? " for each " : ", named by ",
                  WR_COLUMN_ALTERNATIVE, text);
    write_columns(decision, ", with replications by ", WR_COLUMN_REPLICATION, text);
    if (decision->unit.text[0] != '\0') {
        wr_text_append(text, ", in ");
        wr_text_append_printable(text, decision->unit.text);
    }
    if (decision->criterion != WR_BY_VARIANCE) {
        wr_text_append(text, "; %s is better", decision->summary.minimize ? "smaller" : "larger");
    }
    write_columns(decision, ". Left out: ", WR_COLUMN_LEFT_OUT, text);
    wr_text_append(text, ".\n");
}

void wr_write_decision_footnotes(const wr_decision *decision, wr_text *text)
{
    const wr_decision_summary *summary = &decision->summary;
    wr_claim claim = wr_claim_of_decision(decision);

    if (decision->is_table) {
        write_what_was_compared(decision, text);
    }
    if (summary->best) {
        wr_write_method_remarks(summary->best->weighted_mean, summary->best->versus_best, text);
    }
    if (decision->assumed_indifference) {
        wr_text_append(text, "Assumed: indifference %.4g (%s).\n", summary->indifference,
                       decision->is_bounded ? "from the range"
                                            : "a tenth of the first stage's standard deviation");
    }
    if (decision->assumed_budget) {
        wr_text_append(text, "Assumed: budget %d trials an alternative.\n",
                       WR_DEFAULT_REPLICATIONS);
    }

    wr_text_append(text, "%s trials in %s", wr_count_words(summary->trials).text,
                   wr_duration_words(summary->seconds).text);
    wr_write_method(&claim, text);
    if (decision->is_table) {
        wr_text_append(text, "; repeat with --work %s\n", summary->work);
    } else {
        wr_text_append(text, "%s; repeat with --seed %" PRIu64 " --work %s\n",
                       summary->independent ? ", without common random numbers" : "", summary->seed,
                       summary->work);
    }
}

bool wr_write_decision_text(const wr_document *document, wr_text *text)
{
    const wr_decision *decision = document->decision;
    wr_ranked *order = wr_allocate(decision->summary.count, sizeof *order);

    text->failed |= !order;
    if (order && decision->summary.best) {
        write_table(decision, order, text);
        wr_text_append(text, "\n");
    }
    free(order);

    wr_write_decision_verdict(decision, text);
    wr_text_append(text, "\n\n");
    wr_write_warnings(&decision->notes, text);
    wr_write_decision_footnotes(decision, text);
    return true;
}
