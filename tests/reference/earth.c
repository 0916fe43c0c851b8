#include "tests/reference/earth.h"

#include "tests/reference/random.h"

#include <geodesic.h>
#include <proj.h>
#include <stdio.h>

static const struct geod_geodesic *wgs84(void)
{
    static struct geod_geodesic ellipsoid;

    if (ellipsoid.a == 0) {
        geod_init(&ellipsoid, 6378137, 1 / 298.257223563);
    }
    return &ellipsoid;
}

point toward(double heading, double length)
{
    return (point){length * sin(heading * DEGREE), length * cos(heading * DEGREE)};
}

point way_to(bool is_globe, point from, point to)
{
    double length = 0;
    double heading = 0;

    if (!is_globe) {
        return minus(to, from);
    }
    geod_inverse(wgs84(), from.y, from.x, to.y, to.x, &length, &heading, NULL);
    return toward(heading, length);
}

point travel(bool is_globe, point from, point way, point *course)
{
    point to = plus(from, way);
    double heading = atan2(way.x, way.y) / DEGREE;

    if (is_globe) {
        geod_direct(wgs84(), from.y, from.x, heading, norm(way), &to.y, &to.x, &heading);
        to.x = from.x + remainder(to.x - from.x, 360);
    }
    if (course) {
        *course = toward(heading, 1);
    }
    return to;
}

/* The systems are spelt out, so that the library's reading of their codes is checked too. */
static PJ *projection_of(int epsg)
{
    char text[128];

    if (epsg == WEB_MERCATOR) {
        return proj_create(NULL, "+proj=webmerc +ellps=WGS84 +over");
    }
    if (epsg == ARCTIC) {
        return proj_create(NULL, "+proj=stere +lat_0=90 +lat_ts=71 +ellps=WGS84");
    }
    if (epsg == ANTARCTIC) {
        return proj_create(NULL, "+proj=stere +lat_0=-90 +lat_ts=-71 +ellps=WGS84");
    }
    (void)snprintf(text, sizeof text, "+proj=utm +zone=%d %s +ellps=WGS84", epsg % 100,
                   epsg > UTM_SOUTH ? "+south" : "");
    return proj_create(NULL, text);
}

static void transform(int epsg, PJ_DIRECTION direction, point *points, size_t count)
{
    if (epsg == 0) {
        return;
    }
    PJ *projection = projection_of(epsg);

    for (size_t i = 0; i < count; i++) {
        point in = scaled(points[i], direction == PJ_FWD ? DEGREE : 1);
        PJ_COORD out = proj_trans(projection, direction, proj_coord(in.x, in.y, 0, 0));

        points[i] = scaled((point){out.xy.x, out.xy.y}, direction == PJ_FWD ? 1 : 1 / DEGREE);
    }
    proj_destroy(projection);
}

void project(int epsg, point *points, size_t count)
{
    transform(epsg, PJ_FWD, points, count);
}

void unproject(int epsg, point *points, size_t count)
{
    transform(epsg, PJ_INV, points, count);
}
