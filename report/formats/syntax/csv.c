#include "report/formats/syntax/csv.h"

#include <math.h>
#include <string.h>

void wr_csv_keyword(wr_text *text, const char *keyword)
{
    bool is_first = text->count == 0 || text->items[text->count - 1] == '\n';

    wr_text_append(text, "%s%s", is_first ? "" : ",", keyword);
}

/* A spreadsheet would run a cell that begins like a formula, so that gets an apostrophe. */
void wr_csv_words(wr_text *text, const char *words)
{
    wr_csv_keyword(text, *words != '\0' && strchr("=+-@\t\r", *words) ? "\"'" : "\"");
    for (; *words != '\0'; words++) {
        wr_text_append(text, *words == '"' ? "\"%c" : "%c", *words);
    }
    wr_text_append(text, "\"");
}

void wr_csv_numbers(wr_text *text, const double *numbers, size_t count)
{
    assert(text->failed || (text->count > 0 && text->items[text->count - 1] != '\n'));
    for (size_t i = 0; i < count; i++) {
        wr_text_append(text, ",");
        if (isfinite(numbers[i])) {
            wr_text_append(text, "%.15g", numbers[i]);
        }
    }
}
