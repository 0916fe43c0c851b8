/* Where the vehicle is when, in one world. */
#include "sim/agents/event_trial.h"
#include "sim/course/pieces.h"

/* 0 if it cannot make way. */
static double ground_speed_on(const wr_event_trial *t, size_t piece)
{
    const wr_course *course = t->course;
    wr_point direction = course->pieces.items[piece].direction;
    wr_point wind = {0, 0};

    for (size_t w = 0; w < course->wind_count; w++) {
        const wr_encounter *encounter = &course->encounters.items[w];
        const wr_hazard_draws *draws = &t->worlds->draws[encounter->hazard];
        wr_point varying = wr_scale(course->passes.items[encounter->first_pass + piece].mean,
                                    draws->rate[t->world]);

        wind = wr_add(wind, wr_add(varying, (wr_point){draws->velocity_x[t->world],
                                                       draws->velocity_y[t->world]}));
    }
    return wr_ground_speed(course->schedule.speed, wr_dot(direction, wind),
                           wr_cross(direction, wind));
}

void wr_time_journey(wr_event_trial *t)
{
    const wr_course *course = t->course;
    const wr_piece *pieces = course->pieces.items;
    size_t last = course->pieces.count - 1;

    t->end = wr_exhausted_at(course);
    t->times[0] = pieces[0].time;
    for (size_t i = 0; i < last; i++) {
        if (course->wind_count == 0) {
            t->times[i + 1] = pieces[i + 1].time;
            continue;
        }

        double speed = pieces[i].length > 0 ? ground_speed_on(t, i) : 1;
        t->end = speed > 0 ? t->end : wr_min(t->end, t->times[i]);
        t->times[i + 1] =
            t->times[i] + pieces[i].dwell +
            pieces[i].length / wr_max(speed, WR_LEAST_HEADWAY * course->schedule.speed);
    }
    t->end = wr_min(t->end, t->times[last]);
}

void wr_set_moving(wr_event_trial *t, bool is_moving, wr_happening_kind kind)
{
    t->survival.cost_rate += is_moving ? t->course->fuel_rate : -t->course->fuel_rate;
    (void)WR_JOURNAL(t, .kind = kind);
}

void wr_schedule_journey(wr_event_trial *t)
{
    const wr_course *course = t->course;

    if (t->times[0] > 0) {
        wr_engine_schedule(
            t->engine,
            &(wr_event){.time = t->times[0], .priority = INT16_MAX, .kind = WR_DEPARTURE});
    } else {
        wr_set_moving(t, true, WR_DEPARTS);
    }
    for (size_t i = 0; i < course->pieces.count; i++) {
        if (course->pieces.items[i].dwell > 0) {
            wr_engine_begin(t->engine, &(wr_event){.time = t->times[i], .kind = WR_DWELL},
                            course->pieces.items[i].dwell);
        }
    }
}

void wr_follow_vehicle(wr_event_trial *t)
{
    while (t->piece + 2 < t->course->pieces.count && t->times[t->piece + 1] <= t->now) {
        t->piece++;
    }

    const wr_piece *piece = &t->course->pieces.items[t->piece];
    const double *times = &t->times[t->piece];
    bool has_begun = t->now >= times[0];

    t->piece_ends = times[has_begun];
    t->velocity = wr_scale3(wr_add_scaled3(piece[1].position, piece[0].position, -1),
                            has_begun && times[1] > times[0] ? 1 / (times[1] - times[0]) : 0);
    t->vehicle_speed = sqrt(wr_dot3(t->velocity, t->velocity));
}
