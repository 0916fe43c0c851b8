/* The writers of a comparison of methods. */
#ifndef WR_REPORT_FORMATS_COMPARISON_COMPARISON_H
#define WR_REPORT_FORMATS_COMPARISON_COMPARISON_H

#include "base/text.h"
#include "planner/compare/comparison.h"
#include "report/formats/phrases/numbers.h"

#include <string.h>

void wr_write_comparison_text(const wr_comparison *comparison, wr_text *text);
void wr_write_comparison_json(const wr_comparison *comparison, wr_text *text);
void wr_write_comparison_csv(const wr_comparison *comparison, wr_text *text);
void wr_write_comparison_page(const wr_comparison *comparison, wr_text *text);

/* The parts of the text. */
void wr_write_comparison_problem(const wr_comparison *comparison, wr_text *text);
void wr_write_comparison_small_print(const wr_comparison *comparison, wr_text *text);

/* What to give as --work to repeat it. */
wr_words wr_comparison_work(const wr_comparison *comparison);

static inline bool wr_has_rare_loss(const wr_compare_options *options)
{
    return strcmp(options->noise, "rare-loss") == 0;
}

#endif
