/* The edges of a shape's lines and rings in a tree of boxes. */
#pragma once

#include "maps/geometry/box_tree.h"
#include "maps/geometry/shape.h"

typedef struct wr_edge_index {
    const wr_point **edges; /* each is its first point, and the second follows that */
    size_t count;
    const wr_box_node *tree;
} wr_edge_index;

/* The shape must have an edge, and outlive the index. The arena takes its working memory too.
 * False when memory runs out. */
bool wr_index_edges(const wr_shape *shape, wr_arena *arena, wr_edge_index *index);

/* As wr_shape_encloses, for a shape that has no lines. */
bool wr_rings_enclose(const wr_edge_index *index, wr_point p);

/* The pairs of edges that cross, and do not only touch. It stops soon after `enough`. */
size_t wr_count_crossings(const wr_edge_index *index, size_t enough);
