/* Columns as options name them: by heading, by number, or by a pattern. */
#include "stats/sources/table/columns.h"

#include <fnmatch.h>
#include <string.h>

#define PLAIN "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./:,=%"

typedef enum match {
    EXACTLY,
    IN_ANY_CASE,
    BY_NUMBER,
    BY_PATTERN,
    MATCH_COUNT,
} match;

static bool matches(const wr_layout *layout, size_t c, const char *name, match how)
{
    const wr_column *column = &layout->columns[c];
    char number[32];

    switch (how) {
    case EXACTLY:
        return strcmp(column->name, name) == 0;
    case IN_ANY_CASE:
        return wr_is_word(column->name, name);
    case BY_NUMBER:
        wr_format(number, sizeof number, "column %zu", c + 1);
        return strcmp(number, name) == 0 || strcmp(strchr(number, ' ') + 1, name) == 0;
    default:
        return column->numbers + column->words > 0 && strchr(name, '*') &&
               fnmatch(name, column->name, 0) == 0;
    }
}

static bool is_any(const wr_column *column)
{
    return column->heading[0] != '\0' || column->numbers + column->words > 0;
}

/* The first way in which the name fits some column, and the first such column. */
static bool find_named(const wr_layout *layout, const char *option, const char *name, match *how,
                       size_t *first, wr_error *error)
{
    for (*how = EXACTLY; *how < MATCH_COUNT; ++*how) {
        for (*first = 0; *first < layout->width; ++*first) {
            if (matches(layout, *first, name, *how)) {
                return true;
            }
        }
    }
    return wr_reject(error, "%s: there is no column \"%.60s\"; the columns are %s", option, name,
                     wr_columns_argument(layout, is_any).text);
}

/* Takes the list's next item, without the spaces round it. NULL when memory runs out. */
static char *next_item(wr_layout *layout, const char **list)
{
    const char *start = wr_skip_spaces(*list);
    size_t length = strcspn(start, ",");
    char *item = wr_arena_format(&layout->sheet->arena, "%.*s", (int)length, start);

    *list = start[length] == ',' ? start + length + 1 : NULL;
    if (item) {
        item[wr_trimmed_length(item)] = '\0';
    }
    return item;
}

/* A pattern takes only the columns that no earlier option has. */
static bool apply_option(wr_layout *layout, const char *option, const char *list, wr_column_use use,
                         wr_error *error)
{
    while (list) {
        const char *name = next_item(layout, &list);
        match how = EXACTLY;
        size_t c = 0;

        WR_TRY_MEMORY(name, error);
        WR_TRY(find_named(layout, option, name, &how, &c, error));
        for (; c < layout->width; c++) {
            wr_column *column = &layout->columns[c];

            if (!matches(layout, c, name, how)) {
                continue;
            }
            if (column->use == WR_COLUMN_OPEN) {
                column->use = use;
                column->reason = "is named by --ignore-column";
            } else if (column->use != use && how != BY_PATTERN) {
                return wr_reject(error, "%s: \"%.60s\" is given another use as well", option,
                                 column->name);
            }
        }
    }
    return true;
}

static bool keep_rows(wr_layout *layout, char *condition, wr_error *error)
{
    wr_sheet *sheet = layout->sheet;
    char *equals = strchr(condition, '=');
    size_t end = layout->first_row;
    match how = EXACTLY;
    size_t c = 0;

    if (!equals) {
        return wr_reject(error, "--where %.60s: expected COLUMN=VALUE", condition);
    }
    *equals = '\0';
    condition[wr_trimmed_length(condition)] = '\0';
    WR_TRY(find_named(layout, "--where", condition, &how, &c, error));

    const char *value = wr_skip_spaces(equals + 1);
    const char *cursor = value;
    double number = 0;
    bool is_number = wr_read_number(&cursor, &number) && *cursor == '\0';

    for (size_t r = layout->first_row; r < layout->end_row; r++) {
        const wr_cell *cell = wr_cell_at(sheet, r, c);

        if (strcmp(cell->text, value) == 0 ||
            (is_number && cell->kind == WR_CELL_NUMBER && cell->number == number)) {
            sheet->rows.items[end++] = sheet->rows.items[r];
        }
    }
    if (end == layout->first_row) {
        return wr_reject(error,
                         "--where: no row has \"%.60s\" in \"%.60s\"; the first has \"%.60s\"",
                         value, layout->columns[c].name, wr_cell_at(sheet, end, c)->text);
    }
    wr_tell_of_sheet(
        sheet, WR_NOTE, "%zu of %zu rows have \"%.60s\" in \"%.60s\", and the rest are left out",
        end - layout->first_row, wr_count_rows(layout), value, layout->columns[c].name);
    layout->end_row = end;
    if (layout->columns[c].use == WR_COLUMN_OPEN && layout->columns[c].meaning != WR_MEANS_UNIT) {
        wr_leave_out(&layout->columns[c], "picks the rows");
    }
    return true;
}

bool wr_apply_table_options(wr_layout *layout, const wr_select_options *options, wr_error *error)
{
    WR_TRY(apply_option(layout, "--ignore-column", options->ignored_columns, WR_COLUMN_LEFT_OUT,
                        error));
    WR_TRY(apply_option(layout, "--alternative-column", options->alternative_columns,
                        WR_COLUMN_ALTERNATIVE, error));
    WR_TRY(apply_option(layout, "--replication-column", options->replication_columns,
                        WR_COLUMN_REPLICATION, error));

    for (const char *list = options->where; list;) {
        char *condition = next_item(layout, &list);

        WR_TRY_MEMORY(condition, error);
        WR_TRY(keep_rows(layout, condition, error));
        wr_count_cells(layout);
    }

    WR_TRY(apply_option(layout, "--score-column", options->score_columns, WR_COLUMN_SCORES, error));
    if (options->score_columns && !wr_has_column(layout, wr_is_scores)) {
        return wr_reject(error, "--score-column: every column that it fits has another use");
    }
    return true;
}

/* A heading that an option or a shell would cut up goes by its number. */
static void append_column(const wr_layout *layout, size_t c, wr_argument *argument)
{
    const char *heading = layout->columns[c].heading;
    char number[32];

    if (heading[0] == '\0' || strlen(heading) > 40 || strpbrk(heading, ",='\n")) {
        wr_format(number, sizeof number, "%s%zu", layout->has_header ? "column " : "", c + 1);
        heading = number;
    }
    wr_add_to_list(argument->text, sizeof argument->text, ",", heading);
}

static wr_argument quoted(wr_argument plain)
{
    wr_argument argument;

    wr_format(argument.text, sizeof argument.text,
              plain.text[strspn(plain.text, PLAIN)] == '\0' ? "%s" : "'%.190s'", plain.text);
    return argument;
}

wr_argument wr_column_argument(const wr_layout *layout, size_t column)
{
    wr_argument argument = {0};

    append_column(layout, column, &argument);
    return quoted(argument);
}

wr_argument wr_columns_argument(const wr_layout *layout, wr_column_test *test)
{
    wr_argument argument = {0};

    for (size_t c = 0; c < layout->width; c++) {
        if (!test(&layout->columns[c])) {
            continue;
        }
        if (strlen(argument.text) > 140) {
            wr_add_to_list(argument.text, sizeof argument.text, ",", "...");
            break;
        }
        append_column(layout, c, &argument);
    }
    return quoted(argument);
}

wr_argument wr_where_argument(const wr_layout *layout, size_t column, size_t row)
{
    wr_argument argument = {0};

    append_column(layout, column, &argument);
    size_t used = strlen(argument.text);
    wr_format(argument.text + used, sizeof argument.text - used, "=%.60s",
              wr_cell_at(layout->sheet, row, column)->text);
    return quoted(argument);
}
