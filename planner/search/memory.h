/* Routes kept from an earlier plan, and how a search takes them up from somewhere else. */
#ifndef WR_PLANNER_SEARCH_MEMORY_H
#define WR_PLANNER_SEARCH_MEMORY_H

#include "planner/search/candidates.h"
#include "planner/search/scout.h"

typedef struct wr_bend {
    wr_point point; /* on the chart */
    bool is_control;
    bool is_station;
} wr_bend;

typedef struct wr_memory {
    const wr_bend *bends;
    size_t count;
    wr_schedule schedule;
} wr_memory;

/* Zeroed, it is empty. */
typedef struct wr_memories {
    wr_arena arena;
    WR_LIST(wr_memory) list;
} wr_memories;

/* Appends up to `most` feasible candidates: the chosen one, then one that passes the hazards in
 * each different way, then the rest. False when memory runs out. */
bool wr_remember(wr_memories *memories, const wr_map *map, const wr_candidates *candidates,
                 size_t chosen, size_t most);
void wr_memories_free(wr_memories *memories);

/* The remembered route, joined from the first station wherever that scores best, or NULL. The
 * caller owns it. */
wr_draft *wr_resume(wr_scout *scout, const wr_memory *memory);

/* Appends the remembered path, joined at the end of its nearest leg. False when memory runs out. */
bool wr_rejoin(const wr_map *map, const wr_memory *memory, wr_points *path);

#endif
