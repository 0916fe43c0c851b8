/* Numbers as spreadsheets write them: 1,234.5 or 1.234,5 or 1 234,5, 12%, $5, (3), 1.2E-3. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct wr_numeral {
    bool is_number;
    char decimal_mark;  /* '.' or ',' if the text itself shows which; otherwise 0 */
    char doubtful_mark; /* in "1,234" and the like, which read either way; otherwise 0 */
    char symbol;        /* for wr_symbol_text */
    size_t unit_at;     /* where other words follow, as in "12 ms"; it is then no plain number */
    double value;
} wr_numeral;

/* The currency or percent sign that a numeral has, or "". */
const char *wr_symbol_text(char symbol);

/* A doubtful mark is taken as decimal only if it is `usual_mark`. */
wr_numeral wr_read_numeral(const char *text, size_t length, char usual_mark);
