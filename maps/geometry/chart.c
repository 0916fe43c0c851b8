#include "maps/geometry/chart.h"

/* The cosine of 88 degrees. */
#define HORIZON_COSINE 0.035

/* Of an arc of 400 km. */
#define SMALL_TANGENT 0.0625

void wr_chart_init(wr_chart *chart, const wr_frame *frame, wr_point origin)
{
    *chart = (wr_chart){.frame = *frame, .origin = origin, .centre = origin};
    if (!frame->is_globe) {
        return;
    }

    wr_vector3 position = wr_frame_position(frame, origin);
    double height = sqrt(wr_dot3(position, position));
    double longitude = origin.x * WR_RADIANS_PER_DEGREE;
    wr_vector3 up = {position.x / height, position.y / height, position.z / height};
    wr_vector3 east = {-sin(longitude), cos(longitude), 0};

    chart->centre = (wr_point){0, 0};
    chart->height = height;
    chart->up = up;
    chart->east = east;
    chart->north = (wr_vector3){-up.z * east.y, up.z * east.x, up.x * east.y - up.y * east.x};
}

wr_point wr_chart_point(const wr_chart *chart, wr_point place)
{
    if (!chart->frame.is_globe) {
        return place;
    }

    wr_vector3 position = wr_frame_position(&chart->frame, place);
    wr_point across = {wr_dot3(position, chart->east), wr_dot3(position, chart->north)};
    double cosine = wr_dot3(position, chart->up) / chart->height;

    if (cosine < HORIZON_COSINE) {
        wr_point outward = wr_norm(across) > 0 ? wr_direction(across) : (wr_point){1, 0};

        return wr_scale(outward, chart->height / HORIZON_COSINE);
    }
    return wr_scale(across, 1 / cosine);
}

wr_point wr_chart_place(const wr_chart *chart, wr_point point)
{
    if (!chart->frame.is_globe) {
        return point;
    }

    wr_vector3 across = wr_add_scaled3(wr_scale3(chart->east, point.x), chart->north, point.y);
    return wr_place_toward(wr_add_scaled3(across, chart->up, chart->height));
}

double wr_chart_radius(const wr_chart *chart, double metres)
{
    if (!chart->frame.is_globe) {
        return metres;
    }
    return chart->height *
           tan(wr_min(metres / chart->height, WR_CHART_REACH_DEGREES * WR_RADIANS_PER_DEGREE));
}

double wr_chart_bow(const wr_chart *chart, double metres)
{
    /* A plane section through the centre has a geodesic curvature of at most 2f/a. */
    return chart->frame.is_globe ? WR_FLATTENING * metres * metres / (4 * WR_EQUATORIAL_RADIUS) : 0;
}

double wr_chart_stretch(const wr_chart *chart, wr_point point)
{
    return chart->frame.is_globe ? 1 + wr_dot(point, point) / (chart->height * chart->height) : 1;
}

/* By its series, which is as exact as atan2 for these, and several times as fast. */
static double small_arctangent(double x)
{
    double s = x * x;

    return x -
           x * s *
               (1.0 / 3 -
                s * (1.0 / 5 - s * (1.0 / 7 - s * (1.0 / 9 - s * (1.0 / 11 - s * (1.0 / 13))))));
}

double wr_chart_arc(const wr_chart *chart, wr_point a, wr_point b)
{
    /* The angle between (a, height) and (b, height), from their cross and dot products. */
    double squared_height = chart->height * chart->height;
    wr_point step = wr_subtract(b, a);
    double twist = wr_cross(a, step);
    double sine = sqrt(squared_height * wr_dot(step, step) + twist * twist);
    double cosine = squared_height + wr_dot(a, b);

    return chart->height *
           (sine < SMALL_TANGENT * cosine ? small_arctangent(sine / cosine) : atan2(sine, cosine));
}

double wr_chart_length(const wr_chart *chart, const wr_point *points, size_t count)
{
    double length = 0;

    for (size_t i = 1; i < count; i++) {
        length += wr_chart_distance(chart, points[i - 1], points[i]);
    }
    return length;
}
