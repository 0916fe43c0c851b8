/* The square cells over which a fire spreads. On the globe they are even in longitude and latitude,
 * so north is up and a polygon's edges are straight. */
#pragma once

#include "maps/geometry/shape.h"

#include <stdint.h>

typedef struct wr_grid {
    bool is_globe;
    wr_point origin; /* a place */
    wr_point metres; /* to a unit of each coordinate there */
    wr_point corner; /* the south-west one, in metres from the origin */
    double cell;     /* metres a side */
    int columns;
    int rows;
} wr_grid;

/* Cells by their numbers, which go row by row from the south-west. */
typedef struct wr_cells {
    const uint32_t *items;
    size_t count;
    wr_box box; /* round all of their shape, even off the grid; in metres from the origin */
} wr_cells;

static inline size_t wr_cell_count(const wr_grid *grid)
{
    return (size_t)grid->columns * (size_t)grid->rows;
}

static inline wr_box wr_whole_grid(const wr_grid *grid)
{
    return (wr_box){{0, 0}, {grid->columns, grid->rows}};
}

static inline bool wr_is_on_grid(const wr_grid *grid, int column, int row)
{
    return (unsigned)column < (unsigned)grid->columns && (unsigned)row < (unsigned)grid->rows;
}

static inline bool wr_is_on_border(const wr_grid *grid, int cell)
{
    int column = cell % grid->columns;
    int row = cell / grid->columns;

    return column == 0 || row == 0 || column == grid->columns - 1 || row == grid->rows - 1;
}

static inline bool wr_box_holds(wr_box outer, wr_box inner)
{
    return outer.low.x <= inner.low.x && outer.low.y <= inner.low.y &&
           inner.high.x <= outer.high.x && inner.high.y <= outer.high.y;
}

/* From columns and rows to metres from the origin. */
static inline wr_point wr_grid_metres(const wr_grid *grid, wr_point point)
{
    return wr_add(grid->corner, wr_scale(point, grid->cell));
}

static inline wr_box wr_box_in_metres(const wr_grid *grid, wr_box box)
{
    return (wr_box){wr_grid_metres(grid, box.low), wr_grid_metres(grid, box.high)};
}

/* The least and the most that a cell truly measures, since meridians converge. */
void wr_cell_widths(const wr_grid *grid, double *least, double *most);

/* Between places and columns and rows. Cell (0, 0) covers those from 0 to 1. */
wr_point wr_grid_point(const wr_grid *grid, wr_point place);
wr_point wr_grid_place(const wr_grid *grid, wr_point point);

/* Changes a shape's places to columns and rows. */
void wr_move_onto_grid(const wr_grid *grid, wr_shape *shape);

/* The box round a shape, in columns and rows. */
wr_box wr_grid_box(const wr_grid *grid, const wr_shape *shape);

static inline wr_point wr_middle_of_cell(const wr_grid *grid, size_t cell)
{
    size_t row = cell / (size_t)grid->columns;

    return (wr_point){(double)(cell % (size_t)grid->columns) + 0.5, (double)row + 0.5};
}

/* The cell that holds a point or is nearest to it. */
uint32_t wr_nearest_cell(const wr_grid *grid, wr_point point);

/* The shares of the way from a to b between which the line lies in the box. */
wr_span wr_part_within(wr_point a, wr_point b, wr_box box);

/* The share of the way from a to b at which the line next passes into another cell. */
double wr_next_cell_edge(wr_point a, wr_point b, double after);

enum {
    WR_COVERED = 1, /* the cell's middle is within the shape or its radius */
    WR_TOUCHED = 2, /* an edge, or its radius, may reach into the cell */
};

/* Gives each cell its marks in `mask`. Touched cells join side to side, so that nothing slips
 * between them. Only the cells within *extent are written. */
void wr_paint_shape(const wr_grid *grid, const wr_shape *shape, double radius, uint8_t *mask,
                    wr_box *extent);

/* The cells that the shape marks, in the arena. False when memory runs out. */
bool wr_cells_under(const wr_grid *grid, const wr_shape *shape, double radius, wr_arena *arena,
                    wr_cells *cells);
