/* Distance and direction in a scenario's frame: a flat plane, or the WGS84 ellipsoid by PROJ's
 * geodesic routines. A "place" is a point in the frame's own coordinates. */
#pragma once

#include "maps/geometry/point.h"

#include <geodesic.h>

#define WR_EQUATORIAL_RADIUS 6378137.0
#define WR_FLATTENING (1 / 298.257223563)
#define WR_MEAN_RADIUS 6371008.8

/* No degree of latitude or longitude is longer. */
#define WR_METRES_PER_DEGREE 111.7e3

typedef struct wr_frame {
    bool is_globe;
    struct geod_geodesic ellipsoid;
} wr_frame;

typedef struct wr_vector3 {
    double x;
    double y;
    double z;
} wr_vector3;

void wr_frame_init(wr_frame *frame, bool is_globe);

/* Metres east and north of `origin`. On the globe this is the azimuthal equidistant projection,
 * in which distance and bearing from the origin are exact. */
wr_point wr_frame_offset(const wr_frame *frame, wr_point origin, wr_point place);

/* The inverse of wr_frame_offset. */
wr_point wr_frame_move(const wr_frame *frame, wr_point origin, wr_point offset);

double wr_frame_distance(const wr_frame *frame, wr_point a, wr_point b);
double wr_frame_length(const wr_frame *frame, const wr_point *places, size_t count);

/* The place in a box whose coordinates are nearest, on whichever turn the box was written. */
static inline wr_point wr_frame_nearest(const wr_frame *frame, wr_box box, wr_point place)
{
    place.x += frame->is_globe ? wr_turns_toward(place.x, wr_box_centre(box).x) : 0;
    return wr_nearest_in_box(box, place);
}

static inline double wr_frame_gap(const wr_frame *frame, wr_box box, wr_point place)
{
    return wr_frame_distance(frame, place, wr_frame_nearest(frame, box, place));
}

/* The place at `fraction` of the straight line or geodesic from a to b. */
wr_point wr_frame_between(const wr_frame *frame, wr_point a, wr_point b, double fraction);

/* Earth-centred coordinates, or the place itself in the plane. The distance between two of these
 * is a cheap lower bound on wr_frame_distance. */
wr_vector3 wr_frame_position(const wr_frame *frame, wr_point place);

/* The place on the globe that lies in this direction from the earth's centre. */
wr_point wr_place_toward(wr_vector3 direction);

/* a + factor b */
static inline wr_vector3 wr_add_scaled3(wr_vector3 a, wr_vector3 b, double factor)
{
    return (wr_vector3){a.x + factor * b.x, a.y + factor * b.y, a.z + factor * b.z};
}

static inline double wr_dot3(wr_vector3 a, wr_vector3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline wr_vector3 wr_scale3(wr_vector3 a, double factor)
{
    return (wr_vector3){a.x * factor, a.y * factor, a.z * factor};
}

/* The inverse of wr_frame_position, for a position on the ground or near it. */
static inline wr_point wr_frame_place(const wr_frame *frame, wr_vector3 position)
{
    return frame->is_globe ? wr_place_toward(position) : (wr_point){position.x, position.y};
}

static inline double wr_chord(wr_vector3 a, wr_vector3 b)
{
    return sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) + (a.z - b.z) * (a.z - b.z));
}
