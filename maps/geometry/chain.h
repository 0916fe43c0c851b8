/* Putting the parts of a line back in order, after a GIS has shuffled or reversed some. */
#pragma once

#include "maps/geometry/frame.h"
#include "maps/geometry/shape.h"

/* Whether each of the shape's lines begins where the one before it ends. */
bool wr_is_chain(const wr_frame *frame, const wr_shape *lines);

/* Makes that so if there is just one way to, keeping the direction of the first line. Otherwise it
 * returns false, and leaves the lines in no particular order or direction. */
bool wr_make_chain(const wr_frame *frame, wr_shape *lines);
