#include "sim/course/pieces.h"

#include "sim/course/cells.h"

/* A geodesic this long bends, in a hazard's frame, by under 1e-4 of its distance from it. */
#define LONGEST_PIECE_M 200e3

/* A route may graze the edge of a wide shape, far from its middle, where that would be too much. */
#define WIDE_HAZARD_M 100e3
#define PIECE_BY_WIDE_HAZARD_M 30e3

/* Patrols take a piece for a chord of the globe, and rays for a straight line among the cells. */
#define PIECE_AMONG_AGENTS_M 20e3
#define PIECE_OVER_TERRAIN_M 5e3

/* A raster is averaged over each piece. Where its cells are larger than this share of the direct
 * trip, pieces end at their edges; where they are smaller, pieces are of that length at most, and
 * end sooner where the raster changes too much. */
#define RASTER_PIECE_SHARE (1.0 / 48)

bool wr_is_coarse(const wr_scenario *scenario, const wr_raster *raster)
{
    return raster->cell_m >= RASTER_PIECE_SHARE * scenario->direct_length;
}

bool wr_has_fine_raster(const wr_scenario *scenario)
{
    for (size_t i = 0; i < scenario->raster_count; i++) {
        if (!wr_is_coarse(scenario, scenario->rasters[i])) {
            return true;
        }
    }
    return false;
}

static double longest_piece(const wr_scenario *scenario)
{
    double on_globe =
        scenario->widest_hazard > WIDE_HAZARD_M ? PIECE_BY_WIDE_HAZARD_M : LONGEST_PIECE_M;
    if (scenario->terrain && scenario->agent_model.agent_count > 0) {
        on_globe = PIECE_OVER_TERRAIN_M;
    } else if (scenario->agent_model.patrol_count > 0 || scenario->agent_model.strikes_afar) {
        on_globe = PIECE_AMONG_AGENTS_M;
    }

    double longest = scenario->frame.is_globe ? on_globe : INFINITY;

    return wr_has_fine_raster(scenario)
               ? wr_min(longest, RASTER_PIECE_SHARE * scenario->direct_length)
               : longest;
}

static bool add_piece(wr_course *course, wr_point place, bool is_waypoint, double length,
                      double dwell)
{
    course->most_spans += dwell > 0; /* a stay that saves fuel */
    return wr_push(&course->pieces,
                   (wr_piece){.place = place,
                              .position = wr_frame_position(&course->scenario->frame, place),
                              .is_waypoint = is_waypoint,
                              .length = length,
                              .dwell = dwell});
}

static bool add_stretch(wr_course *course, wr_point from, wr_point to, double metres,
                        bool is_waypoint)
{
    const wr_scenario *scenario = course->scenario;
    double done = 0;
    bool ok = true;

    while (ok && done < 1) {
        double next = 1;

        for (size_t i = 0; i < scenario->raster_count; i++) {
            if (wr_is_coarse(scenario, scenario->rasters[i])) {
                next = wr_min(next, wr_raster_next_edge(scenario->rasters[i], &scenario->frame,
                                                        from, to, done + 1e-6));
            }
        }

        wr_point place = done > 0 ? wr_frame_between(&scenario->frame, from, to, done) : from;
        if (wr_has_fine_raster(scenario)) {
            double change =
                done + (1 - done) * wr_find_change(course, place, to, (1 - done) * metres);

            next = wr_min(next, wr_max(change, done + 1e-6));
        }
        next = next > 1 - 1e-6 ? 1 : next;
        ok = add_piece(course, place, is_waypoint && done == 0, (next - done) * metres, 0);
        done = next;
    }
    return ok;
}

static bool add_leg(wr_course *course, wr_point from, wr_point to, double longest)
{
    const wr_frame *frame = &course->scenario->frame;
    wr_point leg = wr_recall_offset(course->memo, frame, from, to);
    double metres = wr_norm(leg);
    bool is_windy = course->scenario->source_count > course->scenario->hazard_count;

    /* A wind keeps its bearing, and near a pole a leg does not. */
    double turning = frame->is_globe && is_windy ? fabs(remainder(to.x - from.x, 360)) / 2 : 0;
    size_t count = 1 + (size_t)wr_min(wr_max(metres / longest, turning), 1000);
    wr_point begins = from;
    bool ok = true;

    for (size_t i = 1; ok && i <= count; i++) {
        wr_point ends =
            i < count ? wr_frame_move(frame, from, wr_scale(leg, (double)i / (double)count)) : to;

        ok = add_stretch(course, begins, ends, metres / (double)count, i == 1);
        begins = ends;
    }
    course->length += metres;
    return ok;
}

static bool add_timed_leg(wr_course *course, wr_point from, wr_point to, double seconds,
                          double longest, bool is_past)
{
    const wr_frame *frame = &course->scenario->frame;
    size_t count = 1 + (size_t)wr_min(wr_frame_distance(frame, from, to) / longest, 1000);
    bool ok = true;

    for (size_t i = 0; ok && i < count; i++) {
        ok = add_piece(course,
                       i > 0 ? wr_frame_between(frame, from, to, (double)i / (double)count) : from,
                       i == 0 && !is_past, 0, seconds / (double)count);
    }
    return ok;
}

static bool add_pieces(wr_course *course, const wr_itinerary *itinerary)
{
    const wr_scenario *scenario = course->scenario;
    const wr_itinerary *past = &scenario->past;
    const wr_point *places = itinerary->places;
    const wr_station *stop = &scenario->stations[1];
    const wr_station *last = &scenario->stations[scenario->station_count - 1];
    double longest = longest_piece(scenario);
    bool ok = true;

    for (size_t i = 1; ok && i < past->count; i++) {
        ok = add_timed_leg(course, past->places[i - 1], past->places[i], past->durations[i],
                           longest, true);
    }
    course->past_count = course->pieces.count;

    for (size_t i = 1; ok && i < itinerary->count; i++) {
        if (itinerary->durations && !isnan(itinerary->durations[i])) {
            ok = add_timed_leg(course, places[i - 1], places[i], itinerary->durations[i], longest,
                               false);
            continue;
        }
        ok = add_leg(course, places[i - 1], places[i], longest);

        if (ok && stop < last && wr_same_point(stop->place, places[i])) {
            ok = stop->dwell == 0 || add_piece(course, places[i], false, 0, stop->dwell);
            stop++;
        }
    }
    return ok && add_piece(course, places[itinerary->count - 1], true, 0, 0);
}

/* On the globe, the bearing at its middle: the mean of those at its ends. */
static wr_point direction_of(const wr_course *course, const wr_piece *piece)
{
    const wr_frame *frame = &course->scenario->frame;

    return wr_direction(
        wr_subtract(wr_recall_offset(course->memo, frame, piece[0].place, piece[1].place),
                    wr_recall_offset(course->memo, frame, piece[1].place, piece[0].place)));
}

static bool meet_winds(wr_course *course)
{
    const wr_scenario *scenario = course->scenario;
    size_t count = course->pieces.count - 1;

    course->wind_count = scenario->source_count - scenario->hazard_count;
    for (size_t w = scenario->hazard_count; w < scenario->source_count; w++) {
        course->is_certain = course->is_certain && scenario->hazards[w].is_certain;
        WR_TRY(wr_push(
            &course->encounters,
            (wr_encounter){.hazard = w, .first_pass = course->passes.count, .pass_count = count}));
        for (size_t i = 0; i < count; i++) {
            WR_TRY(wr_push(&course->passes, (wr_pass){.piece = i, .mean = {0, 0}}));
        }
    }

    for (size_t i = 0; course->wind_count > 0 && i < count; i++) {
        course->pieces.items[i].direction = direction_of(course, &course->pieces.items[i]);
        if (scenario->raster_count > 0) {
            wr_sample_winds(course, i);
        }
    }
    return true;
}

double wr_ground_speed(double speed, double wind_along, double wind_across)
{
    double spare = speed * speed - wind_across * wind_across;
    double ground = wind_along + sqrt(wr_max(spare, 0));

    return spare >= 0 && ground >= WR_LEAST_HEADWAY * speed ? ground : 0;
}

wr_point wr_typical_wind(const wr_hazard *wind, wr_point mean)
{
    double speed = wr_number_of(wind->feature, WR_HAZARD_SPEED);
    double bearing = wr_number_of(wind->feature, WR_HAZARD_HEADING) * WR_RADIANS_PER_DEGREE;

    return wr_add((wr_point){speed * sin(bearing), speed * cos(bearing)},
                  wr_scale(mean, wr_number_of(wind->feature, WR_WIND_SCALE)));
}

typedef struct ground_speeds {
    double typical; /* 0 where it stalls */
    double slowest;
    double fastest;
} ground_speeds;

static ground_speeds speeds_on(const wr_course *course, size_t index)
{
    wr_point direction = course->pieces.items[index].direction;
    double speed = course->schedule.speed;
    wr_point typical = {0, 0};
    wr_point centre = {0, 0};
    double doubt = 0; /* every wind lies this close to the centre */

    if (course->wind_count == 0) {
        return (ground_speeds){speed, speed, speed};
    }
    for (size_t w = 0; w < course->wind_count; w++) {
        const wr_encounter *encounter = &course->encounters.items[w];
        const wr_hazard *wind = &course->scenario->hazards[encounter->hazard];
        const wr_distribution *scale = wr_hazard_value(wind, WR_WIND_SCALE);
        wr_point mean = course->passes.items[encounter->first_pass + index].mean;

        typical = wr_add(typical, wr_typical_wind(wind, mean));
        centre =
            wr_add(centre, wr_add(wind->drift, wr_scale(mean, (scale->least + scale->most) / 2)));
        doubt +=
            wind->reach_growth + wr_norm(mean) * (scale->most - scale->least) / 2 + 1e-9 * speed;
    }

    double along = wr_dot(direction, centre);
    double across = fabs(wr_cross(direction, centre));
    return (ground_speeds){
        wr_ground_speed(speed, wr_dot(direction, typical), wr_cross(direction, typical)),
        wr_ground_speed(speed, along - doubt, across + doubt),
        wr_ground_speed(speed, along + doubt, wr_max(across - doubt, 0)),
    };
}

static void time_pieces(wr_course *course)
{
    wr_piece *pieces = course->pieces.items;
    double least = WR_LEAST_HEADWAY * course->schedule.speed;
    size_t last = course->pieces.count - 1;
    bool stalls = false;

    pieces[0].time = pieces[0].earliest = pieces[0].latest =
        (course->past_count > 0 ? course->scenario->past.schedule : course->schedule).departure;
    for (size_t i = 0; i < last; i++) {
        const wr_piece *piece = &pieces[i];
        ground_speeds speeds = speeds_on(course, i);

        stalls |= piece->length > 0 && speeds.typical == 0;
        course->may_stall |= piece->length > 0 && speeds.slowest == 0;
        pieces[i + 1].time =
            piece->time + piece->dwell + piece->length / wr_max(speeds.typical, least);
        pieces[i + 1].earliest =
            piece->earliest + piece->dwell + piece->length / wr_max(speeds.fastest, least);
        pieces[i + 1].latest =
            piece->latest + piece->dwell + piece->length / wr_max(speeds.slowest, least);
    }

    course->duration = pieces[last].time - course->schedule.departure;
    course->arrives =
        !stalls && pieces[last].time <= wr_min(wr_exhausted_at(course), wr_due_at(course));
}

bool wr_cut_into_pieces(wr_course *course, const wr_itinerary *itinerary)
{
    if (!add_pieces(course, itinerary) || !meet_winds(course)) {
        return false;
    }
    time_pieces(course);
    return true;
}

wr_point wr_raster_wind(const wr_scenario *scenario, const wr_hazard *wind, wr_point place)
{
    const wr_raster *raster = wind->feature->raster;

    return raster ? (wr_point){wr_raster_value(raster, &scenario->frame, 0, place),
                               wr_raster_value(raster, &scenario->frame, 1, place)}
                  : (wr_point){0, 0};
}
