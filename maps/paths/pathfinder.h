/* Exact shortest paths through a mesh, at any angle. */
#pragma once

#include "maps/geometry/chart.h"
#include "maps/paths/mesh.h"

/* Working memory for one thread's searches. */
typedef struct wr_pathfinder wr_pathfinder;

typedef enum wr_path_outcome {
    WR_PATH_FOUND,
    WR_PATH_NONE,
    WR_PATH_OUT_OF_MEMORY,
} wr_path_outcome;

typedef struct wr_path_query {
    wr_point from; /* on the chart */
    wr_point to;
    double tolerance; /* an end this close to the free space counts as being on its edge */
    double longest;   /* by wr_chart_distance; the search gives up on longer paths */
} wr_path_query;

/* The mesh and the chart must outlive it. NULL when memory runs out. */
wr_pathfinder *wr_pathfinder_create(const wr_mesh *mesh, const wr_chart *chart);
void wr_pathfinder_free(wr_pathfinder *finder);

/* Replaces `path` with the two ends and the corners between them. */
wr_path_outcome wr_find_path(wr_pathfinder *finder, const wr_path_query *query, wr_points *path);

/* Fills in the length of the shortest path from a free point to each vertex, infinite where there
 * is none. False when memory runs out. */
bool wr_find_all_lengths(wr_pathfinder *finder, wr_point from, double *lengths);

/* The triangles that its searches have crossed so far: their cost on any machine. */
uint64_t wr_pathfinder_effort(const wr_pathfinder *finder);
