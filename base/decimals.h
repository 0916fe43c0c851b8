/* Numbers as people type them, where a comma may mark decimals, group digits or part a list. */
#pragma once

#include "base/error.h"

#include <stddef.h>

/* Reads a finite number at *cursor and moves past it. It may have a decimal comma where that
 * cannot be a mark of thousands, and a typeset minus sign. */
bool wr_read_decimal(const char **cursor, double *number);

/* Whether the text, which follows a number, goes on with more of its digits. */
bool wr_continues_number(const char *text);

/* Whether a list of two numbers could be one with a decimal comma: "12,5 kt". */
bool wr_could_be_one_number(const char *list);

/* The first number in the text whose point could mark thousands, as in "1.500"; or NULL. */
const char *wr_find_grouping_point(const char *text);

/* Rewrites a list in place, with decimal points and with commas between its numbers, or fails if it
 * can be read in two ways. `wanted` is how many numbers it should have, or 0 for any. */
bool wr_settle_commas(char *list, size_t wanted, wr_error *error);
