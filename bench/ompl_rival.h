/* OMPL's sampling planners on a map that the caller describes by two tests. */
#pragma once

#include "wayrank/scenario.h"

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rival_map {
    wr_point low;
    wr_point high;
    bool (*is_free)(void *context, wr_point point);
    bool (*is_in_sight)(void *context, wr_point from, wr_point to);
    void *context;
} rival_map;

/* The length of the path that RRT-Connect and OMPL's simplifier find, or infinity. */
double rival_path_length(const rival_map *map, wr_point from, wr_point to, double most_seconds);

#ifdef __cplusplus
}
#endif
