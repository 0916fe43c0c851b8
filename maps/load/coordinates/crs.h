/* Between a file's own coordinate system and longitude and latitude. */
#pragma once

#include "maps/load/loader.h"

#include <proj.h>

typedef struct wr_transformer wr_transformer;

/* To longitude and latitude. */
bool wr_transform(const wr_transformer *t, wr_point *p, wr_error *error);

/* From them. A place that the system cannot hold comes out very far away. */
wr_point wr_transform_back(const wr_transformer *t, wr_point p);

bool wr_check_place(const wr_frame *frame, wr_point p, wr_error *error);

/* Fills in the raster's box and table. `t` is NULL where it is in the scenario's own frame. */
bool wr_place_raster(const wr_transformer *t, const wr_frame *frame, wr_raster *raster,
                     wr_arena *arena, wr_error *error);

/* datum.c. Warns of a rough shift to WGS84, and of features outside the system's area of use. The
 * entries from `first` up to `end` are in longitude and latitude by now, and came by this
 * operation. `trip` is a place on the trip. */
void wr_check_system(wr_loader *loader, PJ_CONTEXT *context, const PJ *operation, size_t first,
                     size_t end, wr_point trip);
