/* The shape of a table: whether an alternative is a column, a row, or a name that comes again. */
#include "stats/sources/table/columns.h"

#include <string.h>

#define IS_EMPTY "is empty"

size_t wr_count_columns(const wr_layout *layout, wr_column_test *test)
{
    size_t count = 0;

    for (size_t c = 0; c < layout->width; c++) {
        count += test(&layout->columns[c]);
    }
    return count;
}

size_t wr_find_column(const wr_layout *layout, wr_column_test *test)
{
    for (size_t c = 0; c < layout->width; c++) {
        if (test(&layout->columns[c])) {
            return c;
        }
    }
    return WR_NO_COLUMN;
}

void wr_set_uses(wr_layout *layout, wr_column_test *test, wr_column_use use)
{
    for (wr_column *c = layout->columns; c < layout->columns + layout->width; c++) {
        c->use = test(c) ? use : c->use;
    }
}

static void leave_out_blanks(wr_layout *layout)
{
    for (wr_column *c = layout->columns; c < layout->columns + layout->width; c++) {
        if (c->use != WR_COLUMN_OPEN) {
            continue;
        }
        if (c->numbers + c->words == 0) {
            wr_leave_out(c, c->heading[0] != '\0' ? IS_EMPTY : NULL);
        } else if (c->meaning == WR_MEANS_REMARK && c->words > 0) {
            wr_leave_out(c, "holds remarks");
        } else if (c->meaning == WR_MEANS_UNIT && c->numbers == 0) {
            wr_leave_out(c, "gives the units");
        }
    }
}

static bool is_row_label(const wr_column *column)
{
    return wr_is_open_text(column) && column->numbers == 0 && column->levels.commonest == 1 &&
           column->words > 1;
}

/* No heading at all, or 0, 1, 2, or R's V1, V2: these could count either things. */
static bool has_only_number(const wr_column *column)
{
    const char *digits = column->heading + (column->heading[0] == 'V' || column->heading[0] == 'X');

    return wr_may_be_scores(column) && digits[strspn(digits, WR_DIGITS)] == '\0' &&
           (digits == column->heading || digits[0] != '\0');
}

static bool names_replications(const wr_layout *layout, size_t c)
{
    const wr_column *column = &layout->columns[c];
    const char *first = wr_cell_at(layout->sheet, layout->first_row, c)->text;
    const char *last = wr_cell_at(layout->sheet, layout->end_row - 1, c)->text;
    bool is_date = first[strspn(first, "0123456789-/.:+ TZ")] == '\0';

    if (column->heading[0] != '\0' && wr_is_label(column)) {
        return !wr_is_one_of(column->heading, "id|index|unnamed: 0|") || is_date;
    }
    return is_date || (wr_read_heading(first) == WR_MEANS_REPLICATION &&
                       wr_read_heading(last) == WR_MEANS_REPLICATION);
}

/* As "r1, r2, r3" are. */
static bool are_all_in_series(const wr_layout *layout)
{
    const wr_column *first = &layout->columns[wr_find_column(layout, wr_may_be_scores)];

    for (const wr_column *c = first + 1; c < layout->columns + layout->width; c++) {
        if (wr_may_be_scores(c) && !wr_are_in_series(first->heading, c->heading)) {
            return false;
        }
    }
    return true;
}

static bool refuse_either_way(const wr_layout *layout, size_t label, wr_error *error)
{
    wr_argument columns = wr_columns_argument(layout, wr_may_be_scores);

    if (label == WR_NO_COLUMN) {
        return wr_reject(error,
                         "either its %zu rows or its columns (%s) could be the alternatives; give "
                         "--layout rows or --layout columns",
                         wr_count_rows(layout), columns.text);
    }
    return wr_reject(
        error,
        "either its rows (\"%.40s\", ...) or its columns (%s) could be the alternatives; give "
        "--layout columns, or --layout rows if each row has replications of one score. Means and "
        "other summaries are not enough to select by",
        wr_cell_at(layout->sheet, layout->first_row, label)->text, columns.text);
}

/* For a table in which no name comes twice. There are usually more replications than alternatives,
 * but that alone decides only between named things and numbered ones. */
static bool orient(wr_layout *layout, wr_error *error)
{
    size_t label = wr_find_column(layout, is_row_label);
    size_t columns = wr_count_columns(layout, wr_may_be_scores);
    size_t numbered = wr_count_columns(layout, has_only_number);
    bool is_flat = columns > wr_count_rows(layout);
    bool is_series = wr_count_columns(layout, wr_is_headed_replication) > 1;
    bool is_numbered = numbered > 1 && 2 * numbered > columns;
    bool is_named = wr_has_column(layout, wr_may_name_rows);
    bool is_clear = false;

    layout->shape = WR_WIDE;
    if (label == WR_NO_COLUMN) {
        layout->shape = is_series || (is_numbered && is_named) ? WR_TRANSPOSED : WR_WIDE;
        is_clear = layout->shape == WR_TRANSPOSED ? is_named || is_flat : !(is_numbered && is_flat);
    } else if (names_replications(layout, label) && !is_named) {
        is_clear = !is_series;
    } else if (is_series || is_numbered || (is_flat && is_named && are_all_in_series(layout))) {
        layout->shape = WR_TRANSPOSED;
        is_clear = is_series || is_flat || is_named;
    } else {
        is_clear = !is_flat && (layout->columns[label].meaning != WR_MEANS_NAME ||
                                wr_is_word(layout->columns[label].heading, "scenario"));
    }
    return is_clear || columns < 2 ? true : refuse_either_way(layout, label, error);
}

static bool find_shape(wr_layout *layout, const char *asked, wr_error *error)
{
    size_t scores = wr_count_columns(layout, wr_is_scores);
    bool is_series = scores != 1 && wr_count_columns(layout, wr_is_headed_replication) > 1;
    wr_levels levels;

    if (asked) {
        layout->shape = strcmp(asked, "rows") == 0 ? WR_TRANSPOSED : WR_WIDE;
        return true;
    }
    if (wr_has_column(layout, wr_is_alternative)) {
        WR_TRY(wr_find_levels(layout, WR_COLUMN_ALTERNATIVE, WR_NO_COLUMN, &levels, NULL, error));
        bool has_row_each =
            levels.commonest == 1 && (is_series || wr_count_columns(layout, has_only_number) > 1);

        layout->shape = scores > 1 || (scores == 0 && has_row_each) ? WR_TRANSPOSED : WR_LONG;
        return true;
    }
    if (scores < 2 && !is_series && wr_find_alternatives(layout)) {
        layout->shape = WR_LONG;
        return true;
    }
    if (wr_has_column(layout, wr_is_replication) || (scores > 0 && !is_series)) {
        layout->shape = WR_WIDE;
        return true;
    }
    return orient(layout, error);
}

static void note_left_out(wr_layout *layout, size_t c)
{
    const wr_column *column = &layout->columns[c];

    if (strcmp(column->reason, IS_EMPTY) == 0 && layout->shape == WR_WIDE &&
        column->meaning != WR_MEANS_REMARK) {
        wr_tell_of_sheet(layout->sheet, WR_WARNING,
                         "\"%.60s\" has no scores, so it was not compared; fill them in, or give "
                         "--ignore-column %s",
                         column->name, wr_column_argument(layout, c).text);
    } else {
        wr_tell_of_sheet(layout->sheet, WR_NOTE, "column %zu (\"%.60s\") is left out: it %s", c + 1,
                         column->heading, column->reason);
    }
}

bool wr_assign_columns(wr_layout *layout, const wr_select_options *options, wr_error *error)
{
    static bool (*const assigners[])(wr_layout *,
                                     wr_error *) = {[WR_WIDE] = wr_assign_wide,
                                                    [WR_LONG] = wr_assign_long,
                                                    [WR_TRANSPOSED] = wr_assign_transposed};

    WR_TRY(wr_apply_table_options(layout, options, error));
    WR_TRY(wr_profile_columns(layout, error));
    leave_out_blanks(layout);
    if (!wr_has_column(layout, wr_may_be_scores)) {
        return wr_reject(error, WR_NO_SCORES);
    }
    WR_TRY(find_shape(layout, options->layout, error));
    WR_TRY(assigners[layout->shape](layout, error));
    if (!wr_has_column(layout, wr_is_scores)) {
        return wr_reject(error, WR_NO_SCORES ", or a --score-column");
    }

    for (size_t c = 0; c < layout->width; c++) {
        wr_column *column = &layout->columns[c];

        if (column->use == WR_COLUMN_OPEN) {
            wr_leave_out(column, wr_is_numeric(column) ? "holds other numbers than the scores"
                                                       : "holds text");
        }
        if (column->use == WR_COLUMN_LEFT_OUT && column->reason) {
            note_left_out(layout, c);
        }
    }
    return true;
}
