/* Columns that are worked out from the others in their row. */
#include "stats/sources/table/columns.h"

#include <math.h>

enum {
    TRIED_ROWS = 24,
    LEAST_ROWS_FOR_FIT = 4,
    LEAST_ROWS_UNHEADED = 5,
    MOST_TRIED_COLUMNS = 16, /* at the right, where summaries are put */
    MOST_SOURCES = 4096,
    MOST_PAIRED_SOURCES = 8,
};

enum {
    SUM,
    MEAN,
    MEDIAN,
    LEAST,
    MOST,
    RANGE,
    SAMPLE_SD,
    POPULATION_SD,
    SAMPLE_SE,
    POPULATION_SE,
    SAMPLE_VARIANCE,
    POPULATION_VARIANCE,
    COUNT,
    STATISTIC_COUNT,
};

/* The columns that a summary may be of, and their statistics in the first rows. */
typedef struct sources {
    const wr_layout *layout;
    size_t columns[MOST_SOURCES];
    size_t count;
    size_t rows;
    double statistics[STATISTIC_COUNT][TRIED_ROWS];
    double rounding; /* half a unit in the last place that any of them shows */
} sources;

static double number_at(const wr_layout *layout, size_t row, size_t column)
{
    const wr_cell *cell = wr_cell_at(layout->sheet, layout->first_row + row, column);

    return cell->kind == WR_CELL_NUMBER ? cell->number : NAN;
}

static double rounding_of(const wr_layout *layout, size_t rows, size_t column)
{
    double scale = 1;

    for (size_t r = 0; r < rows; r++) {
        double number = number_at(layout, r, column);

        while (scale < 1e9 && fabs(number * scale - round(number * scale)) > 1e-4) {
            scale *= 10;
        }
    }
    return 0.5 / scale;
}

static void summarise_row(sources *s, size_t row)
{
    double values[MOST_SOURCES] = {0};
    size_t count = 0;
    double sum = 0;
    double squares = 0;

    for (size_t i = 0; i < s->count; i++) {
        double value = number_at(s->layout, row, s->columns[i]);

        if (!isnan(value)) {
            values[count++] = value;
            sum += value;
        }
    }
    wr_sort_numbers(values, count);

    double n = (double)count;
    size_t last = count > 0 ? count - 1 : 0;
    for (size_t i = 0; i < count; i++) {
        squares += (values[i] - sum / n) * (values[i] - sum / n);
    }

    double statistics[STATISTIC_COUNT] = {
        [SUM] = sum,
        [MEAN] = sum / n,
        [MEDIAN] = (values[last / 2] + values[count / 2]) / 2,
        [LEAST] = values[0],
        [MOST] = values[last],
        [RANGE] = values[last] - values[0],
        [SAMPLE_SD] = sqrt(squares / (n - 1)),
        [POPULATION_SD] = sqrt(squares / n),
        [SAMPLE_SE] = sqrt(squares / (n - 1) / n),
        [POPULATION_SE] = sqrt(squares) / n,
        [SAMPLE_VARIANCE] = squares / (n - 1),
        [POPULATION_VARIANCE] = squares / n,
        [COUNT] = n,
    };
    for (size_t i = 0; i < STATISTIC_COUNT; i++) {
        s->statistics[i][row] = statistics[i];
    }
}

/* Takes the columns before `end` that may be scores, but for those whose headings have these
 * meanings, as bits. False if there are too few or too many. */
static bool gather(sources *s, size_t end, unsigned excluded)
{
    s->count = 0;
    s->rounding = 0.5;
    for (size_t c = 0; c < end; c++) {
        const wr_column *column = &s->layout->columns[c];

        if (wr_may_be_scores(column) && !(excluded >> column->meaning & 1)) {
            if (s->count == MOST_SOURCES) {
                return false;
            }
            s->columns[s->count++] = c;
            s->rounding = fmin(s->rounding, rounding_of(s->layout, s->rows, c));
        }
    }

    /* Whole numbers are taken to be exact. */
    s->rounding = s->rounding == 0.5 ? 0 : s->rounding;
    for (size_t r = 0; s->count > 1 && r < s->rows; r++) {
        summarise_row(s, r);
    }
    return s->count > 1;
}

static bool agrees(const sources *s, size_t c, const double *expected, double slack)
{
    size_t agreed = 0;

    for (size_t r = 0; r < s->rows; r++) {
        double miss = fabs(number_at(s->layout, r, c) - expected[r]);

        if (miss > slack + 1e-7 * fabs(expected[r])) {
            return false;
        }
        agreed += isnan(miss) ? 0U : 1U;
    }
    return 2 * agreed > s->rows;
}

/* A half-width is some multiple of the standard deviation, and an interval's end lies that far from
 * the mean. The row with the most spread shows the multiple best. */
static bool fits_interval(const sources *s, size_t c, double slack)
{
    const double *deviations = s->statistics[SAMPLE_SD];
    double expected[TRIED_ROWS];
    size_t widest = 0;

    for (size_t r = 0; r < s->rows; r++) {
        widest = deviations[r] > deviations[widest] ? r : widest;
    }
    for (int has_mean = 0; has_mean < 2 && s->rows >= LEAST_ROWS_FOR_FIT; has_mean++) {
        double multiple =
            (number_at(s->layout, widest, c) - has_mean * s->statistics[MEAN][widest]) /
            deviations[widest];

        for (size_t r = 0; r < s->rows; r++) {
            expected[r] = has_mean * s->statistics[MEAN][r] + multiple * deviations[r];
        }
        if (isfinite(multiple) && agrees(s, c, expected, (2 + fabs(multiple)) * slack)) {
            return true;
        }
    }
    return false;
}

/* Whether it is one of the sources less another. With `weight` 0, whether it is a copy of one. */
static bool fits_pair(const sources *s, size_t c, double weight, double slack)
{
    double expected[TRIED_ROWS];

    for (size_t i = 0; s->count <= MOST_PAIRED_SOURCES && i < s->count * s->count; i++) {
        size_t first = s->columns[i / s->count];
        size_t second = s->columns[i % s->count];

        for (size_t r = 0; r < s->rows; r++) {
            expected[r] = number_at(s->layout, r, first) - weight * number_at(s->layout, r, second);
        }
        if (first != second && agrees(s, c, expected, slack)) {
            return true;
        }
    }
    return false;
}

static bool is_worked_out(const sources *s, size_t c, bool is_headed)
{
    double own = rounding_of(s->layout, s->rows, c);
    double slack = (is_headed ? own : fmin(own, s->rounding)) + 2 * s->rounding;

    /* A copy of the best alternative is also the largest in its row. */
    if (!is_headed && fits_pair(s, c, 0, slack)) {
        return false;
    }
    for (size_t i = 0; i < STATISTIC_COUNT; i++) {
        double terms = i == SUM ? sqrt((double)s->count) : 1;

        if (agrees(s, c, s->statistics[i], terms * slack)) {
            return true;
        }
    }
    return fits_pair(s, c, 1, slack) || (is_headed && fits_interval(s, c, slack));
}

static bool may_be_summary(const wr_column *column)
{
    return wr_is_open_number(column) &&
           (column->meaning == WR_MEANS_SUMMARY || column->meaning == WR_MEANS_HINT ||
            column->meaning == WR_MEANS_MEASURE || column->meaning == WR_MEANS_SCORE);
}

/* Tries each column that is headed like a summary against those that gather() takes. */
static void try_headed(sources *s, wr_layout *layout, unsigned excluded)
{
    if (!wr_has_column(layout, may_be_summary) || !gather(s, layout->width, excluded)) {
        return;
    }
    for (size_t c = 0; c < layout->width; c++) {
        wr_column *column = &layout->columns[c];

        if (may_be_summary(column) && (excluded >> column->meaning & 1) &&
            is_worked_out(s, c, column->meaning == WR_MEANS_SUMMARY)) {
            wr_leave_out(column, "sums up the others");
        }
    }
}

size_t wr_leave_out_summaries(wr_layout *layout)
{
    unsigned headed = 1U << WR_MEANS_SUMMARY | 1U << WR_MEANS_MEASURE | 1U << WR_MEANS_SCORE;
    sources s = {.layout = layout,
                 .rows = wr_count_rows(layout) < TRIED_ROWS ? wr_count_rows(layout) : TRIED_ROWS};

    try_headed(&s, layout, headed | 1U << WR_MEANS_HINT);
    try_headed(&s, layout, headed);

    /* Small whole numbers could agree by chance. */
    size_t first = layout->width > MOST_TRIED_COLUMNS ? layout->width - MOST_TRIED_COLUMNS : 0;
    for (size_t c = first; c < layout->width; c++) {
        const wr_column *column = &layout->columns[c];
        bool is_telling =
            wr_is_continuous(column) && !column->is_counter &&
            s.rows >= (column->is_whole || c < MOST_PAIRED_SOURCES ? LEAST_ROWS_UNHEADED : 2);

        if (wr_is_open_number(column) && is_telling && gather(&s, c, 0) &&
            is_worked_out(&s, c, false)) {
            return c;
        }
    }
    return WR_NO_COLUMN;
}
