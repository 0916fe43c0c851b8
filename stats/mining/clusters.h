/* k-means that chooses its k, and chooses 1 unless the points form clearly separate groups. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum {
    WR_MOST_CLUSTERS = 4,
    WR_MOST_DIMENSIONS = 12,
};

typedef struct wr_data_point {
    double traits[WR_MOST_DIMENSIONS]; /* unused ones are zero */
    uint8_t cluster;
    uint8_t nearest; /* for the search's own use */
} wr_data_point;

/* Scales each trait to run from 0 to 1, gives each point a cluster, and returns the number of
 * clusters. They are numbered in order of their summed traits, and depend on the points alone. */
size_t wr_find_clusters(wr_data_point *points, size_t count);
