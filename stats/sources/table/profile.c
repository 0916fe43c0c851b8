/* What the cells of a column are like. */
#include "stats/sources/table/columns.h"

#include "base/hash.h"

#include <math.h>
#include <string.h>

enum {
    MOST_LEVELS_OF_FRACTIONS = 1024, /* more are not counted, as that is slow and shows nothing */
    LEAST_COUNTED_ROWS = 10,
    LEAST_ROWS_OF_SETTINGS = 6,
};

/* Chance is ruled out where it would do this less than once in ten thousand times. */
#define DOUBT_NATS 9.2

typedef struct level {
    size_t row; /* the first that has it */
    size_t rows;
    size_t number;
} level;

typedef struct key {
    const wr_sheet *sheet;
    const size_t *columns;
    size_t count;
} key;

/* FNV-1a, mixed at its end. */
static uint64_t hash_row(const key *k, size_t row)
{
    uint64_t hash = 0;

    for (size_t i = 0; i < k->count; i++) {
        for (const char *at = wr_cell_at(k->sheet, row, k->columns[i])->text; *at != '\0'; at++) {
            hash = (hash ^ (unsigned char)*at) * UINT64_C(0x100000001b3);
        }
        hash = wr_hash_number(hash, i);
    }
    return hash;
}

static bool are_alike(const key *k, size_t first, size_t second)
{
    for (size_t i = 0; i < k->count; i++) {
        if (strcmp(wr_cell_at(k->sheet, first, k->columns[i])->text,
                   wr_cell_at(k->sheet, second, k->columns[i])->text) != 0) {
            return false;
        }
    }
    return true;
}

/* Stops at the row that brings the levels to `most`. Empty cells of one column are passed over,
 * unless the rows are to be numbered. */
static bool count_levels(const wr_layout *layout, const key *k, size_t most, wr_levels *levels,
                         size_t *numbers)
{
    size_t size = 2 * (most < wr_count_rows(layout) ? most : wr_count_rows(layout)) + 1;
    level *slots = wr_allocate(size, sizeof *slots);

    WR_TRY(slots);
    *levels = (wr_levels){.rarest = SIZE_MAX};
    for (size_t r = layout->first_row; r < layout->end_row && levels->count < most; r++) {
        if (!numbers && k->count == 1 && wr_cell_at(k->sheet, r, k->columns[0])->text[0] == '\0') {
            continue;
        }

        size_t at = hash_row(k, r) % size;
        while (slots[at].rows > 0 && !are_alike(k, slots[at].row, r)) {
            at = (at + 1) % size;
        }
        if (slots[at].rows == 0) {
            slots[at] = (level){.row = r, .number = levels->count++};
        }
        slots[at].rows++;
        levels->rows++;
        if (numbers) {
            numbers[r - layout->first_row] = slots[at].number;
        }
    }

    for (const level *l = slots; l < slots + size; l++) {
        levels->commonest = l->rows > levels->commonest ? l->rows : levels->commonest;
        levels->rarest = l->rows > 0 && l->rows < levels->rarest ? l->rows : levels->rarest;
    }
    free(slots);
    return true;
}

bool wr_find_levels(const wr_layout *layout, wr_column_use use, size_t extra, wr_levels *levels,
                    size_t *numbers, wr_error *error)
{
    size_t *columns = wr_allocate(layout->width, sizeof *columns);
    key k = {layout->sheet, columns, 0};

    WR_TRY_MEMORY(columns, error);
    for (size_t c = 0; c < layout->width; c++) {
        if (layout->columns[c].use == use || c == extra) {
            columns[k.count++] = c;
        }
    }

    bool ok = count_levels(layout, &k, SIZE_MAX, levels, numbers);
    free(columns);
    return ok ? true : wr_out_of_memory(error);
}

/* Whole numbers drawn by chance from so narrow a range would have met: the birthday problem. */
static bool is_shuffled_count(const wr_column *column)
{
    double span = column->highest - column->lowest + 1;
    double surprise = 0;

    if (!column->is_whole || column->levels.count < column->numbers) {
        return false;
    }
    for (size_t i = 1; i < column->numbers && surprise <= DOUBT_NATS; i++) {
        surprise -= log1p(-(double)i / span);
    }
    return surprise > DOUBT_NATS ||
           (column->numbers >= LEAST_COUNTED_ROWS && span == (double)column->numbers);
}

/* Returns how many of its steps are as long as the one before. */
static size_t measure_numbers(const wr_layout *layout, size_t c)
{
    wr_column *column = &layout->columns[c];
    double last = NAN;
    double last_step = NAN;
    size_t even_steps = 0;

    column->lowest = INFINITY;
    column->highest = -INFINITY;
    column->is_whole = column->rises = true;
    for (size_t r = layout->first_row; r < layout->end_row; r++) {
        const wr_cell *cell = wr_cell_at(layout->sheet, r, c);
        double step = cell->number - last;

        if (cell->kind == WR_CELL_NUMBER) {
            column->lowest = fmin(column->lowest, cell->number);
            column->highest = fmax(column->highest, cell->number);
            column->is_whole &= cell->number == floor(cell->number);
            column->rises &= !(step < 0);
            even_steps += step != 0 && fabs(step - last_step) <= 1e-6 * fabs(step);
            last = cell->number;
            last_step = step;
        }
    }
    column->rises &= column->lowest < column->highest;
    return even_steps;
}

bool wr_profile_columns(wr_layout *layout, wr_error *error)
{
    for (size_t c = 0; c < layout->width; c++) {
        wr_column *column = &layout->columns[c];
        size_t even_steps = measure_numbers(layout, c);
        size_t most = column->is_whole ? SIZE_MAX : MOST_LEVELS_OF_FRACTIONS;
        key k = {layout->sheet, &c, 1};

        WR_TRY_MEMORY(count_levels(layout, &k, most, &column->levels, NULL), error);

        /* It may skip now and then, as working days do. */
        bool is_even = column->rises && column->levels.commonest == 1 &&
                       column->numbers >= LEAST_COUNTED_ROWS && 2 * even_steps >= column->numbers;
        column->is_counter = column->words == 0 && (is_even || is_shuffled_count(column));
    }
    return true;
}

bool wr_is_like_settings(const wr_column *column)
{
    const wr_levels *levels = &column->levels;
    bool is_balanced = wr_is_balanced(column) && levels->rarest > 1;
    bool is_drawn = 4 * levels->count <= levels->rows && 4 * levels->commonest <= 3 * levels->rows;

    return levels->count > 1 && levels->rows >= LEAST_ROWS_OF_SETTINGS && (is_balanced || is_drawn);
}

bool wr_is_continuous(const wr_column *column)
{
    return wr_is_numeric(column) && (2 * column->levels.count > column->levels.rows ||
                                     column->levels.count >= MOST_LEVELS_OF_FRACTIONS);
}
