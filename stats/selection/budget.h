/* Work budgets as text: "N", "S+T", or "S+T/A"; the last two may end in ":C".
 *
 * Work is counted the same on every machine, and every step's size follows from the work alone. A
 * run that the clock stopped can therefore be repeated by stopping at the same work. */
#pragma once

#include "stats/selection/selection.h"

enum {
    WR_MOST_COARSENING = 4
};

typedef struct wr_work_budget {
    uint64_t total;
    uint64_t search;
    uint64_t selection;

    /* The selection work that a procedure may plan by, where that is not `selection` itself. Under
     * a deadline it plans by a forecast, and a repeat must make the same plan. */
    bool has_allowance;
    uint64_t allowance;

    uint64_t coarsening; /* by which a deadline lengthened the steps of pursuit; otherwise 1 */
} wr_work_budget;

/* NULL means no limit. */
bool wr_parse_work(const char *text, wr_work_budget *budget, wr_error *error);

/* The allowance for a procedure that wants one. `forecast` is the total work that would fit before
 * the deadline, or WR_UNLIMITED. */
uint64_t wr_choose_allowance(const wr_work_budget *budget, uint64_t work_limit, uint64_t forecast);

/* The total work by a deadline `seconds_left` away, at a pace in work a second. */
uint64_t wr_forecast_work(uint64_t done, double seconds_left, double pace);
