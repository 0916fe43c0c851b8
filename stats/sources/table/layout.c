/* Which rows of a table are its headings, and which its data. */
#include "stats/sources/table/layout.h"

#include <string.h>

#define SUMMARIES                                                                                  \
    "mean|average|avg|total|sum|sd|std|stdev|stddev|variance|var|median|min|max|count|se|sem|"     \
    "totals|grand total|minimum|maximum|std dev|standard deviation|standard error|"

enum {
    MOST_LEADING_ROWS = 50,
    MOST_FOOT_ROWS = 20,
    LEAST_RISING_ROWS = 10,
};

void wr_count_cells(wr_layout *layout)
{
    const wr_sheet *sheet = layout->sheet;

    for (size_t c = 0; c < layout->width; c++) {
        layout->columns[c].numbers = layout->columns[c].words = 0;
    }
    for (size_t r = layout->first_row; r < layout->end_row; r++) {
        for (size_t c = 0; c < sheet->rows.items[r].width; c++) {
            wr_cell_kind kind = wr_cell_at(sheet, r, c)->kind;

            layout->columns[c].numbers += kind == WR_CELL_NUMBER;
            layout->columns[c].words += kind == WR_CELL_WORDS;
        }
    }
}

static bool is_comment(const wr_sheet *sheet, size_t row)
{
    const char *text = wr_cell_at(sheet, row, 0)->text;

    return ((text[0] == '#' && text[1] != '\0') || strncmp(text, "```", 3) == 0) &&
           sheet->rows.items[row].numbers == 0;
}

static size_t filled(const wr_sheet *sheet, size_t row)
{
    return sheet->rows.items[row].numbers + sheet->rows.items[row].words;
}

/* How often a cell's text comes again below it, up to `enough`. */
static size_t count_recurrences(const wr_sheet *sheet, size_t row, size_t column, size_t enough)
{
    const char *text = wr_cell_at(sheet, row, column)->text;
    size_t count = 0;

    while (count < enough && ++row < sheet->rows.count) {
        count += strcmp(wr_cell_at(sheet, row, column)->text, text) == 0;
    }
    return count;
}

/* A row with an alternative's name in it is data even if its score is unreadable. */
static bool is_like_data(const wr_sheet *sheet, const wr_layout *layout, size_t row)
{
    const wr_row *r = &sheet->rows.items[row];
    bool has_stray_words = false;

    for (size_t c = 0; c < r->width; c++) {
        if (wr_cell_at(sheet, row, c)->kind != WR_CELL_WORDS) {
            continue;
        }
        if (row > 0 && wr_is_one_of(wr_cell_at(sheet, row, c)->text, WR_FAULTS)) {
            return true;
        }
        if (wr_is_numeric(&layout->columns[c])) {
            has_stray_words = true;
        } else if (r->width > 1 && count_recurrences(sheet, row, c, 2) == 2) {
            return true;
        }
    }
    return !has_stray_words && r->numbers > 0 && (filled(sheet, row) > 1 || layout->width == 1);
}

/* A row of units, "ms,ms", or of headings over several columns each, names nothing. */
static bool repeats_itself(const wr_sheet *sheet, size_t row)
{
    for (size_t c = 1; c < sheet->rows.items[row].width; c++) {
        const char *text = wr_cell_at(sheet, row, c)->text;

        if (text[0] != '\0' && strcmp(text, wr_cell_at(sheet, row, c - 1)->text) == 0) {
            return true;
        }
    }
    return false;
}

static bool holds_units(const wr_sheet *sheet, size_t row)
{
    for (size_t c = 0; c < sheet->rows.items[row].width; c++) {
        const char *text = wr_cell_at(sheet, row, c)->text;

        if (text[0] != '\0' && text[0] != '(' && text[0] != '[' && !wr_is_unit(text)) {
            return false;
        }
    }
    return true;
}

/* Among rows above the data, the header has the most words; of equals, it is the lowest. */
static double likeness_to_header(const wr_sheet *sheet, size_t row)
{
    const wr_row *r = &sheet->rows.items[row];

    return (double)r->words + 0.9 * (double)r->numbers -
           (repeats_itself(sheet, row) || holds_units(sheet, row) ? 0.05 : 0) -
           (is_comment(sheet, row) ? (double)r->width - 0.5 : 0);
}

static bool is_whole(const wr_cell *cell)
{
    return cell->kind != WR_CELL_NUMBER ||
           strcspn(cell->text, ".,eE%") >= (cell->unit_at > 0 ? cell->unit_at : strlen(cell->text));
}

/* As pandas heads columns that have no names, and people head replications. */
static bool counts_along(const wr_sheet *sheet, size_t row)
{
    const wr_row *r = &sheet->rows.items[row];
    size_t first = r->width - r->numbers;
    double start = wr_cell_at(sheet, row, first)->number;

    for (size_t c = first; c < r->width; c++) {
        const wr_cell *cell = wr_cell_at(sheet, row, c);

        if (cell->kind != WR_CELL_NUMBER || !is_whole(cell) ||
            cell->number != start + (double)(c - first)) {
            return false;
        }
    }
    return (start == 0 || start == 1) && r->numbers >= (first > 0 || start == 0 ? 3 : 5);
}

/* Alternatives may be named 10, 20, 30. That shows above scores that are not whole, or beside the
 * heading of a column of names. */
static bool is_header_of_numbers(const wr_sheet *sheet, size_t row)
{
    const wr_cell *corner = wr_cell_at(sheet, row, 0);
    bool is_over_labels =
        row + 1 < sheet->rows.count && wr_cell_at(sheet, row + 1, 0)->kind == WR_CELL_WORDS;
    wr_meaning meaning = wr_read_heading(corner->text);
    bool heads_labels =
        meaning == WR_MEANS_NAME || meaning == WR_MEANS_ID || meaning == WR_MEANS_DATE;
    size_t fractions = 0;
    size_t numbers = 0;

    if (counts_along(sheet, row) ||
        (is_over_labels && count_recurrences(sheet, row, 0, 1) == 0 && heads_labels)) {
        return true;
    }
    for (size_t r = row; r < sheet->rows.count && r < row + MOST_LEADING_ROWS; r++) {
        for (size_t c = 0; c < sheet->rows.items[r].width; c++) {
            const wr_cell *cell = wr_cell_at(sheet, r, c);

            if (r == row && (!is_whole(cell) || cell->kind == WR_CELL_WORDS)) {
                return false;
            }
            fractions += !is_whole(cell);
            numbers += r > row && cell->kind == WR_CELL_NUMBER;
        }
    }
    return 2 * fractions > numbers && !repeats_itself(sheet, row);
}

/* Returns the header's row, or SIZE_MAX, and sets the first row of data. */
static size_t find_header(const wr_sheet *sheet, wr_layout *layout)
{
    size_t header = sheet->has_marked_header ? 0 : SIZE_MAX;
    size_t row = sheet->has_marked_header;

    for (; row < sheet->rows.count && row < MOST_LEADING_ROWS && !is_like_data(sheet, layout, row);
         row++) {
        bool may_head = sheet->rows.items[row].words > 0 &&
                        (filled(sheet, row) > 1 || sheet->rows.items[row].width == layout->width);

        if (may_head && (header == SIZE_MAX ||
                         likeness_to_header(sheet, row) >= likeness_to_header(sheet, header))) {
            header = row;
        }
    }
    if (header == SIZE_MAX && row < sheet->rows.count && is_header_of_numbers(sheet, row)) {
        header = row;
    }

    layout->first_row = header == SIZE_MAX ? row : header + 1;
    while (layout->first_row < row && sheet->rows.items[layout->first_row].numbers == 0) {
        layout->first_row++;
    }
    return header;
}

static bool is_summary(const wr_sheet *sheet, size_t row)
{
    const char *text = wr_cell_at(sheet, row, 0)->text;
    char word[16] = "";

    if (strcspn(text, ":.") < sizeof word) {
        memcpy(word, text, strcspn(text, ":."));
    }
    return wr_is_one_of(word, SUMMARIES);
}

/* The first row of means or totals, or the end. In a long table such a word could be the name of an
 * alternative, and it then comes again. */
static size_t find_foot(const wr_sheet *sheet, const wr_layout *layout)
{
    bool is_long = layout->first_row < layout->end_row && !wr_is_numeric(&layout->columns[0]) &&
                   wr_cell_at(sheet, layout->first_row, 0)->kind == WR_CELL_WORDS &&
                   count_recurrences(sheet, layout->first_row, 0, 1) > 0;
    const char *names[MOST_FOOT_ROWS];
    size_t name_count = 0;

    for (size_t r = layout->first_row; r < layout->end_row && name_count < MOST_FOOT_ROWS; r++) {
        const char *text = wr_cell_at(sheet, r, 0)->text;
        bool is_new = is_summary(sheet, r);

        for (size_t i = 0; is_new && i < name_count; i++) {
            is_new = strcmp(names[i], text) != 0;
        }
        if (is_new && (!is_long || count_recurrences(sheet, r, 0, 1) == 0)) {
            return r;
        }
        names[name_count] = text;
        name_count += is_new;
    }
    return layout->end_row;
}

/* Whatever follows a row of totals is taken to be more of the same. */
static bool trim_foot(wr_sheet *sheet, wr_layout *layout, wr_error *error)
{
    size_t end = find_foot(sheet, layout);

    layout->foot_row = end < layout->end_row && end > layout->first_row ? end : 0;
    if (end > layout->first_row && layout->end_row - end > MOST_FOOT_ROWS) {
        return wr_reject(
            error,
            "line %zu (\"%.60s\") looks like a summary, but has many rows below it; remove it",
            sheet->rows.items[end].line, wr_cell_at(sheet, end, 0)->text);
    }
    while (end > layout->first_row && is_comment(sheet, end - 1)) {
        end--;
    }
    if (end == layout->end_row || end == layout->first_row) {
        return true;
    }
    layout->end_row = end;
    wr_tell_of_sheet(sheet, WR_NOTE, "the rows from line %zu (\"%.60s\") on are left out",
                     sheet->rows.items[end].line, wr_cell_at(sheet, end, 0)->text);
    return true;
}

/* R writes no heading over its row names. Decimal commas also make every row one cell wider than
 * its header, so the names must look the part: words, or in quotation marks, or counting up. */
static bool has_row_names(const wr_sheet *sheet, const wr_layout *layout, size_t header)
{
    size_t headings = sheet->rows.items[header].width;
    size_t rows = wr_count_rows(layout);
    bool are_words = true;
    bool count_up = true;

    if (rows < 2 || headings + 1 != layout->width ||
        sheet->rows.items[header].written_width > headings + (sheet->separator == ' ')) {
        return false;
    }
    for (size_t r = layout->first_row; r < layout->end_row; r++) {
        const wr_cell *name = wr_cell_at(sheet, r, 0);
        double last = r > layout->first_row ? wr_cell_at(sheet, r - 1, 0)->number : 0;

        if (sheet->rows.items[r].written_width <= headings) {
            return false;
        }
        are_words &= name->kind == WR_CELL_WORDS || name->is_quoted;
        count_up &=
            name->kind == WR_CELL_NUMBER && is_whole(name) &&
            (name->number == last + 1 || (rows >= LEAST_RISING_ROWS && name->number > last));
    }

    bool is_headed = wr_read_heading(wr_cell_at(sheet, header, 0)->text) == WR_MEANS_NAME &&
                     layout->columns[0].words > 0 && layout->columns[1].words == 0;
    return (are_words || count_up) && !is_headed &&
           count_recurrences(sheet, layout->first_row, 0, 1) == 0;
}

/* Words may stand under an empty heading, as a remark in a spreadsheet does. */
static bool check_widths(const wr_sheet *sheet, const wr_layout *layout, size_t header,
                         size_t shift, wr_error *error)
{
    const wr_row *headings = &sheet->rows.items[header];

    for (size_t r = layout->first_row; r < layout->end_row; r++) {
        for (size_t c = headings->width + shift; c < sheet->rows.items[r].width; c++) {
            const wr_cell *cell = wr_cell_at(sheet, r, c);

            if (cell->kind == WR_CELL_NUMBER ||
                (cell->kind == WR_CELL_WORDS && c >= headings->written_width + shift)) {
                return wr_reject(
                    error, "line %zu has %zu cells, but line %zu has only %zu headings; %s",
                    sheet->rows.items[r].line, sheet->rows.items[r].width, headings->line,
                    headings->width,
                    sheet->separator == ' ' ? "head every column, and put quotation marks round a "
                                              "cell with a space in it"
                                            : "head every column, or if the numbers have commas in "
                                              "them, part the columns with semicolons");
            }
        }
    }
    return true;
}

static bool read_headings(wr_sheet *sheet, wr_layout *layout, size_t header, wr_error *error)
{
    size_t shift = layout->has_header && has_row_names(sheet, layout, header);

    if (layout->has_header) {
        WR_TRY(check_widths(sheet, layout, header, shift, error));
    }
    for (size_t c = 0; c < layout->width; c++) {
        wr_column *column = &layout->columns[c];
        bool is_headed = layout->has_header && c >= shift;

        column->heading = is_headed ? wr_cell_at(sheet, header, c - shift)->text : "";
        column->name = column->heading[0] != '\0'
                           ? column->heading
                           : wr_arena_format(&sheet->arena, "column %zu", c + 1);
        WR_TRY_MEMORY(column->name, error);
        column->meaning = layout->has_header ? wr_read_heading(column->heading) : WR_MEANS_NOTHING;
        for (size_t r = header + 1; is_headed && r < layout->first_row && !column->unit.text[0];
             r++) {
            column->unit = wr_unit_of_heading(wr_cell_at(sheet, r, c)->text, true);
        }
        if (column->unit.text[0] == '\0') {
            column->unit = wr_unit_of_heading(column->heading, false);
        }
    }
    return true;
}

/* With only spaces between them, cells close up round one that is missing. */
static bool check_spacing(const wr_sheet *sheet, const wr_layout *layout, size_t header,
                          wr_error *error)
{
    const wr_column *last = &layout->columns[layout->width - 1];

    if (layout->has_header && last->heading[0] != '\0' && last->numbers + last->words == 0) {
        return wr_reject(error,
                         "line %zu has more headings than there are columns; put quotation marks "
                         "round a name with a space in it",
                         sheet->rows.items[header].line);
    }
    for (size_t r = layout->first_row + 1; r < layout->end_row; r++) {
        if (sheet->rows.items[r].width != sheet->rows.items[r - 1].width) {
            return wr_reject(error,
                             "lines %zu and %zu have %zu and %zu cells, and spaces do not show "
                             "which is missing; write NA in its place",
                             sheet->rows.items[r - 1].line, sheet->rows.items[r].line,
                             sheet->rows.items[r - 1].width, sheet->rows.items[r].width);
        }
    }
    return true;
}

static void note_header(wr_sheet *sheet, const wr_layout *layout, size_t header)
{
    size_t first_line = sheet->rows.items[layout->first_row].line;

    if (!layout->has_header) {
        wr_tell_of_sheet(sheet, WR_NOTE,
                         "there are no headings, so the columns are numbered, and the data is read "
                         "from line %zu",
                         first_line);
    } else if (layout->first_row > 1 || sheet->rows.items[header].numbers > 0) {
        wr_tell_of_sheet(sheet, WR_NOTE,
                         "line %zu is read as the headings, and the data from line %zu",
                         sheet->rows.items[header].line, first_line);
    }
}

bool wr_find_layout(wr_sheet *sheet, wr_layout *layout, wr_error *error)
{
    WR_TRY(wr_read_comments(sheet, error));
    *layout =
        (wr_layout){.sheet = sheet, .width = wr_widest_row(sheet), .end_row = sheet->rows.count};
    WR_TRY_MEMORY(wr_arena_new(&sheet->arena, layout->columns, layout->width), error);

    wr_count_cells(layout);
    size_t header = find_header(sheet, layout);
    layout->has_header = header != SIZE_MAX;
    WR_TRY(trim_foot(sheet, layout, error));
    if (layout->first_row == layout->end_row) {
        return wr_reject(error, WR_NO_SCORES);
    }

    wr_count_cells(layout);
    WR_TRY(read_headings(sheet, layout, header, error));
    if (sheet->separator == ' ') {
        WR_TRY(check_spacing(sheet, layout, header, error));
    }
    note_header(sheet, layout, header);
    return true;
}
