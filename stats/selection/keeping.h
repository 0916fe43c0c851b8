/* An analysis in a ledger. It is read into one that has just been started with the same rules and
 * entries, between a telling and the next asking or just after that asking. */
#ifndef WR_STATS_SELECTION_KEEPING_H
#define WR_STATS_SELECTION_KEEPING_H

#include "stats/selection/history.h"

/* `careers` may be NULL. */
void wr_keep_analysis(wr_ledger ledger, wr_analysis *analysis, wr_career *careers);

#endif
