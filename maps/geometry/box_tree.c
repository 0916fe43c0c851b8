#include "maps/geometry/box_tree.h"

enum {
    LEAF_ITEMS = 8
};

static void fill_node(wr_box_node *nodes, uint32_t index, uint32_t *used, const wr_box *boxes)
{
    wr_box_node *node = &nodes[index];
    wr_box box = WR_EMPTY_BOX;

    if (node->end - node->first <= LEAF_ITEMS) {
        for (uint32_t i = node->first; i < node->end; i++) {
            box = wr_box_with_box(box, boxes[i]);
        }
    } else {
        uint32_t cuts[3] = {node->first, node->first + (node->end - node->first) / 2, node->end};

        node->child = *used;
        *used += 2;
        for (uint32_t i = 0; i < 2; i++) {
            wr_box_node *child = &nodes[node->child + i];

            child->first = cuts[i];
            child->end = cuts[i + 1];
            fill_node(nodes, node->child + i, used, boxes);
            box = wr_box_with_box(box, child->box);
        }
    }

    node->box = box;
    node->centre = wr_box_centre(box);
    /* Slightly more, so that rounding never puts a corner outside the circle. */
    node->radius = wr_distance(box.low, box.high) * 0.500001 + 1e-9;
}

const wr_box_node *wr_box_tree_build(const wr_box *boxes, size_t count, wr_arena *arena)
{
    /* A leaf below the root has at least two items, so there are fewer nodes than items. */
    wr_box_node *nodes = wr_arena_allocate(arena, count, sizeof *nodes);
    uint32_t used = 1;

    assert(count > 0 && count <= UINT32_MAX);
    if (nodes) {
        nodes[0].end = (uint32_t)count;
        fill_node(nodes, 0, &used, boxes);
        assert(used <= count);
    }
    return nodes;
}

static uint32_t spread_bits(double fraction)
{
    uint32_t bits = (uint32_t)(wr_clamp(fraction, 0, 1) * 65535);

    bits = (bits | bits << 8) & 0x00ff00ffU;
    bits = (bits | bits << 4) & 0x0f0f0f0fU;
    bits = (bits | bits << 2) & 0x33333333U;
    return (bits | bits << 1) & 0x55555555U;
}

double wr_spatial_key(wr_box box, wr_point p)
{
    double side = wr_max(box.high.x - box.low.x, box.high.y - box.low.y);

    return spread_bits((p.x - box.low.x) / side) | spread_bits((p.y - box.low.y) / side) << 1;
}
