/* A CSV file as rows of cells, whatever its encoding, separator and way of writing numbers. */
#pragma once

#include "base/list.h"
#include "base/notes.h"
#include "base/text.h"

typedef enum wr_cell_kind {
    WR_CELL_EMPTY, /* or NA and the like */
    WR_CELL_NUMBER,
    WR_CELL_WORDS,
} wr_cell_kind;

typedef struct wr_cell {
    const char *text; /* without its quotes and outer spaces */
    double number;
    wr_cell_kind kind;
    unsigned char unit_at; /* in the text of a number; 0 if it has no unit */
    char symbol;           /* as a numeral's */
    bool is_quoted;
} wr_cell;

typedef struct wr_row {
    size_t line;
    size_t first_cell;
    size_t width;         /* up to its last cell with any text */
    size_t written_width; /* with the empty ones after that */
    size_t numbers;
    size_t words;
} wr_row;

/* Zeroed, it is empty. It has no blank rows. */
typedef struct wr_sheet {
    wr_text text;
    WR_LIST(wr_cell) cells;
    WR_LIST(wr_row) rows;
    char separator;
    bool has_marked_header; /* its first row was a comment that names the columns */

    wr_arena arena;
    const char *path; /* borrowed */
    wr_notes notes;   /* on how it was understood */
} wr_sheet;

/* Free the sheet whether or not this succeeds. */
bool wr_read_sheet(const char *path, wr_sheet *sheet, wr_error *error);
void wr_sheet_free(wr_sheet *sheet);

size_t wr_widest_row(const wr_sheet *sheet);

/* Adds a note or a warning about the file. */
#define wr_tell_of_sheet(sheet, level, ...)                                                        \
    wr_notes_add(&(sheet)->notes, level, (sheet)->path, (sheet)->path, __VA_ARGS__)

static inline const wr_cell *wr_cell_at(const wr_sheet *sheet, size_t row, size_t column)
{
    static const wr_cell empty = {.text = ""};
    const wr_row *r = &sheet->rows.items[row];

    return column < r->width ? &sheet->cells.items[r->first_cell + column] : &empty;
}
