/* Running a selector on a table. */
#include "base/options.h"
#include "stats/sources/selector.h"
#include "stats/sources/table/sample.h"
#include "stats/sources/table/table.h"

static bool tell_rows(wr_selector *selector, const wr_table *table, wr_error *error)
{
    const wr_trial *trials = NULL;

    for (size_t count = 0; (count = wr_selector_ask(selector, &trials)) > 0;) {
        for (size_t i = 0; i < count; i++) {
            selector->answers[i] = table->columns[trials[i].alternative][trials[i].replication];
        }
        WR_TRY(wr_tell_scores(selector, selector->answers, count, error));
    }
    return true;
}

static bool report_columns(const wr_table *table, wr_decision *decision)
{
    const wr_layout *layout = &table->layout;

    decision->shape = layout->shape;
    decision->unit = table->unit;
    WR_TRY(wr_arena_new(&decision->arena, decision->columns, layout->width));
    for (size_t c = 0; c < layout->width; c++) {
        const wr_column *column = &layout->columns[c];

        if (column->use != WR_COLUMN_LEFT_OUT || column->reason) {
            const char *name = wr_arena_string(&decision->arena, column->name);

            WR_TRY(name);
            decision->columns[decision->column_count++] =
                (wr_column_report){name, column->use, column->reason};
        }
    }
    return true;
}

/* Forgetting --minimize gives the worst alternative, with full confidence. */
static void note_direction(wr_table *table, const wr_decision *decision)
{
    const wr_layout *layout = &table->layout;
    const char *heading = layout->columns[wr_find_column(layout, wr_is_scores)].heading;

    if (layout->shape == WR_LONG && !decision->summary.minimize &&
        decision->criterion != WR_BY_VARIANCE &&
        wr_heading_has(heading,
                       "cost|loss|error|wait|delay|latency|runtime|duration|rmse|mse|mae|")) {
        wr_tell_of_sheet(
            &table->sheet, WR_NOTE,
            "a larger \"%.60s\" is taken to be better; if it is worse, give --minimize", heading);
    }
}

static bool annotate(wr_table *table, const wr_select_options *options, wr_decision *decision,
                     wr_error *error)
{
    note_direction(table, decision);
    if (options->checkpoint) {
        wr_tell_of_sheet(&table->sheet, WR_NOTE,
                         "no checkpoint is kept, as a table is quicker to read again");
    }
    wr_notes_append(&decision->notes, &table->sheet.notes);
    if (options->spent_s > options->budget_s) {
        wr_warn_of_decision(
            decision, "This answer is late: reading the table alone took longer than the budget.");
    }

    WR_TRY_MEMORY(report_columns(table, decision), error);
    WR_TRY_MEMORY(wr_check_sample(table, decision), error);
    WR_TRY_MEMORY(!decision->notes.lacked_memory, error);
    return true;
}

/* The options are tried on a stand-in first, so that a fault in them is not blamed on the file. */
static bool check_options(const wr_select_options *options, wr_error *error)
{
    const char *layout = options->layout;
    wr_selector *stand_in = NULL;

    if (layout && strcmp(layout, "rows") != 0 && strcmp(layout, "columns") != 0) {
        return wr_reject(error,
                         "--layout %.60s: expected rows or columns, whichever are the alternatives",
                         layout);
    }
    if (layout && strcmp(layout, "columns") == 0 && options->alternative_columns) {
        return wr_reject(error, "with --layout columns the headings name the alternatives; leave "
                                "out that or --alternative-column");
    }

    bool ok = wr_make_selector(NULL, &(uint64_t){2}, 1, options, &stand_in, error);
    wr_selector_free(stand_in);
    return ok;
}

/* The caller frees the table's sheet and *selector. */
static bool select_table(const char *path, const wr_select_options *given, wr_table *table,
                         wr_selector **selector, wr_decision **decision, wr_error *error)
{
    wr_select_options options = wr_default_select_options();
    double began = wr_now();

    WR_TRY(wr_adopt_options(&options, sizeof options, given, error));
    WR_TRY(check_options(&options, error));
    WR_TRY(wr_read_table(path, &options, table, error));
    options.spent_s += wr_now() - began;
    WR_TRY_WITHIN(
        wr_make_selector(table->names, table->lengths, table->count, &options, selector, error),
        error, "%s", path);
    WR_TRY(tell_rows(*selector, table, error));
    WR_TRY(wr_selector_decision(*selector, decision, error) == WR_OK);
    return annotate(table, &options, *decision, error);
}

wr_status wr_select_table(const char *path, const wr_select_options *options,
                          wr_decision **decision, wr_error *error)
{
    wr_table table = {0};
    wr_selector *selector = NULL;
    wr_error cause;

    *decision = NULL;

    bool ok = select_table(path, options, &table, &selector, decision, &cause);
    if (!ok) {
        wr_decision_free(*decision);
        *decision = NULL;
    }
    wr_selector_free(selector);
    wr_sheet_free(&table.sheet);
    return wr_finish(ok, &cause, error);
}
