#include "maps/geometry/frame.h"

#define POLAR_RATIO_SQUARED ((1 - WR_FLATTENING) * (1 - WR_FLATTENING))

void wr_frame_init(wr_frame *frame, bool is_globe)
{
    *frame = (wr_frame){.is_globe = is_globe};
    if (is_globe) {
        geod_init(&frame->ellipsoid, WR_EQUATORIAL_RADIUS, WR_FLATTENING);
    }
}

wr_point wr_frame_offset(const wr_frame *frame, wr_point origin, wr_point place)
{
    if (!frame->is_globe) {
        return wr_subtract(place, origin);
    }

    double distance = 0;
    double bearing = 0;
    geod_inverse(&frame->ellipsoid, origin.y, origin.x, place.y, place.x, &distance, &bearing,
                 NULL);

    bearing *= WR_RADIANS_PER_DEGREE;
    return (wr_point){distance * sin(bearing), distance * cos(bearing)};
}

wr_point wr_frame_move(const wr_frame *frame, wr_point origin, wr_point offset)
{
    if (!frame->is_globe) {
        return wr_add(origin, offset);
    }

    wr_point place = origin;
    geod_direct(&frame->ellipsoid, origin.y, origin.x,
                atan2(offset.x, offset.y) / WR_RADIANS_PER_DEGREE, wr_norm(offset), &place.y,
                &place.x, NULL);
    return place;
}

double wr_frame_distance(const wr_frame *frame, wr_point a, wr_point b)
{
    return wr_norm(wr_frame_offset(frame, a, b));
}

double wr_frame_length(const wr_frame *frame, const wr_point *places, size_t count)
{
    double length = 0;

    for (size_t i = 1; i < count; i++) {
        length += wr_frame_distance(frame, places[i - 1], places[i]);
    }
    return length;
}

wr_point wr_frame_between(const wr_frame *frame, wr_point a, wr_point b, double fraction)
{
    return wr_frame_move(frame, a, wr_scale(wr_frame_offset(frame, a, b), fraction));
}

wr_vector3 wr_frame_position(const wr_frame *frame, wr_point place)
{
    if (!frame->is_globe) {
        return (wr_vector3){place.x, place.y, 0};
    }

    /* 180 and -180 must give the same bits, or a polygon cut at the antimeridian gains a crack. */
    double degrees = remainder(place.x, 360);
    double longitude = (degrees == -180 ? 180 : degrees) * WR_RADIANS_PER_DEGREE;
    double sine = sin(place.y * WR_RADIANS_PER_DEGREE);
    double cosine = fabs(place.y) == 90 ? 0 : cos(place.y * WR_RADIANS_PER_DEGREE);
    double normal = WR_EQUATORIAL_RADIUS / sqrt(1 - (1 - POLAR_RATIO_SQUARED) * sine * sine);

    return (wr_vector3){normal * cosine * cos(longitude), normal * cosine * sin(longitude),
                        normal * POLAR_RATIO_SQUARED * sine};
}

wr_point wr_place_toward(wr_vector3 direction)
{
    double from_axis = sqrt(direction.x * direction.x + direction.y * direction.y);

    return (wr_point){atan2(direction.y, direction.x) / WR_RADIANS_PER_DEGREE,
                      atan2(direction.z, POLAR_RATIO_SQUARED * from_axis) / WR_RADIANS_PER_DEGREE};
}
