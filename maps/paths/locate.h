/* Finding points in the mesh. */
#pragma once

#include "maps/paths/mesh.h"

typedef WR_LIST(int32_t) wr_triangles;

/* Replaces the list with every triangle that holds p: more than one if p is on an edge or a
 * vertex, none if it is not free. False when memory runs out. */
bool wr_find_triangles(const wr_mesh *mesh, wr_point p, wr_triangles *triangles);

/* Moves *p to the nearest free point and returns a triangle that holds it, or returns WR_NONE if
 * there is none within `reach`. */
int32_t wr_snap_to_free(const wr_mesh *mesh, wr_point *p, double reach);

/* The same within one region of the mesh, or any for 0. */
int32_t wr_snap_to_region(const wr_mesh *mesh, int32_t region, wr_point *p, double reach);
