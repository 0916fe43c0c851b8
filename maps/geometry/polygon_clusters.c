#include "maps/geometry/polygon_clusters.h"

#include "maps/geometry/box_tree.h"

/* The members that are not empty, in spatial order, as a forest with a tree for each group. */
typedef struct forest {
    wr_geometry *members;
    wr_box *boxes;
    size_t *parents;
    size_t count;
} forest;

static size_t root_of(const forest *f, size_t member)
{
    while (f->parents[member] != member) {
        member = f->parents[member] = f->parents[f->parents[member]];
    }
    return member;
}

static void join_neighbours(const forest *f, const wr_box_node *tree, const wr_box_node *node,
                            size_t member)
{
    if (node->first >= member || !wr_boxes_meet(node->box, f->boxes[member])) {
        return;
    }
    if (node->child != 0) {
        join_neighbours(f, tree, &tree[node->child], member);
        join_neighbours(f, tree, &tree[node->child + 1], member);
        return;
    }
    for (size_t i = node->first; i < node->end; i++) {
        if (wr_boxes_meet(f->boxes[i], f->boxes[member])) {
            size_t root = root_of(f, member);

            f->parents[root] = root_of(f, i);
        }
    }
}

static bool sort_members(wr_geos *geos, const wr_geometries *members, double gap, forest *f)
{
    wr_arena *arena = &geos->scratch;
    wr_box *boxes = wr_arena_allocate(arena, members->count, sizeof *boxes);
    wr_ranked *order = wr_arena_allocate(arena, members->count, sizeof *order);
    wr_box all = WR_EMPTY_BOX;

    WR_TRY(boxes && order);
    WR_TRY(wr_arena_new(arena, f->members, members->count));
    WR_TRY(wr_arena_new(arena, f->boxes, members->count));
    WR_TRY(wr_arena_new(arena, f->parents, members->count));

    for (size_t i = 0; i < members->count; i++) {
        wr_box *box = &boxes[i];

        WR_TRY(members->items[i]);
        if (GEOSisEmpty_r(geos->context, members->items[i]) == 1) {
            continue;
        }
        WR_TRY(GEOSGeom_getExtent_r(geos->context, members->items[i], &box->low.x, &box->low.y,
                                    &box->high.x, &box->high.y));
        all = wr_box_with(all, wr_box_centre(*box));
        order[f->count++].index = i;
    }

    for (size_t i = 0; i < f->count; i++) {
        order[i].key = wr_spatial_key(all, wr_box_centre(boxes[order[i].index]));
    }
    wr_sort_ranked(order, f->count);
    for (size_t i = 0; i < f->count; i++) {
        f->members[i] = members->items[order[i].index];
        f->boxes[i] = wr_box_widened(boxes[order[i].index], gap);
        f->parents[i] = i;
    }
    return true;
}

static bool unite_groups(wr_geos *geos, const forest *f, wr_geometries *clusters)
{
    wr_arena *arena = &geos->scratch;
    const wr_box_node *tree = wr_box_tree_build(f->boxes, f->count, arena);
    wr_ranked *order = wr_arena_allocate(arena, f->count, sizeof *order);
    wr_geometry *group = wr_arena_allocate(arena, f->count, sizeof(wr_geometry));
    size_t size = 0;

    WR_TRY(tree && order && group);
    for (size_t i = 0; i < f->count; i++) {
        join_neighbours(f, tree, tree, i);
    }
    for (size_t i = 0; i < f->count; i++) {
        order[i] = (wr_ranked){(double)root_of(f, i), i};
    }
    wr_sort_ranked(order, f->count);

    for (size_t i = 0; i < f->count; i++) {
        group[size++] = f->members[order[i].index];
        if (i + 1 == f->count || order[i + 1].key != order[i].key) {
            wr_geometry united = size == 1 ? group[0] : wr_geos_union(geos, group, size);

            WR_TRY(united);
            WR_TRY(wr_push(clusters, united));
            size = 0;
        }
    }
    return true;
}

bool wr_unite_polygon_clusters(wr_geos *geos, const wr_geometries *members, double gap,
                               wr_geometries *clusters)
{
    forest f = {0};

    WR_TRY(sort_members(geos, members, gap, &f));
    return f.count > 0 ? unite_groups(geos, &f, clusters) : true;
}

/* Its box must fit, which keeps its edges away from the ground's. A difference may move those. */
static bool lies_well_within(wr_geos *geos, const GEOSPreparedGeometry *ground, wr_geometry cluster)
{
    GEOSGeometry *box = GEOSEnvelope_r(geos->context, cluster);
    bool is_within = box && GEOSPreparedContainsProperly_r(geos->context, ground, box) == 1;

    GEOSGeom_destroy_r(geos->context, box);
    return is_within;
}

/* Only the clusters at the ground's edge need be subtracted. The others are holes as they are. */
static bool append_rings(wr_geos *geos, wr_geometry ground, const GEOSPreparedGeometry *prepared,
                         const wr_geometries *clusters, wr_arena *arena, wr_parts *parts)
{
    wr_geometry *at_edge = wr_arena_allocate(&geos->scratch, clusters->count, sizeof(wr_geometry));
    size_t count = 0;

    WR_TRY(prepared && at_edge);
    for (size_t i = 0; i < clusters->count; i++) {
        if (lies_well_within(geos, prepared, clusters->items[i])) {
            WR_TRY(wr_geos_append_polygons(geos, clusters->items[i], arena, parts));
        } else {
            at_edge[count++] = clusters->items[i];
        }
    }

    wr_geometry rest = wr_geos_difference(geos, ground, wr_geos_union(geos, at_edge, count));
    return wr_geos_append_polygons(geos, rest, arena, parts);
}

bool wr_cut_out_polygon_clusters(wr_geos *geos, wr_geometry ground, const wr_geometries *clusters,
                                 wr_arena *arena, wr_shape *rings)
{
    const GEOSPreparedGeometry *prepared = ground ? GEOSPrepare_r(geos->context, ground) : NULL;
    wr_parts parts = {0};
    bool ok = append_rings(geos, ground, prepared, clusters, arena, &parts);

    GEOSPreparedGeom_destroy_r(geos->context, prepared);
    WR_TRY(wr_shape_from_parts(&parts, arena, rings));
    return ok;
}
