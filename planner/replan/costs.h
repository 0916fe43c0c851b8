/* The table of costs, by name. */
#pragma once

#include "base/error.h"
#include "wayrank/costs.h"

enum {
    WR_PRIMITIVE_COUNT = 3
};

const char *wr_primitive_name(size_t primitive);
double wr_cost_of(const wr_costs *costs, size_t primitive);

/* Checks a caller's table, which may be NULL or of another release's size. */
bool wr_settle_costs(const wr_costs *given, wr_costs *costs, wr_error *error);
