/* Carrying shapes from longitude and latitude onto a flat map, where their edges bend. */
#pragma once

#include "maps/geometry/shape.h"

/* Which way a polygon errs where straight pieces stand for a bent edge. */
typedef enum wr_fit {
    WR_FIT_CLOSE,   /* either way */
    WR_FIT_OUTSIDE, /* it covers all of the true polygon */
    WR_FIT_INSIDE,  /* it covers nothing else */
} wr_fit;

typedef struct wr_projection {
    wr_point (*project)(const void *context, wr_point place);
    const void *context;
    double tolerance_m;
    wr_fit fit;
} wr_projection;

/* The result is in `arena`, and *error_m says how far from the true edges it may lie. False when
 * memory runs out. */
bool wr_project_shape(const wr_shape *shape, const wr_projection *projection, wr_arena *arena,
                      wr_shape *projected, double *error_m);
