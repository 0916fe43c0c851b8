/* A table in aligned columns, for a terminal. */
#pragma once

#include "base/text.h"
#include "report/formats/phrases/numbers.h"

enum {
    WR_MOST_COLUMNS = 12
};

typedef struct wr_table_row {
    const char *name;    /* may be a user's words */
    const void *subject; /* what the row is about; NULL in the heading */
    wr_words cells[WR_MOST_COLUMNS];
} wr_table_row;

/* Appends whatever follows a row's last cell. */
typedef void wr_row_ending(const void *subject, const void *context, wr_text *text);

/* The first row is the heading, and a column without one is left out. `ending` may be NULL. */
void wr_write_table(const wr_table_row *rows, size_t count, wr_row_ending *ending,
                    const void *context, wr_text *text);
