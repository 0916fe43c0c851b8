#include "sim/course/course.h"

#include "sim/course/kinds/fire.h"
#include "sim/course/pieces.h"
#include "sim/course/score.h"
#include "sim/course/sweep.h"

/* The cost of a pass of each kind. A unit of work is about a tenth of a microsecond. */
enum {
    DISC_EFFORT = 1,
    RASTER_EFFORT = 7,
    SHAPE_EFFORT = 22,
    EFFORT_A_UNIT = 25,
};

/* Within this distance of a shape's middle, the scale of its frame is even to 1 part in 4,000. */
#define EVEN_SCALE_M 200e3

/* A hazard being met. */
typedef struct meeting {
    wr_course *course;
    const wr_hazard *hazard;
    wr_encounter encounter;
    double earliest;

    size_t effort;
} meeting;

static double slack_of(const wr_piece *piece)
{
    return wr_max(piece[1].time - piece[1].earliest, piece[1].latest - piece[1].time);
}

/* `span` is when the hazard could cover the vehicle, by the typical wind's clock. */
static bool add_pass(meeting *m, wr_pass pass, wr_span span, double weight)
{
    const wr_piece *piece = &m->course->pieces.items[pass.piece];
    double seconds = (span.leave - span.enter) * (piece[1].latest - piece[0].latest) /
                     (piece[1].time - piece[0].time);

    m->encounter.pass_count++;
    m->earliest = wr_min(m->earliest, span.enter);
    m->encounter.middle = (m->earliest + span.leave) / 2;
    m->encounter.exposure_bound.exposure +=
        weight * seconds * wr_hazard_value(m->hazard, WR_HAZARD_RATE)->most;
    m->encounter.exposure_bound.cost +=
        weight * seconds * wr_hazard_value(m->hazard, WR_HAZARD_COST_RATE)->most;
    m->course->most_spans++;
    return wr_push(&m->course->passes, pass);
}

/* The part of a piece in which the hazard, at this stage, could be acting. */
static wr_span window_of(const meeting *m, const wr_stage *stage, const wr_piece *piece)
{
    double opens = wr_max(stage->opens, m->hazard->acts.enter);
    double closes =
        wr_min(wr_min(stage->closes, wr_exhausted_at(m->course)), m->hazard->acts.leave);

    return (wr_span){wr_max(piece[0].time, opens - slack_of(piece)),
                     wr_min(piece[1].time, closes + slack_of(piece))};
}

static bool meet_raster(meeting *m)
{
    const wr_course *course = m->course;

    m->encounter.kind = WR_MEETS_RASTER;
    for (size_t i = course->past_count; i + 1 < course->pieces.count; i++) {
        const wr_piece *piece = &course->pieces.items[i];
        wr_span window = window_of(m, m->hazard->stages, piece);
        wr_pass pass = {.piece = i};

        pass.mean.x = wr_raster_mean(m->hazard->feature->raster, &course->scenario->frame, 0,
                                     piece[0].place, piece[1].place);
        if (window.enter < window.leave && pass.mean.x > 0) {
            m->effort += RASTER_EFFORT;
            if (!add_pass(m, pass, window, pass.mean.x)) {
                return false;
            }
        }
    }
    return true;
}

static bool meet_fire(meeting *m)
{
    wr_course *course = m->course;
    const wr_piece *end = &course->pieces.items[course->pieces.count - 1];
    double seconds = end->latest - course->schedule.departure;

    for (size_t i = course->past_count; i + 1 < course->pieces.count; i++) {
        if (!wr_pass_cells(course, m->hazard, i)) {
            return false;
        }
    }

    m->encounter.kind = WR_MEETS_FIRE;
    m->encounter.pass_count = course->passes.count - m->encounter.first_pass;
    m->encounter.middle = (course->schedule.departure + end->time) / 2;
    m->effort += m->encounter.pass_count * DISC_EFFORT / 2;
    course->most_spans += WR_STAYS_A_FIRE_PASS * m->encounter.pass_count;
    if (m->encounter.pass_count > 0) {
        m->encounter.exposure_bound.exposure +=
            seconds * wr_hazard_value(m->hazard, WR_HAZARD_RATE)->most;
        m->encounter.exposure_bound.cost +=
            seconds * wr_hazard_value(m->hazard, WR_HAZARD_COST_RATE)->most;
    }
    return true;
}

/* A cheap test that spares most hazards the projection. */
static bool is_far(const wr_stage *stage, const wr_piece *piece, double reach)
{
    double length =
        piece->dwell > 0 ? 1.01 * wr_chord(piece[0].position, piece[1].position) : piece->length;

    return wr_chord(piece[0].position, stage->position) +
               wr_chord(piece[1].position, stage->position) >
           1.001 * (length + 2 * (reach + stage->stray));
}

/* The times at which the hazard could cover the vehicle on this pass, in any world. A wind that
 * makes the vehicle early or late counts as the hazard's being that much further along. */
static wr_span possible_span(const meeting *m, const wr_pass *pass, wr_span window,
                             size_t *near_edges)
{
    const wr_hazard *hazard = m->hazard;
    const wr_piece *piece = &m->course->pieces.items[pass->piece];
    bool is_disc = hazard->edge_count == 0;
    wr_point centre = is_disc ? hazard->centre : wr_in_shape_frame(pass, hazard->centre);
    wr_point drift =
        is_disc ? wr_add(hazard->drift, pass->carry) : wr_in_shape_frame(pass, hazard->drift);
    double scale = (is_disc ? 1 : wr_max(1, wr_norm(pass->east) / pass->scale)) * (1 + 1e-9);
    double radius = hazard->reach + m->course->margin + hazard->reach_growth * piece->time +
                    (wr_norm(drift) + hazard->reach_growth) * slack_of(piece);
    wr_sweep sweep = {
        .begin = piece->time,
        .position = wr_subtract(pass->position, wr_add(centre, wr_scale(drift, piece->time))),
        .velocity = wr_subtract(wr_scale(pass->step, 1 / (piece[1].time - piece[0].time)), drift),
        .radius = scale * radius + 1e-9,
        .growth = scale * hazard->reach_growth,
        .window = window,
    };

    if (!is_disc) {
        /* A disc's size is exact only at the ends of the pass, so leave room for between them. */
        sweep.radius *= pass->scale_varies ? 1.001 : 1;
        sweep = wr_scale_sweep(sweep, pass, piece[1].time - piece[0].time);
    }
    return wr_outer_span(hazard, &sweep, near_edges);
}

/* On the globe, north turns and the scale grows with distance from the shape's middle. */
static void orient_to_ground(const meeting *m, wr_pass *pass, wr_span when)
{
    const wr_frame *frame = &m->course->scenario->frame;
    const wr_piece *piece = &m->course->pieces.items[pass->piece];
    wr_point origin = m->hazard->stages[0].origin;
    double time = (when.enter + when.leave) / 2;
    wr_point middle =
        wr_add(pass->position,
               wr_scale(pass->step, (time - piece[0].time) / (piece[1].time - piece[0].time)));
    wr_point travel = wr_scale(m->hazard->drift, time);
    double radius = wr_hazard_value(m->hazard, WR_HAZARD_RADIUS)->most + m->course->margin +
                    wr_hazard_value(m->hazard, WR_HAZARD_GROWTH)->most * piece[1].latest +
                    (m->hazard->is_proxy ? m->hazard->reach : 0);
    wr_point probe = wr_norm(travel) > 100 ? travel : (wr_point){100, 0};

    pass->east = (wr_point){1, 0};
    pass->scale = wr_shape_frame_scale(frame, middle);
    pass->scale_varies = frame->is_globe && radius > 0 && wr_norm(middle) + radius > EVEN_SCALE_M;

    if (!frame->is_globe) {
        return;
    }

    /* Where the part set out depends on the answer, so for a moving shape a second round corrects
     * the first. No part set out from beyond the shape's extent. */
    for (int round = 0; round <= (wr_norm(travel) > 0); round++) {
        wr_point source = wr_subtract(middle, wr_in_shape_frame(pass, travel));

        source = wr_scale(source, wr_min(m->hazard->tree->radius * 2 / wr_norm(source), 1));
        /* East is whatever turns and scales the probe into its image. */
        wr_point ahead = wr_frame_move(frame, wr_out_of_shape_frame(frame, origin, source), probe);
        wr_point image = wr_subtract(wr_into_shape_frame(frame, origin, ahead), source);
        pass->east = wr_scale((wr_point){wr_dot(probe, image), wr_cross(probe, image)},
                              1 / wr_dot(probe, probe));
    }
}

static bool pass_shape(meeting *m, wr_pass pass, wr_span window)
{
    bool is_oriented = m->hazard->edge_count > 0;
    size_t near_edges = 0;

    if (is_oriented) {
        orient_to_ground(m, &pass, window);
    }
    wr_span span = possible_span(m, &pass, window, &near_edges);

    /* Once more, now that it is known where on the piece they meet. */
    if (is_oriented && m->course->scenario->frame.is_globe && m->hazard->moves_or_grows &&
        span.enter < span.leave) {
        near_edges = 0;
        orient_to_ground(m, &pass, span);
        span = possible_span(m, &pass, window, &near_edges);
    }
    if (!(span.enter < span.leave)) {
        return true;
    }
    if (m->hazard->edge_count > 0) {
        m->encounter.kind = WR_MEETS_SHAPE;
        m->course->most_spans += 2 * near_edges;
        m->effort += SHAPE_EFFORT * (2 + (size_t)sqrt((double)near_edges));
    } else if (m->hazard->moves_or_grows || wr_norm(pass.step) == 0) {
        m->encounter.kind = WR_MEETS_DISC;
    }
    m->effort += DISC_EFFORT;
    return add_pass(m, pass, span, 1);
}

static wr_point project(const meeting *m, const wr_stage *stage, wr_point place)
{
    const wr_frame *frame = &m->course->scenario->frame;
    wr_point offset = wr_recall_offset(m->course->memo, frame, stage->origin, place);

    return m->hazard->edge_count > 0 ? wr_shape_frame_point(frame, offset) : offset;
}

static bool meet_shape(meeting *m)
{
    wr_course *course = m->course;
    const wr_hazard *hazard = m->hazard;
    double reach = hazard->extent + hazard->reach + wr_norm(hazard->centre) + course->margin;
    double pace_of_threat = wr_norm(hazard->drift) + hazard->reach_growth;

    /* The last projection, which the next piece begins with. */
    const wr_piece *known_piece = NULL;
    const wr_stage *known_stage = NULL;
    wr_point to = {0, 0};

    for (size_t i = hazard->is_proxy ? 0 : course->past_count; i + 1 < course->pieces.count; i++) {
        const wr_piece *piece = &course->pieces.items[i];

        for (const wr_stage *stage = hazard->stages; stage < hazard->stages + hazard->stage_count;
             stage++) {
            if (is_far(stage, piece, reach + pace_of_threat * piece[1].latest)) {
                continue;
            }

            wr_span window = window_of(m, stage, piece);
            if (!(window.enter < window.leave)) {
                continue;
            }

            wr_point from =
                piece == known_piece && stage == known_stage ? to : project(m, stage, piece->place);
            to = project(m, stage, piece[1].place);
            known_piece = piece + 1;
            known_stage = stage;

            wr_pass pass = {i,
                            wr_add(from, wr_scale(stage->velocity, stage->time)),
                            wr_subtract(to, from),
                            .opens = stage->opens,
                            .closes = stage->closes,
                            .carry = stage->velocity};
            if (!pass_shape(m, pass, window)) {
                return false;
            }
        }
    }

    for (size_t i = m->encounter.first_pass;
         m->encounter.kind == WR_MEETS_STILL_DISC && i < course->passes.count; i++) {
        wr_pass *pass = &course->passes.items[i];

        pass->direction = wr_direction(pass->step);
        pass->share_a_metre = 1 / wr_norm(pass->step);
    }
    return true;
}

static int compare_encounters(const void *first, const void *second)
{
    const wr_encounter *a = first;
    const wr_encounter *b = second;

    if (a->middle != b->middle) {
        return a->middle < b->middle ? -1 : 1;
    }
    return (a->hazard > b->hazard) - (a->hazard < b->hazard);
}

bool wr_course_compile(wr_course *course, const wr_scenario *scenario,
                       const wr_itinerary *itinerary)
{
    *course = (wr_course){
        .scenario = scenario,
        .margin = course->margin,
        .memo = course->memo,
        .is_for_search = course->is_for_search,
        .schedule = itinerary->schedule,
        .fuel_rate = wr_fuel_rate(&scenario->vehicle, itinerary->schedule.speed),
        .pieces = course->pieces,
        .passes = course->passes,
        .encounters = course->encounters,
        .sightings = course->sightings,

        .is_certain = true,
    };
    course->pieces.count = course->passes.count = course->encounters.count =
        course->sightings.count = 0;
    if (!wr_cut_into_pieces(course, itinerary)) {
        return false;
    }

    wr_exposure_bound awake = {0};
    wr_exposure_bound cued = {0};

    meeting m = {.course = course, .effort = course->passes.count * DISC_EFFORT};
    for (size_t i = 0; i < scenario->hazard_count; i++) {
        m.hazard = &scenario->hazards[i];
        if (m.hazard->exists == 0) {
            continue;
        }
        m.encounter = (wr_encounter){.kind = WR_MEETS_STILL_DISC,
                                     .hazard = i,
                                     .first_pass = course->passes.count,
                                     .is_dormant = m.hazard->agent != NULL};

        m.earliest = INFINITY;

        if (!(m.hazard->fire              ? meet_fire
              : m.hazard->feature->raster ? meet_raster
                                          : meet_shape)(&m) ||
            (m.encounter.pass_count > 0 && !wr_push(&course->encounters, m.encounter))) {
            return false;
        }
        if (!m.hazard->is_proxy) {
            wr_exposure_bound *all = m.hazard->agent ? &cued : &awake;

            all->exposure += m.encounter.exposure_bound.exposure;
            all->cost += m.encounter.exposure_bound.cost;
        }
        course->is_certain = course->is_certain && (m.encounter.pass_count == 0 ||
                                                    m.hazard->is_certain || m.encounter.is_dormant);
    }

    /* A trial then meets its events nearly in order, and has little to sort. */
    if (course->encounters.count > 0) {
        wr_sort(course->encounters.items + course->wind_count,
                course->encounters.count - course->wind_count, sizeof(wr_encounter),
                compare_encounters);
    }
    course->work = 1 + m.effort / EFFORT_A_UNIT;
    return wr_bound_scores(course, awake, cued);
}

void wr_course_free(wr_course *course)
{
    free(course->pieces.items);
    free(course->passes.items);
    free(course->encounters.items);
    free(course->sightings.items);
    *course = (wr_course){0};
}

wr_point wr_place_at(const wr_course *course, double progress)
{
    size_t index = (size_t)progress;
    const wr_piece *piece = &course->pieces.items[index];

    return progress > (double)index ? wr_frame_between(&course->scenario->frame, piece[0].place,
                                                       piece[1].place, progress - (double)index)
                                    : piece->place;
}
