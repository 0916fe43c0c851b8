#include "maps/paths/clip.h"

#include "maps/geometry/repair.h"

#define WIDEST_CAP_DEGREES 84.0

/* Half the cap's width in longitude at a latitude, by the spherical law of cosines. */
static double half_width(const wr_cap *cap, double latitude)
{
    double here = latitude * WR_RADIANS_PER_DEGREE;
    double centre = cap->centre.y * WR_RADIANS_PER_DEGREE;

    /* In haversines, because the cosine of a small cap's angle rounds to 1. */
    double room =
        pow(sin(cap->degrees * WR_RADIANS_PER_DEGREE / 2), 2) - pow(sin((here - centre) / 2), 2);
    double share = room / wr_max(cos(here) * cos(centre), 1e-300);

    return wr_max(2 * asin(sqrt(wr_clamp(share, 0, 1))) / WR_RADIANS_PER_DEGREE, 1e-9);
}

void wr_cap_init(wr_cap *cap, const wr_frame *frame, wr_point centre, double radius_m)
{
    *cap = (wr_cap){.is_globe = frame->is_globe, .centre = centre};
    if (!frame->is_globe) {
        cap->box = wr_box_widened((wr_box){centre, centre}, radius_m);
        return;
    }

    cap->degrees = wr_min(1.01 * radius_m / WR_METRES_PER_DEGREE, WIDEST_CAP_DEGREES);
    cap->holds_pole = fabs(centre.y) + cap->degrees >= 90;

    double south = wr_max(centre.y - cap->degrees, -90);
    double north = wr_min(centre.y + cap->degrees, 90);
    size_t last = WR_COUNT(cap->outline) - 1;

    /* Closer together toward the ends, where the width changes fastest. */
    for (size_t i = 0; i < WR_CAP_LATITUDES; i++) {
        double share = (1 - cos(M_PI * (double)i / (WR_CAP_LATITUDES - 1))) / 2;
        double latitude = share == 1 ? north : south + share * (north - south);
        double width = half_width(cap, latitude);

        cap->outline[i] = (wr_point){centre.x + width, latitude};
        cap->outline[last - 1 - i] = (wr_point){centre.x - width, latitude};
    }
    cap->outline[last] = cap->outline[0];
    cap->box = wr_box_around(cap->outline, last);
}

static bool is_well_within_horizon(const wr_cap *cap, wr_box box)
{
    double size = wr_distance(box.low, box.high);

    return size < cap->degrees && wr_distance(wr_box_centre(box), cap->centre) + size < 80;
}

/* Appends what the cap holds of the feature when it is moved `shift` degrees east. */
static bool clip_shifted(wr_geos *geos, const wr_cap *cap, const wr_feature *feature, double shift,
                         wr_parts *parts)
{
    wr_point offset = {shift, 0};
    wr_box box = {wr_add(feature->box.low, offset), wr_add(feature->box.high, offset)};
    wr_shape shape = {0};

    if (!wr_boxes_meet(box, cap->box)) {
        return true;
    }
    WR_TRY(wr_shift_shape(&feature->shape, offset, &geos->scratch, &shape));

    bool keep_rings = is_well_within_horizon(cap, box);
    for (size_t i = 0; i < shape.count; i++) {
        if (keep_rings || !wr_is_ring(&shape.parts[i])) {
            WR_TRY(wr_push(parts, shape.parts[i]));
        }
    }
    if (keep_rings) {
        return true;
    }

    wr_geometry inside =
        wr_geos_intersection(geos, wr_valid_polygons(geos, &shape, NULL, 0),
                             wr_geos_ring(geos, cap->outline, WR_COUNT(cap->outline)));
    return wr_geos_append_polygons(geos, inside, &geos->scratch, parts);
}

bool wr_clip_to_cap(wr_geos *geos, const wr_cap *cap, const wr_feature *feature, wr_shape *clipped)
{
    wr_parts parts = {0};
    bool ok = true;

    if (!cap->is_globe) {
        *clipped = wr_boxes_meet(feature->box, cap->box) ? feature->shape : (wr_shape){0};
        return true;
    }
    for (int turns = -2; ok && turns <= 2; turns++) {
        ok = clip_shifted(geos, cap, feature, 360.0 * turns, &parts);
    }
    WR_TRY(wr_shape_from_parts(&parts, &geos->scratch, clipped));
    return ok;
}
