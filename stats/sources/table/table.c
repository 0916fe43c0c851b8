/* Every shape becomes one list of observations, which is then lined up by replication. */
#include "stats/sources/table/table.h"

#include "stats/sources/selector.h"
#include "stats/sources/table/scale.h"

#include <string.h>

typedef struct observation {
    size_t alternative;
    double replication;
    double score;
    size_t line;
} observation;

typedef struct reader {
    wr_table *table;
    wr_layout *layout;
    wr_score_scale scale;
    const wr_select_options *options;
    WR_LIST(observation) observations;
    wr_arena scratch;
    size_t *gaps; /* for each alternative, the line of an empty cell since its last score; or 0 */
    wr_error *error;
} reader;

static bool allocate_columns(reader *r, size_t count)
{
    wr_table *table = r->table;
    wr_arena *arena = &table->sheet.arena;

    table->count = count;
    WR_TRY_MEMORY(wr_arena_new(arena, table->names, count), r->error);
    WR_TRY_MEMORY(wr_arena_new(arena, table->lengths, count), r->error);
    WR_TRY_MEMORY(wr_arena_new(arena, table->columns, count), r->error);
    WR_TRY_MEMORY(wr_arena_new(arena, r->gaps, count), r->error);
    return true;
}

/* The runs that fail are seldom the good ones. */
static void warn_of_gap(reader *r, size_t alternative)
{
    wr_tell_of_sheet(
        &r->table->sheet, WR_WARNING,
        "\"%.80s\" lacks a score at line %zu, and the answer leaves that run out; if it "
        "failed, fill in what a failure costs, and otherwise remove it",
        r->table->names[alternative], r->gaps[alternative]);
    r->gaps[alternative] = 0;
}

static bool read_score(reader *r, size_t row, size_t column, double *score)
{
    const wr_cell *cell = wr_cell_at(&r->table->sheet, row, column);

    if (cell->kind != WR_CELL_NUMBER) {
        return wr_reject(r->error, "\"%.80s\" is not a number%s", cell->text,
                         cell->unit_at > 0
                             ? " like the others; give every score a unit, or none"
                             : "; put a score there, or leave the column out with --ignore-column");
    }
    WR_TRY(wr_scale_score(&r->scale, row, column, score, r->error));
    return wr_check_score(r->options, *score, r->error);
}

static bool observe(reader *r, size_t row, size_t column, size_t alternative, double replication)
{
    observation seen = {alternative, replication, 0, r->table->sheet.rows.items[row].line};
    bool is_empty = wr_cell_at(&r->table->sheet, row, column)->kind == WR_CELL_EMPTY;

    if (is_empty && r->gaps[alternative] == 0) {
        r->gaps[alternative] = seen.line;
    }

    /* Side by side, one alternative's scores may simply end before another's. */
    if (r->gaps[alternative] > 0 && (!is_empty || r->layout->shape == WR_LONG)) {
        warn_of_gap(r, alternative);
    }
    if (is_empty) {
        return true;
    }
    WR_TRY_WITHIN(read_score(r, row, column, &seen.score), r->error, "line %zu, column \"%.80s\"",
                  seen.line, r->layout->columns[column].name);
    WR_TRY_MEMORY(wr_push(&r->observations, seen), r->error);
    return true;
}

/* One column gives its cell as the name. Several give "depth=3, rate=0.1", and none "row 2". */
static bool name_alternative(reader *r, size_t row, size_t alternative)
{
    const wr_layout *layout = r->layout;
    wr_sheet *sheet = layout->sheet;
    size_t parts = wr_count_columns(layout, wr_is_alternative);
    wr_text name = {0};

    if (parts == 0) {
        wr_text_append(&name, "row %zu", alternative + 1);
    }
    for (size_t c = 0; c < layout->width; c++) {
        const wr_column *column = &layout->columns[c];
        const char *text = wr_cell_at(sheet, row, c)->text;

        if (column->use != WR_COLUMN_ALTERNATIVE || text[0] == '\0') {
            continue;
        }
        wr_text_append(&name, "%s", name.count > 0 ? ", " : "");
        if (parts > 1 && column->heading[0] != '\0') {
            wr_text_append(&name, "%s=", column->heading);
        }
        wr_text_append(&name, "%s", text);
    }

    bool is_nameless = name.count == 0 && !name.failed;
    r->table->names[alternative] =
        name.failed || is_nameless ? NULL : wr_arena_string(&sheet->arena, name.items);
    free(name.items);
    if (is_nameless) {
        return wr_reject(r->error, "line %zu: the score has no alternative",
                         sheet->rows.items[row].line);
    }
    WR_TRY_MEMORY(r->table->names[alternative], r->error);
    return true;
}

/* A wide table has an alternative in each column of scores, and a transposed one in each row. */
static bool observe_grid(reader *r)
{
    const wr_layout *layout = r->layout;
    bool is_wide = layout->shape == WR_WIDE;

    WR_TRY(allocate_columns(r, is_wide ? wr_count_columns(layout, wr_is_scores)
                                       : wr_count_rows(layout)));
    for (size_t row = layout->first_row; row < layout->end_row; row++) {
        size_t alternative = is_wide ? 0 : row - layout->first_row;

        if (!is_wide) {
            WR_TRY(name_alternative(r, row, alternative));
        }
        for (size_t c = 0; c < layout->width; c++) {
            if (wr_is_scores(&layout->columns[c]) && is_wide) {
                r->table->names[alternative] = layout->columns[c].name;
                WR_TRY(observe(r, row, c, alternative++, (double)row));
            } else if (wr_is_scores(&layout->columns[c])) {
                WR_TRY(observe(r, row, c, alternative, (double)c));
            }
        }
    }
    return true;
}

static int by_replication(const void *first, const void *second)
{
    const observation *a = first;
    const observation *b = second;

    if (a->replication != b->replication) {
        return a->replication < b->replication ? -1 : 1;
    }
    if (a->alternative != b->alternative) {
        return a->alternative < b->alternative ? -1 : 1;
    }
    return (a->line > b->line) - (a->line < b->line);
}

static size_t run_length(const reader *r, size_t start)
{
    const observation *items = r->observations.items;
    size_t end = start;

    while (end < r->observations.count && items[end].replication == items[start].replication) {
        end++;
    }
    return end - start;
}

/* Numbers that no two rows share count the rows, and pair nothing. The order then does. */
static void pair_rows(reader *r)
{
    observation *items = r->observations.items;
    size_t count = r->observations.count;
    bool is_paired = false;

    wr_sort(items, count, sizeof *items, by_replication);
    for (size_t i = 1; i < count; i++) {
        is_paired |= items[i].replication == items[i - 1].replication;
    }
    if (is_paired) {
        return;
    }

    for (size_t i = 0; i < count; i++) {
        items[i].replication = (double)r->table->lengths[items[i].alternative]++;
    }
    memset(r->table->lengths, 0, r->table->count * sizeof *r->table->lengths);
    wr_sort(items, count, sizeof *items, by_replication);
}

/* Replications go in the order of their own numbers if they have one each, and otherwise in the
 * order of the rows. */
static bool observe_long(reader *r)
{
    const wr_layout *layout = r->layout;
    size_t rows = wr_count_rows(layout);
    size_t *alternatives = wr_arena_allocate(&r->scratch, rows, sizeof *alternatives);
    size_t *replications = wr_arena_allocate(&r->scratch, rows, sizeof *replications);
    size_t scores = wr_find_column(layout, wr_is_scores);
    size_t key = wr_find_column(layout, wr_is_replication);
    bool is_numbered =
        wr_count_columns(layout, wr_is_replication) == 1 && layout->columns[key].numbers == rows;
    wr_levels levels;

    WR_TRY_MEMORY(alternatives && replications, r->error);
    WR_TRY(wr_find_levels(layout, WR_COLUMN_REPLICATION, WR_NO_COLUMN, &levels, replications,
                          r->error));
    WR_TRY(wr_find_levels(layout, WR_COLUMN_ALTERNATIVE, WR_NO_COLUMN, &levels, alternatives,
                          r->error));
    WR_TRY(allocate_columns(r, levels.count));

    for (size_t i = 0; i < rows; i++) {
        size_t row = layout->first_row + i;
        double replication = (double)(key == WR_NO_COLUMN ? i : replications[i]);

        if (!r->table->names[alternatives[i]]) {
            WR_TRY(name_alternative(r, row, alternatives[i]));
        }
        WR_TRY(observe(r, row, scores, alternatives[i],
                       is_numbered ? wr_cell_at(layout->sheet, row, key)->number : replication));
    }
    pair_rows(r);
    return true;
}

/* Sizes the columns, and marks in `ends` the last observation of each. */
static bool measure_columns(reader *r, bool *ends)
{
    wr_table *table = r->table;
    const observation *items = r->observations.items;

    for (size_t i = r->observations.count; i-- > 0;) {
        const observation *o = &items[i];

        if (i > 0 && o[-1].replication == o->replication && o[-1].alternative == o->alternative) {
            wr_argument key = wr_columns_argument(r->layout, wr_is_replication);

            return wr_reject(
                r->error,
                "lines %zu and %zu: both are \"%.80s\" with the same %s; if another column "
                "tells them apart, give it to --alternative-column or "
                "--replication-column too, or pair the rows in order with --ignore-column %s",
                o[-1].line, o->line, table->names[o->alternative], key.text, key.text);
        }
        ends[i] = table->lengths[o->alternative]++ == 0;
    }
    for (size_t a = 0; a < table->count; a++) {
        WR_TRY_MEMORY(wr_arena_new(&table->sheet.arena, table->columns[a], table->lengths[a]),
                      r->error);
        table->lengths[a] = 0;
    }
    return true;
}

/* A column may end early. But closing a gap within one would pair its scores with those of other
 * replications, so such a replication is left out, unless the columns are independent anyway. */
static bool line_up(reader *r, const bool *ends)
{
    wr_table *table = r->table;
    size_t running = table->count;
    size_t dropped = 0;
    size_t first_line = 0;

    for (size_t start = 0, length = 0; start < r->observations.count; start += length) {
        length = run_length(r, start);
        bool is_kept = length == running || r->options->independent;

        for (size_t i = start; i < start + length; i++) {
            const observation *o = &r->observations.items[i];

            if (is_kept) {
                table->columns[o->alternative][table->lengths[o->alternative]++] = o->score;
            }
            assert(running > 0);
            running -= ends[i];
        }
        first_line = !is_kept && dropped++ == 0 ? r->observations.items[start].line : first_line;
    }

    for (size_t a = 0; a < table->count; a++) {
        if (table->lengths[a] < 2) {
            return wr_reject(r->error, "\"%.80s\" has fewer than two scores%s", table->names[a],
                             dropped > 0 ? " in replications that the others share; if they are "
                                           "not paired, give --independent"
                                         : "");
        }
    }
    if (dropped > 0) {
        wr_tell_of_sheet(&table->sheet, WR_NOTE,
                         "%zu replication%s left out for lack of a score, the first at line "
                         "%zu; if the rows are not paired, --independent keeps them",
                         dropped, dropped == 1 ? " is" : "s are", first_line);
    }
    return true;
}

static bool read_scores(reader *r)
{
    wr_table *table = r->table;

    WR_TRY(wr_find_layout(&table->sheet, r->layout, r->error));
    WR_TRY(wr_assign_columns(r->layout, r->options, r->error));
    r->scale = wr_scale_of(r->layout);
    WR_TRY(r->layout->shape == WR_LONG ? observe_long(r) : observe_grid(r));
    wr_format(table->unit.text, sizeof table->unit.text, "%s", r->scale.unit);
    if (r->layout->shape == WR_TRANSPOSED) {
        wr_sort(r->observations.items, r->observations.count, sizeof(observation), by_replication);
    }

    bool *ends = wr_arena_allocate(&r->scratch, r->observations.count, sizeof *ends);
    WR_TRY_MEMORY(ends, r->error);
    WR_TRY(measure_columns(r, ends));
    return line_up(r, ends);
}

bool wr_read_table(const char *path, const wr_select_options *options, wr_table *table,
                   wr_error *error)
{
    reader r = {.table = table, .layout = &table->layout, .options = options, .error = error};

    WR_TRY(wr_read_sheet(path, &table->sheet, error));
    bool ok = read_scores(&r);
    free(r.observations.items);
    wr_arena_free(&r.scratch);
    return ok ? true : wr_fail_within(error, "%s", path);
}
