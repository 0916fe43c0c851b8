/* A binary tree of bounding boxes over items that are already in a spatially coherent order.
 * GEOS has such an index too, but this one is plain memory that threads can share in a trial. */
#pragma once

#include "base/arena.h"
#include "maps/geometry/point.h"

#include <stdint.h>

typedef struct wr_box_node {
    wr_box box;
    wr_point centre;
    double radius;  /* of the circle round the box */
    uint32_t first; /* the node covers items first to end - 1 */
    uint32_t end;
    uint32_t child; /* the second child follows it; 0 at a leaf */
} wr_box_node;

/* The root is node 0. `count` must be positive. NULL when memory runs out. */
const wr_box_node *wr_box_tree_build(const wr_box *boxes, size_t count, wr_arena *arena);

/* A key that sorts nearby points of `box` together: the Morton order. It is below 2^32. */
double wr_spatial_key(wr_box box, wr_point p);
