#include "sim/course/sight.h"

enum {
    RAYS_A_REACH = 200,
    BISECTIONS = 5,
};

/* One piece, and the watcher. */
typedef struct view {
    const wr_scenario *scenario;
    wr_eye eye;
    wr_point from; /* in cells */
    wr_point to;
} view;

static double spacing_of(const wr_course *course, const wr_encounter *encounter)
{
    wr_point cell = course->scenario->terrain->cell_size;

    return wr_max(wr_min(cell.x, cell.y) / 2,
                  course->scenario->hazards[encounter->hazard].reach / RAYS_A_REACH);
}

/* The shares of the pass that lie within the circle. */
static wr_span chord_of(const wr_pass *pass, wr_point centre, double radius)
{
    wr_point to_centre = wr_subtract(centre, pass->position);
    double length = wr_norm(pass->step);

    if (length == 0) {
        return (wr_span){0, wr_norm(to_centre) <= radius};
    }

    double ahead = wr_dot(to_centre, pass->step) / length;
    double aside = wr_cross(to_centre, pass->step) / length;
    double half = sqrt(wr_max(radius * radius - aside * aside, 0));
    return (wr_span){wr_max((ahead - half) / length, 0), wr_min((ahead + half) / length, 1)};
}

static size_t steps_along(const wr_pass *pass, wr_span chord, double spacing)
{
    return chord.enter < chord.leave
               ? 1 + (size_t)((chord.leave - chord.enter) * wr_norm(pass->step) / spacing)
               : 0;
}

size_t wr_count_rays(const wr_course *course, const wr_encounter *encounter)
{
    double reach = course->scenario->hazards[encounter->hazard].reach;
    size_t count = 0;

    for (size_t i = 0; i < encounter->pass_count; i++) {
        const wr_pass *pass = &course->passes.items[encounter->first_pass + i];

        count += 2 + steps_along(pass, chord_of(pass, (wr_point){0, 0}, reach),
                                 spacing_of(course, encounter));
    }
    return count;
}

static wr_eye eye_of(const wr_scenario *scenario, const wr_agent *agent, wr_point offset)
{
    const wr_frame *frame = &scenario->frame;
    wr_vector3 position = wr_add_scaled3(wr_add_scaled3(agent->position, agent->east, offset.x),
                                         agent->north, offset.y);

    return wr_eye_at(scenario->terrain, frame,
                     agent->is_fixed ? agent->place : wr_frame_place(frame, position),
                     wr_agent_number(agent, WR_AGENT_HEIGHT));
}

/* Between two cells the ground may be a little above a level that clears the lower one. */
static double height_over(const wr_vehicle *vehicle, double ground)
{
    return isnan(vehicle->level) ? ground + vehicle->altitude : wr_max(vehicle->level, ground);
}

static bool sees(const view *v, double share, double lift)
{
    wr_point cell = wr_between(v->from, v->to, share);
    double height = height_over(&v->scenario->vehicle, wr_surface_at(v->scenario->terrain, cell));

    return wr_has_line_of_sight(v->scenario->terrain, v->eye, (wr_eye){cell, height + lift});
}

static double find_edge(const view *v, double before, double after, bool is_seen_after)
{
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (before + after) / 2;

        if (sees(v, middle, 0) == is_seen_after) {
            after = middle;
        } else {
            before = middle;
        }
    }
    return (before + after) / 2;
}

/* A share at which the vehicle is in sight, between two at which it is not, or NaN. To move one end
 * of a ray is to move the ground beneath it by no more than the steepest slope allows. So if the
 * middle is hidden even when lifted by that much, all of the stretch is. */
static double find_glimpse(const view *v, double before, double after, int halvings)
{
    double middle = (before + after) / 2;
    double cells = wr_distance(v->from, v->to) * (after - before) / 2;

    if (halvings == 0 || !sees(v, middle, cells * v->scenario->terrain->steepest)) {
        return NAN;
    }
    if (sees(v, middle, 0)) {
        return middle;
    }

    double found = find_glimpse(v, before, middle, halvings - 1);
    return isnan(found) ? find_glimpse(v, middle, after, halvings - 1) : found;
}

static size_t scan_pass(const view *v, double piece, wr_span chord, size_t steps,
                        wr_span *stretches, size_t count)
{
    double before = chord.enter;
    bool was_seen = false;

    for (size_t i = 0; i <= steps; i++) {
        double share = i == steps
                           ? chord.leave
                           : chord.enter + (chord.leave - chord.enter) * (double)i / (double)steps;
        bool is_seen = sees(v, share, 0);
        double glimpse =
            i > 0 && !is_seen && !was_seen ? find_glimpse(v, before, share, BISECTIONS) : NAN;
        double edge =
            piece + (i > 0 && is_seen != was_seen ? find_edge(v, before, share, is_seen) : share);

        if (!isnan(glimpse)) {
            stretches[count++] = (wr_span){piece + find_edge(v, before, glimpse, true),
                                           piece + find_edge(v, glimpse, share, false)};
        }
        if (is_seen && !was_seen && (count == 0 || stretches[count - 1].leave < edge)) {
            stretches[count++].enter = edge;
        }
        if (is_seen || was_seen) {
            stretches[count - 1].leave = is_seen ? piece + share : edge;
        }
        before = share;
        was_seen = is_seen;
    }
    return count;
}

size_t wr_find_sightings(const wr_course *course, const wr_encounter *encounter, wr_point offset,
                         double radius, wr_span *stretches)
{
    const wr_scenario *scenario = course->scenario;
    view v = {.scenario = scenario,
              .eye = eye_of(scenario, scenario->hazards[encounter->hazard].agent, offset)};
    size_t count = 0;

    for (size_t i = 0; i < encounter->pass_count; i++) {
        const wr_pass *pass = &course->passes.items[encounter->first_pass + i];
        const wr_piece *piece = &course->pieces.items[pass->piece];
        wr_span chord = chord_of(pass, offset, radius);
        size_t steps = steps_along(pass, chord, spacing_of(course, encounter));

        if (steps > 0) {
            v.from = wr_raster_cell(scenario->terrain->raster, &scenario->frame, piece[0].place);
            v.to = wr_raster_cell(scenario->terrain->raster, &scenario->frame, piece[1].place);
            count = scan_pass(&v, (double)pass->piece, chord, steps, stretches, count);
        }
    }
    return count;
}

wr_eye wr_eye_of_vehicle(const wr_scenario *scenario, wr_point place)
{
    wr_eye eye = wr_eye_at(scenario->terrain, &scenario->frame, place, 0);

    eye.height = height_over(&scenario->vehicle, eye.height);
    return eye;
}
