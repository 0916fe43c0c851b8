/* A table with a row for each alternative, and its replications along the row. */
#include "stats/sources/table/columns.h"

#include <string.h>

static bool is_name(const wr_column *column)
{
    return column->use == WR_COLUMN_OPEN && column->meaning == WR_MEANS_NAME &&
           column->levels.commonest == 1;
}

static bool is_text(const wr_column *column)
{
    return wr_is_open_text(column) && column->numbers == 0 && column->levels.count > 1;
}

static bool is_numbering(const wr_column *column)
{
    return wr_is_open_number(column) && wr_is_label(column) && column->is_whole &&
           column->levels.commonest == 1;
}

/* "split0_test_score" and "split0_train_score" begin two series. */
static bool take_series(wr_layout *layout, wr_error *error)
{
    const wr_column *first = &layout->columns[wr_find_column(layout, wr_is_headed_replication)];

    for (wr_column *c = layout->columns; c < layout->columns + layout->width; c++) {
        if (!wr_is_headed_replication(c)) {
            continue;
        }
        if (!wr_are_in_series(first->heading, c->heading)) {
            size_t stem = strcspn(first->heading, WR_DIGITS);

            return wr_reject(error,
                             "\"%.60s\" and \"%.60s\" hold different scores; choose one kind, as "
                             "with --score-column '%.*s*%.60s'",
                             first->name, c->name, (int)stem, first->heading,
                             first->heading + stem + strspn(first->heading + stem, WR_DIGITS));
        }
        c->use = WR_COLUMN_SCORES;
    }
    return true;
}

/* Without any such column, the rows go by their numbers. */
static void choose_names(wr_layout *layout)
{
    static wr_column_test *const tests[] = {is_name, wr_may_name_rows, is_text, is_numbering};

    for (size_t i = 0; i < WR_COUNT(tests) && !wr_has_column(layout, wr_is_alternative); i++) {
        for (wr_column *c = layout->columns; c < layout->columns + layout->width; c++) {
            if (tests[i](c)) {
                c->use = WR_COLUMN_ALTERNATIVE;
            }
            if (c->use == WR_COLUMN_ALTERNATIVE && c->levels.commonest == 1) {
                break;
            }
        }
    }

    /* As in "servers, run 1, run 2". */
    wr_column *first = layout->columns;
    bool is_apart = first->heading[0] != '\0' && layout->width > 1 &&
                    !wr_are_in_series(first->heading, first[1].heading);
    if (!wr_has_column(layout, wr_is_alternative) && first->use == WR_COLUMN_OPEN &&
        first->is_whole && is_apart) {
        first->use = WR_COLUMN_ALTERNATIVE;
    }
}

bool wr_assign_transposed(wr_layout *layout, wr_error *error)
{
    if (wr_has_column(layout, wr_is_replication)) {
        return wr_reject(
            error, "--replication-column needs a row for each trial, and so one --score-column");
    }
    for (size_t c = 0; c < layout->width; c++) {
        const wr_column *column = &layout->columns[c];

        if (wr_is_open_text(column) && column->meaning == WR_MEANS_KIND &&
            column->levels.count > 1) {
            return wr_refuse_split(layout, c, error);
        }
    }
    if (layout->foot_row > 0) {
        wr_tell_of_sheet(layout->sheet, WR_WARNING,
                         "\"%.60s\" is taken for a summary, so it and the rows below it were not "
                         "compared; remove it, or if it is an alternative, rename it",
                         wr_cell_at(layout->sheet, layout->foot_row, 0)->text);
    }

    choose_names(layout);
    if (wr_has_column(layout, wr_is_scores)) {
        return true;
    }
    if (wr_count_columns(layout, wr_is_headed_replication) > 1) {
        return take_series(layout, error);
    }

    /* Words among numbers are unreadable scores, which are refused with their line. */
    for (wr_column *c = layout->columns; c < layout->columns + layout->width; c++) {
        if (is_numbering(c)) {
            wr_leave_out(c, "numbers the rows");
        } else if (wr_is_open_text(c) && c->numbers > 0) {
            c->use = WR_COLUMN_SCORES;
        }
    }
    return wr_choose_scores(layout, error);
}
