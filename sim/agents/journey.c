/* Where the vehicle is when, in one world. */
#include "sim/agents/event_trial.h"
#include "sim/kernel/timetable.h"

/* In a wind it times the whole vector that holds this world, and takes the one lane. */
void wr_time_journey(wr_event_trial *t)
{
    const wr_course *course = t->course;
    size_t last = course->pieces.count - 1;
    size_t lane = t->world % WR_LANES;
    lanes time = all(course->pieces.items[0].time);
    lanes end = all(wr_exhausted_at(course));

    t->times[0] = time[0];
    for (size_t i = 0; i < last; i++) {
        if (course->wind_count > 0) {
            time = cross_in_wind(course, i, t->worlds->draws, t->world - lane, time, &end);
            t->times[i + 1] = time[lane];
        } else {
            t->times[i + 1] = course->pieces.items[i + 1].time;
        }
    }
    t->end = wr_min(end[lane], t->times[last]);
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
        wr_event departure = {.time = t->times[0], .priority = INT16_MAX, .kind = WR_DEPARTURE};

        wr_engine_schedule(t->engine, &departure);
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
