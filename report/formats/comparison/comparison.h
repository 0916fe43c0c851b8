/* Parts that the writers share, for a comparison of methods. */
#pragma once

#include "planner/compare/comparison.h"
#include "report/formats/phrases/numbers.h"
#include "report/formats/writers.h"

#include <string.h>

/* The parts of the text. */
void wr_write_comparison_problem(const wr_comparison *comparison, wr_text *text);
void wr_write_comparison_footnotes(const wr_comparison *comparison, wr_text *text);

/* What to give as --work to repeat it. */
wr_words wr_comparison_work(const wr_comparison *comparison);

static inline bool wr_has_rare_loss(const wr_compare_options *options)
{
    return strcmp(options->noise, "rare-loss") == 0;
}
