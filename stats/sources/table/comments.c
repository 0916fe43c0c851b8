/* The lines at the top of a table that begin with '#'. */
#include "stats/sources/table/layout.h"

#include <string.h>

/* "#1,5.2" is data, and so is "#N/A". "#1,#2" are headings. */
static bool is_comment(const wr_sheet *sheet, size_t row)
{
    const wr_cell *cell = wr_cell_at(sheet, row, 0);
    bool has_mark = cell->kind == WR_CELL_WORDS && cell->text[0] == '#';

    if (!has_mark || wr_cell_at(sheet, row, 1)->text[0] == '#') {
        return false;
    }
    return sheet->rows.items[row].numbers == 0 || cell->text[1] == ' ' || cell->text[1] == '\0';
}

static bool add_heading(wr_sheet *sheet, wr_row *row, const char *text, size_t length)
{
    wr_cell cell = {.text = wr_arena_format(&sheet->arena, "%.*s", (int)length, text),
                    .kind = length > 0 ? WR_CELL_WORDS : WR_CELL_EMPTY};

    WR_TRY(cell.text);
    row->words += length > 0;
    row->written_width = ++row->width;
    return wr_push(&sheet->cells, cell);
}

/* Makes a new row of a comment's cells without the '#', cutting them further at any of `stops`. */
static bool cut_up(wr_sheet *sheet, size_t comment, const char *stops, wr_row *row)
{
    *row = (wr_row){.line = sheet->rows.items[comment].line, .first_cell = sheet->cells.count};

    for (size_t c = 0; c < sheet->rows.items[comment].width; c++) {
        const char *text = wr_cell_at(sheet, comment, c)->text;

        text += c == 0 ? strspn(text, "# \t") : 0;
        if (*text == '\0' && c > 0) {
            WR_TRY(add_heading(sheet, row, text, 0));
        }
        while (*(text += strspn(text, stops)) != '\0') {
            WR_TRY(add_heading(sheet, row, text, strcspn(text, stops)));
            text += strcspn(text, stops);
        }
    }
    return true;
}

/* The headings need not be parted as the data is. They count if there is one for each column. */
static bool find_headings(wr_sheet *sheet, size_t comment, wr_error *error)
{
    static const char *const stops[] = {"", ",;\t", ",;\t "};
    const wr_row *data = &sheet->rows.items[comment + 1];
    wr_row row = {0};

    for (size_t i = 0; i < WR_COUNT(stops) && !sheet->has_marked_header; i++) {
        WR_TRY_MEMORY(cut_up(sheet, comment, stops[i], &row), error);
        sheet->has_marked_header = row.width == data->width || row.width == data->written_width;
    }
    if (sheet->has_marked_header) {
        sheet->rows.items[comment] = row;
    }
    return true;
}

bool wr_read_comments(wr_sheet *sheet, wr_error *error)
{
    wr_row *rows = sheet->rows.items;
    size_t count = 0;

    while (count + 1 < sheet->rows.count && is_comment(sheet, count)) {
        count++;
    }
    if (count == 0) {
        return true;
    }
    if (rows[count].numbers > 0) {
        WR_TRY(find_headings(sheet, count - 1, error));
    }

    /* A '#' alone may head the numbers of the rows. */
    bool is_heading = strcmp(wr_cell_at(sheet, count - 1, 0)->text, "#") == 0 &&
                      rows[count - 1].width == rows[count].width;
    count -= sheet->has_marked_header || is_heading;
    if (count > 0) {
        wr_tell_of_sheet(sheet, WR_NOTE, "the comments above line %zu are left out",
                         rows[count].line);
        sheet->rows.count -= count;
        memmove(rows, rows + count, sheet->rows.count * sizeof *rows);
    }
    return true;
}
