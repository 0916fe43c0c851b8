/* What a trace holds, for the reports. */
#pragma once

#include "sim/agents/journal.h"
#include "wayrank/trace.h"

typedef struct wr_story {
    const char *route;
    wr_journal journal;
    wr_point *places; /* of the vehicle, at each happening */
    double score;     /* as it really went */
    double arrival;   /* the chance, in this world */
} wr_story;

struct wr_trace {
    wr_arena arena;
    const wr_scenario *scenario;
    uint64_t seed;
    uint64_t world;
    wr_story *stories; /* one for each feasible drawn route */
    size_t story_count;
};
