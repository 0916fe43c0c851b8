/* Showing that an alternative's chance of loss is within a limit, or that it is not. */
#pragma once

#include "stats/estimators/betting.h"
#include "wayrank/run.h"

typedef struct wr_screen {
    wr_bet_terms terms;
    wr_bets bets;
    double arrival[2]; /* bounds on its mean chance of arrival, which hold at every moment */
    wr_safety safety;  /* once known, it stays */
} wr_screen;

/* `range` bounds the chance of arrival in any one replication. Each end of `arrival` is ever wrong
 * with probability at most `error_rate`. */
wr_screen wr_start_screen(double max_loss, const double range[2], double error_rate);

void wr_screen_add(wr_screen *screen, const double *arrivals, size_t count);
