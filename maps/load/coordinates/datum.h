/* How far a coordinate system can be trusted where a file uses it. */
#ifndef WR_MAPS_LOAD_COORDINATES_DATUM_H
#define WR_MAPS_LOAD_COORDINATES_DATUM_H

#include "maps/load/loader.h"

#include <proj.h>

/* Warns of a rough shift to WGS84, and of features outside the system's area of use. The entries
 * from `first` up to `end` are in longitude and latitude by now, and came by this operation.
 * `trip` is a place on the trip. */
void wr_check_system(wr_loader *loader, PJ_CONTEXT *context, const PJ *operation, size_t first,
                     size_t end, wr_point trip);

#endif
