/* An analysis in an archive. It is read into one that has just been started with the same rules and
 * entries, between a telling and the next asking or just after that asking. */
#pragma once

#include "stats/selection/analysis.h"

void wr_serialize_analysis(wr_archive archive, wr_analysis *analysis);
