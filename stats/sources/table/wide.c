/* A table with a column for each alternative, among others that must not be taken for one. */
#include "stats/sources/table/columns.h"

#include <math.h>
#include <string.h>

enum {
    LEAST_TELLING_ROWS = 5, /* the cells of a shorter column could look like anything */
    LEAST_SORTED_ROWS = 10,
};

typedef struct span {
    double lowest;
    double highest;
} span;

/* The ranges of the columns that are plainly scores, to compare the others with. */
typedef struct typical {
    span all;
    span fractions;
    span smallest; /* the one whose numbers are least in size */
    bool is_continuous;
} typical;

static double size_of(span s)
{
    return fmax(fabs(s.lowest), fabs(s.highest));
}

static span joined(span s, const wr_column *column)
{
    return (span){fmin(s.lowest, column->lowest), fmax(s.highest, column->highest)};
}

static bool is_sorted(const wr_column *column)
{
    return column->rises && column->levels.count >= LEAST_SORTED_ROWS;
}

static typical find_typical(const wr_layout *layout)
{
    span none = {INFINITY, -INFINITY};
    typical u = {none, none, none, false};

    for (const wr_column *c = layout->columns; c < layout->columns + layout->width; c++) {
        if (!wr_is_open_number(c) || c->lowest == c->highest || c->is_counter) {
            continue;
        }
        u.is_continuous |= wr_is_continuous(c) && !c->is_whole;
        if (c->meaning != WR_MEANS_HINT && !is_sorted(c)) {
            u.all = joined(u.all, c);
            u.fractions = c->is_whole ? u.fractions : joined(u.fractions, c);
            u.smallest =
                size_of(joined(none, c)) < size_of(u.smallest) ? joined(none, c) : u.smallest;
        }
    }
    return u;
}

static bool lies_outside(const wr_column *column, span s)
{
    return s.lowest <= s.highest && (column->lowest > s.highest || column->highest < s.lowest);
}

/* Whether it is many times as wide as the span, or outside it and of another size. */
static bool is_on_other_scale(const wr_column *column, span s, double factor)
{
    double ratio = size_of((span){column->lowest, column->highest}) / size_of(s);
    bool is_wider = s.lowest < s.highest &&
                    column->highest - column->lowest > 3 * factor * (s.highest - s.lowest);

    return (is_wider && wr_is_continuous(column)) ||
           (lies_outside(column, s) && (ratio > factor || ratio < 1 / factor));
}

static const char *doubt_of_cells(const wr_column *column, const typical *u)
{
    if (column->meaning == WR_MEANS_HINT && is_on_other_scale(column, u->all, 2)) {
        return "it is on another scale than the rest, and headed like a parameter or another "
               "measure";
    }
    if (column->numbers < LEAST_TELLING_ROWS) {
        return NULL;
    }
    if (column->lowest == column->highest) {
        return is_on_other_scale(column, u->all, 2) || column->meaning == WR_MEANS_HINT
                   ? "it never changes, like a parameter"
                   : NULL;
    }
    bool has_few_values = wr_is_like_settings(column) && !wr_is_continuous(column);
    bool is_regular =
        column->is_whole || column->levels.count <= LEAST_SORTED_ROWS || wr_is_balanced(column);
    if (u->is_continuous && has_few_values && is_regular) {
        return "it repeats a few values, like a parameter";
    }
    if (is_sorted(column) && is_on_other_scale(column, u->all, 1)) {
        return "it only rises, like a clock";
    }
    if (column->is_whole &&
        (is_on_other_scale(column, u->fractions, wr_is_continuous(column) ? 1.5 : 10) ||
         is_on_other_scale(column, u->smallest, 100))) {
        return "it holds whole numbers on another scale than the rest, like an id or a seed";
    }
    return NULL;
}

static const char *doubt_of_heading(const wr_column *column)
{
    switch (column->meaning) {
    case WR_MEANS_ID:
    case WR_MEANS_STEP:
    case WR_MEANS_DATE:
        if (column->heading[0] == '\0') {
            return "it has no heading";
        }
        return column->is_whole || column->rises ? "it is headed like an id or a date" : NULL;
    case WR_MEANS_PARAMETER:
        return "it is headed like a parameter";
    case WR_MEANS_SCORE:
    case WR_MEANS_MEASURE:
        return "it is headed like a measure";
    case WR_MEANS_SUMMARY:
        return "it is headed like a summary";
    default:
        return NULL;
    }
}

static bool refuse(const wr_layout *layout, size_t c, const char *doubt, wr_error *error)
{
    wr_argument name = wr_column_argument(layout, c);
    wr_argument all = wr_columns_argument(layout, wr_is_open_number);

    if (layout->shape == WR_TRANSPOSED) {
        return wr_reject(
            error,
            "\"%.60s\" may be no replication: %s. Give --ignore-column %s to leave it out, or "
            "--score-column with those of %s that hold replications",
            layout->columns[c].name, doubt, name.text, all.text);
    }
    return wr_reject(error,
                     "\"%.60s\" may be no alternative: %s. Give --ignore-column %s to leave it "
                     "out, or --score-column with those of %s that are alternatives. If each row "
                     "is one trial, give --alternative-column NAME --score-column NAME",
                     layout->columns[c].name, doubt, name.text, all.text);
}

/* In "sd_A, sd_B" the summary is the score. */
static bool share_a_summary(const wr_layout *layout)
{
    size_t first = wr_find_column(layout, wr_is_open_number);

    for (size_t c = first; c < layout->width; c++) {
        const char *a = layout->columns[first].heading;
        const char *b = layout->columns[c].heading;

        if (wr_is_open_number(&layout->columns[c]) &&
            !(wr_share_summary(a, b) && wr_share_summary(b, a))) {
            return false;
        }
    }
    return true;
}

/* "low" and "high" may be alternatives. As bounds, they would keep to one side of the rest. */
static bool is_no_bound(const wr_layout *layout, size_t c)
{
    bool is_above = false;
    bool is_below = false;

    if (!wr_is_one_of(layout->columns[c].heading, "low|high|lower|upper|min|max|")) {
        return false;
    }
    for (size_t other = 0; other < layout->width && !(is_above && is_below); other++) {
        is_above = is_below = false;
        for (size_t r = layout->first_row; r < layout->end_row; r++) {
            const wr_cell *own = wr_cell_at(layout->sheet, r, c);
            const wr_cell *cell = wr_cell_at(layout->sheet, r, other);
            bool are_scores = wr_is_open_number(&layout->columns[other]) &&
                              own->kind == WR_CELL_NUMBER && cell->kind == WR_CELL_NUMBER;

            is_above |= are_scores && own->number > cell->number;
            is_below |= are_scores && own->number < cell->number;
        }
    }
    return is_above && is_below;
}

bool wr_choose_scores(wr_layout *layout, wr_error *error)
{
    size_t derived = wr_leave_out_summaries(layout);
    bool is_alone = wr_count_columns(layout, wr_is_open_number) == 1;
    bool is_shared = share_a_summary(layout);
    typical u = find_typical(layout);

    if (derived != WR_NO_COLUMN) {
        return refuse(layout, derived, "it can be worked out from the columns before it", error);
    }
    for (size_t c = 0; c < layout->width && !is_alone; c++) {
        const wr_column *column = &layout->columns[c];
        const char *doubt =
            column->meaning == WR_MEANS_SUMMARY && (is_shared || is_no_bound(layout, c))
                ? NULL
                : doubt_of_heading(column);

        doubt = doubt || layout->shape == WR_TRANSPOSED ? doubt : doubt_of_cells(column, &u);
        if (doubt && wr_is_open_number(column)) {
            return refuse(layout, c, doubt, error);
        }
    }
    wr_set_uses(layout, wr_is_open_number, WR_COLUMN_SCORES);
    return true;
}

static bool has_fractions(const wr_column *column)
{
    return wr_may_be_scores(column) && !column->is_whole;
}

static bool is_no_count(const wr_column *column)
{
    return wr_may_be_scores(column) && !column->is_counter;
}

/* "case" beside "control" may be an alternative, so the cells must agree with the heading. If every
 * column counts, they are made-up scores. */
static void leave_out_labels(wr_layout *layout)
{
    bool are_fractions = wr_has_column(layout, has_fractions);
    bool are_made_up = !wr_has_column(layout, is_no_count);

    for (wr_column *c = layout->columns; c < layout->columns + layout->width; c++) {
        bool is_patterned = c->rises || wr_is_balanced(c);
        bool is_clock =
            is_sorted(c) && (wr_is_label(c) || wr_heading_has(c->heading, "time|t|elapsed|clock|"));
        bool has_no_gaps = c->is_whole && c->levels.commonest == 1 &&
                           c->highest - c->lowest + 1 == (double)c->numbers;
        bool counts_up = has_no_gaps && c->rises && c->lowest <= 1;
        bool is_index = c == layout->columns && counts_up && c->numbers > 2;

        if (!wr_is_open_number(c)) {
            continue;
        }
        if ((c->is_counter && !are_made_up) || (is_index && are_fractions)) {
            wr_leave_out(c, "numbers the rows");
        } else if (wr_is_label(c) && c->words == 0 && c->is_whole &&
                   (are_fractions || is_patterned)) {
            wr_leave_out(c, c->meaning == WR_MEANS_DATE ? "holds dates or times"
                                                        : "holds ids or seeds");
        } else if (is_clock) {
            wr_leave_out(c, "holds dates or times");
        }
    }
}

/* Text that comes again sorts the rows into groups, which must not be pooled unseen. And text may
 * be an alternative whose scores are unreadable: as scores, it is refused with its line. */
static bool check_text(wr_layout *layout, bool has_named_scores, wr_error *error)
{
    bool follows_scores = false;

    for (size_t c = 0; c < layout->width; c++) {
        wr_column *column = &layout->columns[c];
        const char *first = wr_cell_at(layout->sheet, layout->first_row, c)->text;
        bool has_digits = strpbrk(first, WR_DIGITS) && !strpbrk(first, "/:_");
        bool may_be_rival =
            follows_scores && column->meaning == WR_MEANS_NOTHING && column->levels.count > 1;
        bool is_unreadable =
            column->numbers > 0 || wr_is_one_of(first, WR_FAULTS) || (may_be_rival && has_digits);

        follows_scores |= wr_may_be_scores(column);
        if (column->use == WR_COLUMN_OPEN && column->meaning == WR_MEANS_STEP &&
            wr_recurs(column)) {
            return wr_refuse_steps(layout, c, error);
        }
        if (!wr_is_open_text(column) || (wr_is_label(column) && column->heading[0] != '\0')) {
            continue;
        }
        if (is_unreadable && !has_named_scores && column->heading[0] != '\0' &&
            column->meaning != WR_MEANS_NAME) {
            column->use = WR_COLUMN_SCORES;
        } else if (wr_recurs(column) &&
                   (!has_named_scores || column->meaning != WR_MEANS_NOTHING)) {
            return wr_refuse_split(layout, c, error);
        }
    }
    return true;
}

static bool may_name_alternatives(const wr_column *column)
{
    bool is_unordered = column->levels.count > 1 && !column->is_counter && !column->rises;
    bool is_unused_number = wr_is_numeric(column) && column->use == WR_COLUMN_LEFT_OUT;

    return !wr_is_scores(column) && is_unordered && (wr_recurs(column) || is_unused_number);
}

bool wr_assign_wide(wr_layout *layout, wr_error *error)
{
    bool has_named_scores = wr_has_column(layout, wr_is_scores);

    WR_TRY(check_text(layout, has_named_scores, error));
    if (!has_named_scores) {
        leave_out_labels(layout);
        WR_TRY(wr_choose_scores(layout, error));
    }

    size_t naming_column = wr_find_column(layout, may_name_alternatives);
    if (naming_column == WR_NO_COLUMN && !has_named_scores) {
        naming_column = wr_find_column(layout, wr_is_open_text);
    }
    if (naming_column != WR_NO_COLUMN && wr_count_columns(layout, wr_is_scores) == 1) {
        return wr_reject(error,
                         "only %s holds scores, so there is nothing to compare. If \"%.60s\" names "
                         "the alternatives, give --alternative-column %s; if it is one, give both "
                         "to --score-column",
                         wr_columns_argument(layout, wr_is_scores).text,
                         layout->columns[naming_column].name,
                         wr_column_argument(layout, naming_column).text);
    }
    return true;
}
