#include "maps/load/shapes/cell_obstacles.h"

/* On the globe an edge that is straight among the cells is bent, so it is kept this short, and
 * halved again where that is not enough. */
#define LONGEST_EDGE_CELLS 4

/* A wide raster is taken in slices between meridians, so that no ring goes round a pole or across
 * the seam. They overlap, and stop a metre short of a pole, where longitude means nothing. */
#define SLICE_DEGREES 30
#define OVERLAP_DEGREES 0.01
#define LAST_LATITUDE 89.99999

enum {
    MOST_HALVINGS = 10,
    POINTS_A_SIDE = 64, /* of a slice */
};

typedef struct builder {
    wr_loader *loader;
    wr_geos *geos;
    const wr_feature *source;
    const char *name;
    wr_box limits; /* within which places are sought */
    wr_points ring;
} builder;

typedef struct vertex {
    wr_point cell;
    wr_point place;
} vertex;

bool wr_add_cells(wr_geos *geos, const wr_raster *raster, wr_cell_test *test, double limit,
                  double margin, wr_geometries *pieces)
{
    for (size_t row = 0; row < raster->rows; row++) {
        for (size_t from = 0, to = 0; from < raster->columns; from = to + 1) {
            for (to = from;
                 to < raster->columns && test(raster, row * raster->columns + to, limit);) {
                to++;
            }

            wr_box box = {{(double)from, (double)row}, {(double)to, (double)row + 1}};
            if (to > from) {
                WR_TRY(wr_push(pieces, wr_geos_box(geos, wr_box_widened(box, margin))));
            }
        }
    }
    return true;
}

/* Appends the places after `from`, as far as `to`. */
static bool follow_edge(builder *b, vertex from, vertex to, int halvings)
{
    const wr_raster *raster = b->source->raster;
    vertex middle = {wr_between(from.cell, to.cell, 0.5), wr_between(from.place, to.place, 0.5)};
    double stray =
        wr_distance_to_segment(wr_raster_look_up(raster, middle.place), from.cell, to.cell);

    if (halvings == 0 || !(stray > WR_OUTLINE_CELLS)) {
        return wr_push(&b->ring, to.place);
    }
    middle.place = wr_raster_place(raster, middle.cell, middle.place, b->limits);
    WR_TRY(follow_edge(b, from, middle, halvings - 1));
    return follow_edge(b, middle, to, halvings - 1);
}

static bool place_ring(builder *b, wr_part *ring, wr_point guess)
{
    vertex last = {0};

    b->ring.count = 0;
    for (size_t i = 0; i < ring->count; i++) {
        vertex next = {ring->points[i],
                       wr_raster_place(b->source->raster, ring->points[i], guess, b->limits)};

        WR_TRY(follow_edge(b, last, next, i > 0 ? MOST_HALVINGS : 0));
        last = next;
    }
    ring->count = b->ring.count;
    ring->points = wr_arena_copy(b->loader->arena, b->ring.items, ring->count, sizeof(wr_point));
    return ring->points != NULL;
}

/* `guess` is a place from which all of the cells can be found. */
static bool add_entry(builder *b, wr_geometry cells, wr_point guess)
{
    wr_loader *loader = b->loader;
    wr_value *values = wr_default_values(loader->arena, WR_ROLE_OBSTACLE);
    wr_entry entry = {.from_layer = true,
                      .feature = {.role = WR_ROLE_OBSTACLE,
                                  .name = b->name,
                                  .is_named = true,
                                  .file = b->source->file,
                                  .number = b->source->number,
                                  .values = values}};
    wr_shape *shape = &entry.feature.shape;

    WR_TRY_MEMORY(values && b->name, loader->error);

    if (cells && loader->scenario->frame.is_globe) {
        cells = wr_geos_keep(b->geos, GEOSDensify_r(b->geos->context, cells, LONGEST_EDGE_CELLS));
    }
    WR_TRY_GEOS(wr_geos_to_shape(b->geos, cells, loader->arena, shape), b->geos, loader->error);
    for (size_t i = 0; i < shape->count; i++) {
        WR_TRY_MEMORY(place_ring(b, &shape->parts[i], guess), loader->error);
    }
    entry.feature.box = wr_shape_box(shape);
    if (shape->count > 0) {
        WR_TRY_MEMORY(wr_push(&loader->entries, entry), loader->error);
    }
    return true;
}

static wr_geometry cells_of_slice(builder *b, wr_box slice)
{
    wr_point corners[] = {
        slice.low, {slice.high.x, slice.low.y}, slice.high, {slice.low.x, slice.high.y}, slice.low};
    wr_point ring[4 * POINTS_A_SIDE + 1];

    for (size_t i = 0; i + 1 < WR_COUNT(ring); i++) {
        const wr_point *side = &corners[i / POINTS_A_SIDE];
        double share = (double)(i % POINTS_A_SIDE) / POINTS_A_SIDE;

        ring[i] = wr_raster_look_up(b->source->raster, wr_between(side[0], side[1], share));
    }
    ring[WR_COUNT(ring) - 1] = ring[0];

    wr_geometry drawn = wr_geos_ring(b->geos, ring, WR_COUNT(ring));
    return drawn ? wr_geos_keep(b->geos, GEOSMakeValid_r(b->geos->context, drawn)) : NULL;
}

static bool add_in_slices(builder *b, wr_geometry cells, wr_box bounds)
{
    double width = wr_min(bounds.high.x - bounds.low.x, 360);
    double west = wr_box_centre(bounds).x - width / 2;
    int count = (int)ceil(width / SLICE_DEGREES);

    for (int i = 0; i < count; i++) {
        wr_box slice = {
            {west + width * i / count - OVERLAP_DEGREES, wr_max(bounds.low.y, -LAST_LATITUDE)},
            {west + width * (i + 1) / count + OVERLAP_DEGREES,
             wr_min(bounds.high.y, LAST_LATITUDE)}};

        b->limits = (wr_box){{slice.low.x - SLICE_DEGREES / 4.0, -(LAST_LATITUDE + 90) / 2},
                             {slice.high.x + SLICE_DEGREES / 4.0, (LAST_LATITUDE + 90) / 2}};
        WR_TRY(add_entry(b, wr_geos_intersection(b->geos, cells, cells_of_slice(b, slice)),
                         wr_box_centre(slice)));
    }
    return true;
}

bool wr_add_cell_obstacle(wr_loader *loader, const wr_feature *source, const char *name,
                          wr_geometry cells)
{
    wr_box everywhere = {{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
    builder b = {loader, loader->geos, source, name, .limits = everywhere};
    wr_box bounds = wr_raster_bounds(source->raster);
    bool is_wide = bounds.high.x - bounds.low.x > SLICE_DEGREES ||
                   wr_max(bounds.high.y, -bounds.low.y) > LAST_LATITUDE;
    bool ok = loader->scenario->frame.is_globe && is_wide
                  ? add_in_slices(&b, cells, bounds)
                  : add_entry(&b, cells, wr_box_centre(source->raster->box));

    free(b.ring.items);
    return ok || wr_fail_in(loader->error, source);
}
