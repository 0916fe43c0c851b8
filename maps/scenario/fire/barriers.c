/* Which cells a barrier closes. However thin it is, it must stop a fire, and however narrow a gap
 * in it is, that must let the fire by. So the cells that it touches are judged by its true shape:
 * one stays open if the ground in it is connected, and connected to its open neighbours. */
#include "maps/geometry/geos.h"
#include "maps/scenario/fire/fuel.h"

#include <string.h>

/* In cells: the half-width of a bare line, which also joins barriers that only touch. */
#define HAIR 1e-5

enum {
    QUARTER_CIRCLE_SIDES = 8,
    GAP_CELLS = 2, /* the longest gap that is sought, each way from a cell */
    FLOOD_CELLS = 5,
    DEEPEST_POCKET = 12, /* in cells */
    ITSELF = 1 << 4,     /* among the bits for nine cells */
};

typedef struct layout {
    const wr_grid *grid;
    uint8_t *covers;
    WR_LIST(wr_pocket) pockets;
    size_t hidden;
    wr_geometries shapes;
    wr_geometry ground; /* that no barrier covers */
    wr_geos geos;
} layout;

static wr_geometry clip(wr_geos *geos, wr_geometry geometry, wr_box box)
{
    return geometry ? wr_geos_keep(geos, GEOSClipByRect_r(geos->context, geometry, box.low.x,
                                                          box.low.y, box.high.x, box.high.y))
                    : NULL;
}

/* Its arcs lie inside the true ones, so that no gap is closed. */
static bool add_widened(layout *l, wr_geometry geometry, double radius)
{
    wr_geos *geos = &l->geos;
    wr_geometry near = clip(geos, geometry, wr_box_widened(wr_whole_grid(l->grid), radius + 3));

    WR_TRY(near);
    return wr_push(&l->shapes, wr_geos_keep(geos, GEOSBuffer_r(geos->context, near, radius + HAIR,
                                                               QUARTER_CIRCLE_SIDES)));
}

static bool add_barrier(layout *l, const wr_feature *feature)
{
    double radius = wr_number_of(feature, WR_FUEL_RADIUS) / l->grid->cell;
    wr_shape shape;

    WR_TRY(wr_copy_shape(&feature->shape, &l->geos.scratch, &shape));
    wr_move_onto_grid(l->grid, &shape);
    for (size_t i = 0; i < shape.count; i++) {
        wr_part *part = &shape.parts[i];

        if (part->kind == WR_PART_SHELL) {
            wr_shape polygon = wr_polygon_at(&shape, i);

            WR_TRY(add_widened(l, wr_geos_polygons(&l->geos, &polygon), radius));
        } else if (!wr_is_ring(part)) {
            WR_TRY(add_widened(l, wr_geos_line(&l->geos, part->points, part->count), radius));
        }
    }
    return true;
}

/* A cell that an edge touches is a wall until it has been judged. */
static bool paint_ground(layout *l)
{
    wr_grid unit = {
        .metres = {1, 1}, .cell = 1, .columns = l->grid->columns, .rows = l->grid->rows};
    wr_shape shape;
    wr_box extent;

    WR_TRY(wr_geos_to_shape(&l->geos, l->ground, &l->geos.scratch, &shape));
    wr_paint_shape(&unit, &shape, 0, l->covers, &extent);
    for (size_t i = 0; i < wr_cell_count(&unit); i++) {
        int marks = l->covers[i];

        l->covers[i] = marks & WR_TOUCHED ? WR_WALL : marks ? WR_OPEN : WR_SOLID;
    }
    return true;
}

static wr_box box_of_cell(int column, int row)
{
    return (wr_box){{column, row}, {column + 1, row + 1}};
}

/* Sets a bit for each cell that is given one in `wanted` and holds some of the piece, among the
 * nine round a cell. */
static bool find_cells_met(wr_geos *geos, wr_geometry piece, int column, int row, int wanted,
                           int *met)
{
    *met = 0;
    for (int i = 0; i < 9; i++) {
        if (wanted >> i & 1) {
            wr_geometry part = clip(geos, piece, box_of_cell(column + i % 3 - 1, row + i / 3 - 1));

            WR_TRY(part);
            *met |= (GEOSisEmpty_r(geos->context, part) == 0) << i;
        }
    }
    return true;
}

static bool is_open(const layout *l, int column, int row)
{
    return wr_is_on_grid(l->grid, column, row) &&
           l->covers[row * l->grid->columns + column] <= WR_SHORE;
}

static int open_neighbours(const layout *l, int column, int row)
{
    int open = 0;

    for (int i = 0; i < 9; i++) {
        open |= is_open(l, column + i % 3 - 1, row + i / 3 - 1) << i;
    }
    return open;
}

static bool reaches_edge(const wr_geos *geos, wr_geometry piece, wr_box window)
{
    wr_box box = WR_EMPTY_BOX;

    GEOSGeom_getExtent_r(geos->context, piece, &box.low.x, &box.low.y, &box.high.x, &box.high.y);
    return !wr_box_holds(wr_box_widened(window, -HAIR), box);
}

/* The nearest open cell whose middle lies in a piece of ground, or -1. */
static int find_mouth(const layout *l, wr_geos *geos, wr_geometry piece, int column, int row)
{
    for (int far = 1; far <= DEEPEST_POCKET; far++) {
        for (int i = 0; i < (2 * far + 1) * (2 * far + 1); i++) {
            int x = column + i % (2 * far + 1) - far;
            int y = row + i / (2 * far + 1) - far;
            wr_point middle = {x + 0.5, y + 0.5};

            if ((abs(x - column) == far || abs(y - row) == far) && is_open(l, x, y)) {
                wr_geometry point = wr_geos_line(geos, &middle, 1);

                if (point && GEOSIntersects_r(geos->context, piece, point) == 1) {
                    return y * l->grid->columns + x;
                }
            }
        }
    }
    return -1;
}

/* The ways in which a piece of ground leads on from a cell's neighbourhood: far, or into open
 * ground. */
static bool count_ways_on(wr_geos *geos, wr_geometry piece, wr_box cell, int *count)
{
    wr_geometry rest = wr_geos_difference(geos, piece, wr_geos_box(geos, wr_box_widened(cell, 1)));

    WR_TRY(rest);
    for (int i = 0; i < GEOSGetNumGeometries_r(geos->context, rest); i++) {
        wr_geometry way = GEOSGetGeometryN_r(geos->context, rest, i);
        double area = 0;

        WR_TRY(GEOSArea_r(geos->context, way, &area));
        *count += area > DEEPEST_POCKET / 2.0 ||
                  reaches_edge(geos, way, wr_box_widened(cell, DEEPEST_POCKET));
    }
    return true;
}

/* For ground in a wall that no open neighbour joins: it is a dead end, or else a passage. */
static bool follow_pocket(layout *l, wr_geos *geos, wr_geometry sliver, int cell)
{
    int column = cell % l->grid->columns;
    int row = cell / l->grid->columns;
    wr_box own = box_of_cell(column, row);
    bool is_inland = wr_box_holds(wr_whole_grid(l->grid), wr_box_widened(own, 2));
    wr_geometry around = clip(geos, l->ground, wr_box_widened(own, DEEPEST_POCKET));
    wr_geometry inside = wr_geos_keep(geos, GEOSPointOnSurface_r(geos->context, sliver));

    WR_TRY(around && inside);
    l->covers[cell] = WR_POCKET;
    for (int i = 0; i < GEOSGetNumGeometries_r(geos->context, around); i++) {
        wr_geometry piece = GEOSGetGeometryN_r(geos->context, around, i);
        int ways = 0;

        if (GEOSIntersects_r(geos->context, piece, inside) != 1) {
            continue;
        }

        int mouth = find_mouth(l, geos, piece, column, row);
        if (mouth >= 0) {
            WR_TRY(wr_push(&l->pockets, (wr_pocket){(uint32_t)cell, (uint32_t)mouth}));
        }
        if (l->hidden == SIZE_MAX && is_inland) {
            WR_TRY(count_ways_on(geos, piece, own, &ways));
            l->hidden = ways > (mouth >= 0) ? (size_t)cell : SIZE_MAX;
        }
    }
    return true;
}

/* Among the cells within FLOOD_CELLS of one: those that a fire in (x, y) could reach. */
typedef bool flood[2 * FLOOD_CELLS + 1][2 * FLOOD_CELLS + 1];

static void flood_from(const layout *l, int column, int row, int x, int y, flood reached)
{
    if (abs(x) > FLOOD_CELLS || abs(y) > FLOOD_CELLS || reached[y + FLOOD_CELLS][x + FLOOD_CELLS] ||
        !is_open(l, column + x, row + y)) {
        return;
    }
    reached[y + FLOOD_CELLS][x + FLOOD_CELLS] = true;
    for (int i = 0; i < 9; i++) {
        flood_from(l, column, row, x + i % 3 - 1, y + i / 3 - 1, reached);
    }
}

/* A gap stays shut if its cells hold another barrier as well. It shows as one piece of ground that
 * meets open cells which have no way to each other nearby. */
static bool look_for_shut_gap(layout *l, wr_geos *geos, wr_geometry strip, int cell)
{
    int column = cell % l->grid->columns;
    int row = cell / l->grid->columns;
    wr_geometry window = clip(geos, strip, wr_box_widened(box_of_cell(column, row), GAP_CELLS));
    int side = 2 * GAP_CELLS + 1;
    wr_box groups[(2 * GAP_CELLS + 1) * (2 * GAP_CELLS + 1)]; /* a cell of each */
    size_t group_count = 0;
    flood reached = {{false}};

    WR_TRY(window);
    for (int i = 0; i < side * side; i++) {
        int x = i % side - GAP_CELLS;
        int y = i / side - GAP_CELLS;

        if (is_open(l, column + x, row + y) && !reached[y + FLOOD_CELLS][x + FLOOD_CELLS]) {
            groups[group_count++] = box_of_cell(column + x, row + y);
            flood_from(l, column, row, x, y, reached);
        }
    }

    for (int i = 0; group_count > 1 && i < GEOSGetNumGeometries_r(geos->context, window); i++) {
        int met = 0;

        for (size_t j = 0; j < group_count; j++) {
            wr_geometry part = clip(geos, GEOSGetGeometryN_r(geos->context, window, i), groups[j]);

            WR_TRY(part);
            met += GEOSisEmpty_r(geos->context, part) == 0;
        }
        l->hidden = met > 1 ? (size_t)cell : l->hidden;
    }
    return true;
}

/* Once no more cells will open, this looks instead for ground that no open cell stands for. */
static bool judge_cell(layout *l, wr_geos *geos, wr_geometry strip, int cell, bool is_settled)
{
    int column = cell % l->grid->columns;
    int row = cell / l->grid->columns;
    int wanted = open_neighbours(l, column, row) | ITSELF;
    wr_geometry window = clip(geos, strip, wr_box_widened(box_of_cell(column, row), 1));
    int pieces_within = 0;
    bool joins_all = false;

    WR_TRY(window);
    if (is_settled && l->hidden == SIZE_MAX) {
        WR_TRY(look_for_shut_gap(l, geos, strip, cell));
    }
    for (int i = 0; i < GEOSGetNumGeometries_r(geos->context, window); i++) {
        wr_geometry piece = GEOSGetGeometryN_r(geos->context, window, i);
        int met = 0;

        WR_TRY(find_cells_met(geos, piece, column, row, wanted, &met));
        if (is_settled && met == ITSELF) {
            WR_TRY(follow_pocket(l, geos, piece, cell));
        }
        pieces_within += (met & ITSELF) != 0;
        joins_all |= met == wanted;
    }
    if (!is_settled && pieces_within == 0) {
        l->covers[cell] = WR_SOLID;
    } else if (!is_settled && pieces_within == 1 && joins_all) {
        l->covers[cell] = WR_SHORE;
    }
    return true;
}

/* The small geometries of one row are freed before the next. */
static bool judge_row(layout *l, int row, bool is_settled)
{
    int first = row * l->grid->columns;
    wr_geos geos;

    if (!memchr(l->covers + first, WR_WALL, (size_t)l->grid->columns)) {
        return true;
    }
    wr_geos_open(&geos);

    wr_box box = wr_box_widened((wr_box){{0, row}, {l->grid->columns, row + 1}}, GAP_CELLS + 0.5);
    wr_geometry strip = clip(&geos, l->ground, box);
    bool ok = true;

    for (int cell = first; ok && cell < first + l->grid->columns; cell++) {
        if (l->covers[cell] == WR_WALL) {
            ok = judge_cell(l, &geos, strip, cell, is_settled);
        }
    }
    memcpy(l->geos.message, geos.message, sizeof geos.message);
    wr_geos_close(&geos);
    return ok;
}

/* Collects the shapes of the barriers, or else those of slow fuel. */
static bool add_shapes(layout *l, const wr_scenario *scenario, bool wants_barriers)
{
    wr_box near = wr_box_widened(wr_whole_grid(l->grid), 2);

    for (const wr_feature *f = NULL; wr_next_feature(scenario, &f);) {
        double factor = wr_fuel_factor(f);
        bool is_wanted = wants_barriers ? factor == 0 : factor > 0 && factor < 1;

        if (is_wanted && !f->raster && wr_boxes_meet(near, wr_fuel_box(l->grid, f))) {
            WR_TRY(add_barrier(l, f));
        }
    }
    return true;
}

static bool lay_out(layout *l, const wr_scenario *scenario)
{
    WR_TRY(add_shapes(l, scenario, true));
    if (l->shapes.count == 0) {
        return true;
    }

    l->ground = wr_geos_difference(&l->geos,
                                   wr_geos_box(&l->geos, wr_box_widened(wr_whole_grid(l->grid), 2)),
                                   wr_geos_union(&l->geos, l->shapes.items, l->shapes.count));
    WR_TRY(paint_ground(l));
    for (int i = 0; i < 2 * l->grid->rows; i++) {
        WR_TRY(judge_row(l, i % l->grid->rows, i >= l->grid->rows));
    }
    return true;
}

static bool free_rims(layout *l, const wr_scenario *scenario, float *fuel)
{
    WR_TRY(add_shapes(l, scenario, false));
    if (l->shapes.count == 0) {
        return true;
    }

    WR_TRY(wr_arena_new(&l->geos.scratch, l->covers, wr_cell_count(l->grid)));
    l->ground = wr_geos_union(&l->geos, l->shapes.items, l->shapes.count);
    WR_TRY(paint_ground(l));
    for (size_t i = 0; i < wr_cell_count(l->grid); i++) {
        fuel[i] = l->covers[i] == WR_WALL ? fmaxf(fuel[i], 1) : fuel[i];
    }
    return true;
}

static void close_layout(layout *l)
{
    free(l->pockets.items);
    free(l->shapes.items);
    wr_geos_close(&l->geos);
}

bool wr_free_rims_of_slow_fuel(const wr_scenario *scenario, const wr_grid *grid, float *fuel)
{
    layout l = {.grid = grid};

    wr_geos_open(&l.geos);
    bool ok = free_rims(&l, scenario, fuel);
    close_layout(&l);
    return ok;
}

bool wr_lay_barriers(const wr_scenario *scenario, wr_arena *arena, wr_fire *fire, size_t *hidden,
                     wr_error *error)
{
    layout l = {&fire->grid, wr_arena_allocate(arena, wr_cell_count(&fire->grid), 1),
                .hidden = SIZE_MAX};

    WR_TRY_MEMORY(l.covers, error);
    memset(l.covers, WR_OPEN, wr_cell_count(l.grid));
    wr_geos_open(&l.geos);

    bool ok = lay_out(&l, scenario) || wr_geos_fail(&l.geos, error);

    fire->covers = l.covers;
    fire->pockets = wr_arena_copy(arena, l.pockets.items, l.pockets.count, sizeof(wr_pocket));
    fire->pocket_count = l.pockets.count;
    *hidden = l.hidden;
    close_layout(&l);
    WR_TRY(ok);
    WR_TRY_MEMORY(fire->pockets, error);
    return true;
}
