/* A table with a row for each trial. */
#include "stats/sources/table/columns.h"

static bool is_measure(const wr_column *column)
{
    return column->use == WR_COLUMN_SCORES ||
           (wr_is_open_number(column) &&
            (column->meaning == WR_MEANS_SCORE || column->meaning == WR_MEANS_MEASURE));
}

static bool is_measured(const wr_column *column)
{
    return is_measure(column) ||
           (wr_is_open_number(column) && wr_is_continuous(column) && !column->is_whole);
}

static bool is_parameter(const wr_column *column)
{
    return column->use == WR_COLUMN_OPEN && column->meaning == WR_MEANS_PARAMETER;
}

static bool is_balanced_setting(const wr_column *column)
{
    return wr_is_like_settings(column) && wr_is_balanced(column);
}

/* How strongly a column claims to name the alternatives; 0 for not at all. Numbers headed
 * "treatment" may be one alternative's scores, unless the scores are plainly elsewhere. */
static int claim_to_name(const wr_column *column, bool has_measure)
{
    if (column->use != WR_COLUMN_OPEN || column->levels.commonest < 2 || column->levels.count < 2) {
        return 0;
    }
    if (column->meaning == WR_MEANS_NAME) {
        if (wr_is_numeric(column) && !(has_measure && wr_recurs(column)) &&
            !is_balanced_setting(column)) {
            return 0;
        }
        return wr_is_one_of(column->heading, "scenario|group|variable|") ? 2 : 3;
    }

    bool is_headed_otherwise = wr_is_label(column) || column->meaning == WR_MEANS_KIND ||
                               column->meaning == WR_MEANS_PARAMETER;
    return column->numbers == 0 && wr_recurs(column) && !is_headed_otherwise;
}

bool wr_find_alternatives(wr_layout *layout)
{
    bool has_measure = wr_has_column(layout, is_measured);
    wr_column *named = NULL;
    int strongest = 0;

    for (wr_column *c = layout->columns; c < layout->columns + layout->width; c++) {
        int claim = claim_to_name(c, has_measure);

        named = claim > strongest ? c : named;
        strongest = claim > strongest ? claim : strongest;
    }

    if (strongest < 2 && wr_has_column(layout, is_parameter) && wr_has_column(layout, is_measure)) {
        wr_set_uses(layout, is_parameter, WR_COLUMN_ALTERNATIVE);
        return true;
    }
    if (named) {
        named->use = WR_COLUMN_ALTERNATIVE;
    }
    return named != NULL;
}

bool wr_refuse_split(const wr_layout *layout, size_t c, wr_error *error)
{
    wr_argument name = wr_column_argument(layout, c);
    wr_argument others = wr_columns_argument(layout, wr_is_alternative);

    return wr_reject(
        error,
        "\"%.60s\" splits the scores into %zu groups. Give --where %s to keep one of them, "
        "--alternative-column %s%s%s if it tells alternatives apart, or --ignore-column %s to pool "
        "them",
        layout->columns[c].name, layout->columns[c].levels.count,
        wr_where_argument(layout, c, layout->first_row).text, others.text,
        others.text[0] != '\0' ? "," : "", name.text, name.text);
}

bool wr_refuse_steps(const wr_layout *layout, size_t c, wr_error *error)
{
    return wr_reject(
        error,
        "\"%.60s\" seems to count the steps within each run, and those are not independent "
        "replications. Give --where %s to keep one step, or --replication-column with every "
        "column that tells replications apart",
        layout->columns[c].name, wr_where_argument(layout, c, layout->end_row - 1).text);
}

static bool is_candidate(const wr_column *column)
{
    bool is_label = wr_is_label(column) &&
                    (column->is_whole || column->rises || column->meaning == WR_MEANS_DATE);

    return wr_is_open_number(column) && !is_label && !column->is_counter &&
           !wr_may_name_rows(column);
}

static bool is_headed_score(const wr_column *column)
{
    return wr_is_open_number(column) &&
           (column->meaning == WR_MEANS_SCORE || wr_is_one_of(column->heading, "y|"));
}

static bool is_no_setting(const wr_column *column)
{
    return is_candidate(column) && (is_measure(column) || !is_balanced_setting(column));
}

static bool is_unlabelled_number(const wr_column *column)
{
    return wr_is_open_number(column) && !wr_is_label(column) &&
           column->meaning != WR_MEANS_PARAMETER;
}

static bool choose_score(wr_layout *layout, wr_error *error)
{
    static wr_column_test *const tests[] = {is_headed_score, is_candidate, is_no_setting,
                                            is_unlabelled_number};

    for (size_t i = 0; i < WR_COUNT(tests); i++) {
        if (wr_count_columns(layout, tests[i]) == 1) {
            layout->columns[wr_find_column(layout, tests[i])].use = WR_COLUMN_SCORES;
            return true;
        }
    }

    wr_argument names = wr_columns_argument(layout, wr_is_alternative);
    if (!wr_has_column(layout, is_candidate)) {
        return wr_reject(
            error,
            "%s names the alternatives, but no column is like a score; name it with --score-column",
            names.text);
    }
    return wr_reject(error,
                     "%s names the alternatives, but several columns could hold the scores; give "
                     "--score-column with one of %s. If those are the alternatives, give "
                     "--ignore-column %s",
                     names.text, wr_columns_argument(layout, is_candidate).text, names.text);
}

/* Leaves out what is the same throughout each alternative. A constant score is still a score. */
static bool leave_out_attributes(wr_layout *layout, size_t alternatives, wr_error *error)
{
    for (size_t c = 0; c < layout->width; c++) {
        wr_column *column = &layout->columns[c];
        wr_levels both;

        if (column->use != WR_COLUMN_OPEN || column->levels.count > alternatives) {
            continue;
        }
        if (is_measure(column) ||
            (wr_is_numeric(column) && wr_count_columns(layout, wr_may_be_scores) == 1)) {
            continue;
        }
        WR_TRY(wr_find_levels(layout, WR_COLUMN_ALTERNATIVE, c, &both, NULL, error));
        if (both.count == alternatives) {
            wr_leave_out(column, "does not change within an alternative");
        }
    }
    return true;
}

/* Dates as text are often time stamps, which pair nothing. */
static bool may_pair(const wr_column *column)
{
    bool is_stamp = column->meaning == WR_MEANS_DATE && !wr_is_balanced(column);

    return column->use == WR_COLUMN_OPEN && wr_is_label(column) && !is_stamp && wr_recurs(column) &&
           column->is_whole;
}

static bool is_step(const wr_column *column)
{
    return column->use == WR_COLUMN_OPEN && column->meaning == WR_MEANS_STEP && wr_recurs(column);
}

static bool is_run_number(const wr_column *column)
{
    return wr_is_open_number(column) && column->meaning == WR_MEANS_ID && column->is_counter;
}

/* Labels that alternatives share pair their trials. A count of all rows only orders them. */
static bool choose_replications(wr_layout *layout, wr_error *error)
{
    size_t step = wr_find_column(layout, is_step);
    size_t shared = wr_count_columns(layout, may_pair);

    if (step != WR_NO_COLUMN &&
        (shared > 1 || !wr_heading_has(layout->columns[step].heading, "iter|iteration|round|") ||
         wr_heading_has(layout->columns[step].heading, "training|"))) {
        return wr_refuse_steps(layout, step, error);
    }
    wr_set_uses(layout, may_pair, WR_COLUMN_REPLICATION);

    size_t number = wr_find_column(layout, is_run_number);
    if (shared == 0 && number != WR_NO_COLUMN) {
        layout->columns[number].use = WR_COLUMN_REPLICATION;
    }
    return true;
}

/* Once every trial has a replication to itself, another column merely describes it, unless it is
 * headed as something that changes what the score means. */
static bool splits_scores(const wr_column *column, bool is_paired)
{
    bool is_headed = column->meaning == WR_MEANS_KIND || wr_may_name_rows(column);

    if (column->use != WR_COLUMN_OPEN || !wr_recurs(column)) {
        return false;
    }
    if (is_headed || is_paired || wr_is_label(column)) {
        return is_headed;
    }
    bool is_setting =
        wr_is_like_settings(column) && (column->meaning == WR_MEANS_HINT || wr_is_balanced(column));
    return !wr_is_numeric(column) || (is_setting && !is_measure(column));
}

static bool check_for_split(const wr_layout *layout, size_t alternatives, wr_error *error)
{
    wr_levels replications;

    WR_TRY(wr_find_levels(layout, WR_COLUMN_REPLICATION, WR_NO_COLUMN, &replications, NULL, error));
    bool is_paired = replications.commonest > 1 && replications.commonest <= alternatives;

    for (size_t c = 0; c < layout->width; c++) {
        if (splits_scores(&layout->columns[c], is_paired)) {
            return wr_refuse_split(layout, c, error);
        }
    }
    return true;
}

bool wr_assign_long(wr_layout *layout, wr_error *error)
{
    wr_levels alternatives;

    WR_TRY(wr_find_levels(layout, WR_COLUMN_ALTERNATIVE, WR_NO_COLUMN, &alternatives, NULL, error));
    if (alternatives.commonest == 1) {
        return wr_reject(error,
                         "each alternative in %s has only one row, and selecting needs several "
                         "replications of each. If those lie along the row, give --layout rows",
                         wr_columns_argument(layout, wr_is_alternative).text);
    }
    WR_TRY(leave_out_attributes(layout, alternatives.count, error));
    if (!wr_has_column(layout, wr_is_scores)) {
        WR_TRY(choose_score(layout, error));
    }
    if (!wr_has_column(layout, wr_is_replication)) {
        WR_TRY(choose_replications(layout, error));
    }
    WR_TRY(check_for_split(layout, alternatives.count, error));

    for (wr_column *c = layout->columns; c < layout->columns + layout->width; c++) {
        if (c->use == WR_COLUMN_OPEN && wr_is_label(c)) {
            wr_leave_out(c, "labels the rows, but pairs none");
        }
    }
    return true;
}
