/* What happens to a file's longitudes at the antimeridian: edges that jump it, and shapes that
 * were cut there. */
#include "maps/load/coordinates/edges.h"
#include "maps/load/formats/readers.h"

/* Some programs cut at 179.999 or 179.9999, to keep the two sides apart. Such a cut is far longer
 * than the crack that it leaves, as a wall that merely stands there is not. */
#define WIDEST_CRACK_DEGREES 1.001e-3
#define LEAST_CUT_IN_CRACKS 20

#define ROUNDING_DEGREES 1e-6

/* A box round the whole world has edges a turn long, and turns along the seam at their ends. */
static bool turns_along_seam(const wr_part *ring, size_t end)
{
    size_t corners = ring->count - 1;
    const wr_point *p = ring->points;

    return fabs(p[(end + corners - 2) % corners].x - p[end - 1].x) <= ROUNDING_DEGREES ||
           fabs(p[(end + 1) % corners].x - p[end].x) <= ROUNDING_DEGREES;
}

/* Whether the edge that ends at this position may have been meant to take the short way round. */
static bool jumps(const wr_part *part, size_t end)
{
    wr_point a = part->points[end - 1];
    wr_point b = part->points[end];
    double span = fabs(b.x - a.x);

    if (span <= 180 + ROUNDING_DEGREES || wr_min(fabs(a.y), fabs(b.y)) >= 90 - ROUNDING_DEGREES) {
        return false;
    }
    return span < 360 - 2 * ROUNDING_DEGREES || (wr_is_ring(part) && !turns_along_seam(part, end));
}

static bool has_jump(const wr_shape *shape)
{
    for (size_t i = 0; i < shape->count; i++) {
        for (size_t j = 1; j < shape->parts[i].count; j++) {
            if (jumps(&shape->parts[i], j)) {
                return true;
            }
        }
    }
    return false;
}

static bool take_short_way(wr_loader *loader, wr_feature *feature)
{
    wr_shape given = feature->shape;

    loader->scenario->has_redrawn_shapes = true;
    WR_TRY(wr_check_crossings(loader, feature));
    WR_TRY_MEMORY(wr_copy_shape(&given, loader->arena, &feature->shape), loader->error);
    return wr_trace_edges(&(wr_edge_tracing){0}, loader->geos, &given, loader->arena,
                          &feature->shape, loader->error) ||
           wr_fail_in(loader->error, feature);
}

bool wr_resolve_long_edges(wr_loader *loader, wr_feature *feature)
{
    if (!has_jump(&feature->shape)) {
        return true;
    }

    /* Viewers of a format that cannot hold a longitude beyond 180 take the short way. But a GIS
     * that writes it means the long way. */
    if (wr_reader_for(feature->file)->holds_only_degrees) {
        wr_warn(loader, feature,
                "an edge spans over 180 degrees of longitude, and is read as crossing the "
                "antimeridian; cut the shape there, or if the long way round is meant, add a "
                "position half-way");
        return take_short_way(loader, feature);
    }
    wr_warn(loader, feature,
            "an edge spans over 180 degrees of longitude and runs the long way round. To cross the "
            "antimeridian, write 190 for -170 or cut the shape there; to hold a pole, add corners "
            "at latitude 90 or -90; if the long way is meant, add a position half-way");
    return true;
}

/* The latitudes along which one role's shapes were cut, to the west of the seam and to the east. */
typedef wr_span cuts[2];

static bool is_near_seam(double longitude)
{
    return fabs(longitude) <= 180 && fabs(longitude) >= 180 - WIDEST_CRACK_DEGREES;
}

/* The latitudes of a ring's positions at one extreme of its longitudes, if that is a cut. */
static wr_span cut_in(const wr_part *ring, double longitude)
{
    wr_span span = WR_NO_SPAN;

    for (size_t i = 0; is_near_seam(longitude) && i < ring->count; i++) {
        if (ring->points[i].x == longitude) {
            span = (wr_span){wr_min(span.enter, ring->points[i].y),
                             wr_max(span.leave, ring->points[i].y)};
        }
    }
    return span.leave - span.enter > LEAST_CUT_IN_CRACKS * (180 - fabs(longitude)) ? span
                                                                                   : WR_NO_SPAN;
}

/* Adds a shell's cuts to `found`, and moves onto the seam those that face one of `known`. Returns
 * how far, in degrees. */
static double mend_shell(const wr_part *shell, const cuts known, cuts found)
{
    wr_box box = wr_part_box(shell);
    double extremes[2] = {wr_max(box.high.x, 0), wr_min(box.low.x, 0)};
    double moved = 0;

    for (int side = 0; side < 2; side++) {
        wr_span cut = cut_in(shell, extremes[side]);
        wr_span other = known[1 - side];

        found[side] =
            (wr_span){wr_min(found[side].enter, cut.enter), wr_max(found[side].leave, cut.leave)};
        if (wr_max(cut.enter, other.enter) < wr_min(cut.leave, other.leave)) {
            for (wr_point *p = shell->points; p < shell->points + shell->count; p++) {
                p->x = p->x == extremes[side] ? copysign(180, p->x) : p->x;
            }
            moved = wr_max(moved, 180 - fabs(extremes[side]));
        }
    }
    return moved;
}

static void mend_feature(wr_loader *loader, const wr_feature *feature, const cuts known, cuts found)
{
    double moved = 0;

    for (size_t i = 0; i < feature->shape.count; i++) {
        if (feature->shape.parts[i].kind == WR_PART_SHELL) {
            moved = wr_max(moved, mend_shell(&feature->shape.parts[i], known, found));
        }
    }
    loader->scenario->has_redrawn_shapes |= moved > 0;
    if (moved > ROUNDING_DEGREES / 10) {
        wr_note(loader, feature, "its cut stopped %.2g degrees short of 180, and is moved there",
                moved);
    }
}

void wr_mend_antimeridian_cuts(wr_loader *loader)
{
    const cuts none = {WR_NO_SPAN, WR_NO_SPAN};
    cuts found[WR_ROLE_COUNT];

    for (size_t role = 0; role < WR_ROLE_COUNT; role++) {
        found[role][0] = found[role][1] = WR_NO_SPAN;
    }
    for (int round = 0; round < 2; round++) {
        for (wr_entry *entry = NULL; wr_next_entry(loader, &entry);) {
            const wr_feature *feature = &entry->feature;

            mend_feature(loader, feature, round == 0 ? none : found[feature->role],
                         found[feature->role]);
        }
    }
}
