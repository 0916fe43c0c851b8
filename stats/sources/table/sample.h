/* Whether a table's scores are plainly no random sample, which every guarantee takes them for. */
#pragma once

#include "stats/sources/decision.h"
#include "stats/sources/table/table.h"

/* Adds warnings to the decision. False when memory runs out. */
bool wr_check_sample(const wr_table *table, wr_decision *decision);
