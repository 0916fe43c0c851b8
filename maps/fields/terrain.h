/* The height of the ground, and whether it hides one point from another.
 *
 * The ground is bilinear between the centres of the raster's cells. A pyramid holds the highest
 * ground in ever larger squares, so that most of a ray is cleared in a few long stretches. */
#pragma once

#include "base/arena.h"
#include "maps/fields/raster.h"

enum {
    WR_MOST_TERRAIN_LEVELS = 33
};

typedef struct wr_terrain {
    const wr_raster *raster;
    wr_point cell_size; /* in metres, along a row and down a column */
    double curvature;   /* how far the ground falls away at one metre; 0 in the plane */
    double steepest;    /* the largest rise from one cell to the next */

    /* A square of level n is 2^n cells a side, and level 0 is the raster itself. */
    const float *highest[WR_MOST_TERRAIN_LEVELS];
    size_t widths[WR_MOST_TERRAIN_LEVELS];
} wr_terrain;

/* A point in the air: its column and row, and its height above the sea. */
typedef struct wr_eye {
    wr_point cell;
    double height;
} wr_eye;

/* In the arena. NULL when memory runs out. It may move the raster's seam away from the start. */
wr_terrain *wr_make_terrain(wr_raster *raster, const wr_frame *frame, wr_point start,
                            wr_arena *arena);

/* 0 beyond the raster. */
double wr_ground_at(const wr_terrain *terrain, wr_point cell);

/* Ground below the sea is taken to be under water, so that nothing hides on its bed. */
static inline double wr_surface_at(const wr_terrain *terrain, wr_point cell)
{
    return wr_max(wr_ground_at(terrain, cell), 0);
}

/* An eye is above the surface, and a height is the ground's own. */
wr_eye wr_eye_at(const wr_terrain *terrain, const wr_frame *frame, wr_point place,
                 double above_ground);

double wr_height_at(const wr_terrain *terrain, const wr_frame *frame, wr_point place);

/* Beyond the raster only the curve of the sea can be in the way. */
bool wr_has_line_of_sight(const wr_terrain *terrain, wr_eye from, wr_eye to);
