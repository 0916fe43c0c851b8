/* Geometry in the plane, and PROJ's geodesics and projections. A `place` is in a scenario's own
 * coordinates: metres, or longitude and latitude. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#define EARTH_RADIUS 6371e3

enum {
    WEB_MERCATOR = 3857,
    ARCTIC = 3995,
    ANTARCTIC = 3031,
    UTM_NORTH = 32600,
    UTM_SOUTH = 32700
};

typedef struct point {
    double x, y;
} point;

static inline point plus(point a, point b)
{
    return (point){a.x + b.x, a.y + b.y};
}

static inline point minus(point a, point b)
{
    return (point){a.x - b.x, a.y - b.y};
}

static inline point scaled(point a, double factor)
{
    return (point){a.x * factor, a.y * factor};
}

static inline point blend(point a, point b, double share)
{
    return plus(a, scaled(minus(b, a), share));
}

static inline double dot(point a, point b)
{
    return a.x * b.x + a.y * b.y;
}

static inline double cross(point a, point b)
{
    return a.x * b.y - a.y * b.x;
}

static inline double norm(point a)
{
    return sqrt(dot(a, a));
}

static inline double distance_to_segment(point p, point a, point b)
{
    point along = minus(b, a);
    double share = dot(minus(p, a), along) / (dot(along, along) + 1e-300);

    return norm(minus(p, blend(a, b, share < 0 ? 0 : share > 1 ? 1 : share)));
}

/* A vector of this length, `heading` degrees clockwise from north. */
point toward(double heading, double length);

/* The direction and length of the shortest way, as a vector. On the globe, this is where `to` lies
 * on an azimuthal equidistant chart about `from`. */
point way_to(bool is_globe, point from, point to);

/* Its inverse. If `course` is not NULL, it gets the direction on arrival, as a unit vector. */
point travel(bool is_globe, point from, point way, point *course);

/* Between places and the coordinates of a system, in place. An `epsg` of 0 changes nothing. */
void project(int epsg, point *points, size_t count);
void unproject(int epsg, point *points, size_t count);
