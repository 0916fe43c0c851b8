/* Deciding what each column of a table is for. A column is left out unasked only where its cells
 * bear that out. A table that could mean two things is refused, with the options that would say. */
#pragma once

#include "stats/sources/table/layout.h"
#include "wayrank/select.h"

/* columns.c. Sets the layout's shape, and the use of every column. */
bool wr_assign_columns(wr_layout *layout, const wr_select_options *options, wr_error *error);

typedef bool wr_column_test(const wr_column *column);
size_t wr_count_columns(const wr_layout *layout, wr_column_test *test);
size_t wr_find_column(const wr_layout *layout, wr_column_test *test); /* or WR_NO_COLUMN */
void wr_set_uses(wr_layout *layout, wr_column_test *test, wr_column_use use);

static inline bool wr_has_column(const wr_layout *layout, wr_column_test *test)
{
    return wr_find_column(layout, test) != WR_NO_COLUMN;
}

static inline void wr_leave_out(wr_column *column, const char *reason)
{
    column->use = WR_COLUMN_LEFT_OUT;
    column->reason = reason;
}

static inline bool wr_is_open_number(const wr_column *column)
{
    return column->use == WR_COLUMN_OPEN && wr_is_numeric(column);
}

static inline bool wr_is_open_text(const wr_column *column)
{
    return column->use == WR_COLUMN_OPEN && !wr_is_numeric(column);
}

static inline bool wr_may_be_scores(const wr_column *column)
{
    return column->use == WR_COLUMN_SCORES || wr_is_open_number(column);
}

static inline bool wr_is_scores(const wr_column *column)
{
    return column->use == WR_COLUMN_SCORES;
}

static inline bool wr_is_alternative(const wr_column *column)
{
    return column->use == WR_COLUMN_ALTERNATIVE;
}

static inline bool wr_is_replication(const wr_column *column)
{
    return column->use == WR_COLUMN_REPLICATION;
}

/* As "run 1" and "run 2" are. */
static inline bool wr_is_headed_replication(const wr_column *column)
{
    return wr_may_be_scores(column) && column->meaning == WR_MEANS_REPLICATION;
}

static inline bool wr_may_name_rows(const wr_column *column)
{
    return column->use == WR_COLUMN_OPEN &&
           (column->meaning == WR_MEANS_NAME || column->meaning == WR_MEANS_PARAMETER);
}

/* Whether it is headed as something that tells replications apart. */
static inline bool wr_is_label(const wr_column *column)
{
    return column->meaning == WR_MEANS_ID || column->meaning == WR_MEANS_STEP ||
           column->meaning == WR_MEANS_DATE;
}

/* wide.c, long.c and transposed.c each settle the open columns of a table of that shape. */
bool wr_assign_wide(wr_layout *layout, wr_error *error);
bool wr_assign_long(wr_layout *layout, wr_error *error);
bool wr_assign_transposed(wr_layout *layout, wr_error *error);

/* wide.c. Which of the open columns of numbers hold scores of one kind, side by side. */
bool wr_choose_scores(wr_layout *layout, wr_error *error);

/* long.c. Marks the columns that name a long table's alternatives. False if there are none. */
bool wr_find_alternatives(wr_layout *layout);

/* The errors for a column that sorts the scores into groups, and one that counts within a run. */
bool wr_refuse_split(const wr_layout *layout, size_t column, wr_error *error);
bool wr_refuse_steps(const wr_layout *layout, size_t column, wr_error *error);

/* summaries.c. Leaves out the open columns that are headed as summaries and prove to be. Returns
 * one that is worked out from the others although its heading does not say so, or WR_NO_COLUMN. */
size_t wr_leave_out_summaries(wr_layout *layout);

/* naming.c. Keeps the rows that the options ask for, and sets the uses that they give. */
bool wr_apply_table_options(wr_layout *layout, const wr_select_options *options, wr_error *error);

/* How to give one column, or all that pass a test, to an option in a shell. */
typedef struct wr_argument {
    char text[200];
} wr_argument;

wr_argument wr_column_argument(const wr_layout *layout, size_t column);
wr_argument wr_columns_argument(const wr_layout *layout, wr_column_test *test);
wr_argument wr_where_argument(const wr_layout *layout, size_t column, size_t row); /* for --where */

/* profile.c. Measures every column. */
bool wr_profile_columns(wr_layout *layout, wr_error *error);

/* The levels of all the columns with this use, and of column `extra` unless it is WR_NO_COLUMN.
 * `numbers` may be NULL, or gets each row's level, counted from 0 in order of first appearance. */
bool wr_find_levels(const wr_layout *layout, wr_column_use use, size_t extra, wr_levels *levels,
                    size_t *numbers, wr_error *error);

/* Whether its values come again and again, as names in a long table do. */
static inline bool wr_recurs(const wr_column *column)
{
    return column->levels.count > 1 && 4 * column->levels.count <= 3 * column->levels.rows;
}

/* Whether each of its values comes equally often. */
static inline bool wr_is_balanced(const wr_column *column)
{
    return column->levels.commonest == column->levels.rarest;
}

/* Whether it has a few values that each come often, as a parameter's settings do. */
bool wr_is_like_settings(const wr_column *column);

/* Whether nearly all of its numbers differ. */
bool wr_is_continuous(const wr_column *column);
