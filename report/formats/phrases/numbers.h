/* Counts, chances and scores as people like to read them. */
#pragma once

#include "base/error.h"
#include "base/words.h"

#include <stdint.h>

/* As printf. */
WR_PRINTF(1) wr_words wr_format_words(const char *format, ...);

wr_words wr_count_words(uint64_t count);

/* With as many decimals as it takes not to round to 0% or 100%. */
wr_words wr_percent_words(double probability);

/* To a tenth of `scale`, or a little finer. */
wr_words wr_score_words(double score, double scale);
wr_words wr_interval_words(const double ends[2], double scale);
wr_words wr_interval_heading(double confidence);

/* To three digits, or to a whole number if that has more. */
wr_words wr_rough_words(double value);

/* To three digits, and never less than the value: a bound must not be rounded down. */
wr_words wr_bound_words(double bound);
