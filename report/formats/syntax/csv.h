/* Cells of CSV, by RFC 4180. Each of these puts in the comma where one is due. */
#pragma once

#include "base/text.h"

/* For a user's words: quoted, and never a formula. */
void wr_csv_words(wr_text *text, const char *words);

/* For our own, which need neither. */
void wr_csv_keyword(wr_text *text, const char *keyword);

/* NaN and the infinities give empty cells. They must not begin a row. */
void wr_csv_numbers(wr_text *text, const double *numbers, size_t count);
