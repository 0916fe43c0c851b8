/* Bringing all the scores of a table to one unit: that of the first. */
#pragma once

#include "stats/sources/table/columns.h"

typedef struct wr_score_scale {
    const wr_layout *layout;
    size_t unit_column; /* or WR_NO_COLUMN */
    bool heeds_headings;

    const wr_cell *first; /* NULL until there is a score */
    const char *unit;     /* its unit, or "" */
    const wr_cell *first_with_currency;

    const char *last_unit; /* that was converted, and by what */
    double last_factor;
    bool has_mixed_percent;
} wr_score_scale;

wr_score_scale wr_scale_of(const wr_layout *layout);

/* The score in a cell that holds a number. Adds notes to the sheet on what it converts. */
bool wr_scale_score(wr_score_scale *scale, size_t row, size_t column, double *score,
                    wr_error *error);
