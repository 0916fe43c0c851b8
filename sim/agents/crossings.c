/* Solving for the times at which the vehicle crosses each range and each hazard's edge in one
 * world, and scheduling them. */
#include "sim/agents/event_trial.h"
#include "sim/course/kinds/fire.h"
#include "sim/course/sight.h"

/* At one time, exits come before entries, and both before anything that an agent does. */
enum {
    ENTRY_PRIORITY = 1,
    EXIT_PRIORITY = 2,
};

static wr_span window_of(const wr_event_trial *t, const wr_pass *pass, wr_span acts)
{
    return (wr_span){wr_max(t->times[pass->piece], acts.enter),
                     wr_min(wr_min(t->times[pass->piece + 1], t->end), acts.leave)};
}

/* Fills spans[0] with the separate stays inside, and returns how many. */
static size_t find_stays(const wr_event_trial *t, const wr_encounter *encounter, const wr_form *f)
{
    const wr_hazard *hazard = &t->course->scenario->hazards[encounter->hazard];
    wr_span *stays = t->spans[0];
    wr_span *found = t->spans[1];
    size_t count = 0;

    if (encounter->kind == WR_MEETS_FIRE) {
        return wr_find_fire_stays(t->course, encounter, f->ignition_times, t->times, 1,
                                  wr_min(t->end, f->acts.leave), stays);
    }
    for (size_t i = 0; i < encounter->pass_count; i++) {
        const wr_pass *pass = &t->course->passes.items[encounter->first_pass + i];
        wr_sweep sweep = wr_sweep_of(encounter->kind, pass, f,
                                     (wr_span){t->times[pass->piece], t->times[pass->piece + 1]},
                                     window_of(t, pass, f->acts));
        size_t found_count = 1;

        if (!(sweep.window.enter < sweep.window.leave)) {
            continue;
        }
        if (encounter->kind == WR_MEETS_SHAPE) {
            found_count = wr_find_spans(hazard, &sweep, found, t->crossings);
        } else {
            found[0] = wr_outer_span(hazard, &sweep, NULL);
        }

        for (const wr_span *span = found; span < found + found_count && span->enter < span->leave;
             span++) {
            if (count > 0 && span->enter <= stays[count - 1].leave * (1 + 1e-12)) {
                stays[count - 1].leave = span->leave;
            } else {
                stays[count++] = *span;
            }
        }
    }
    return count;
}

static void schedule_ring(wr_event_trial *t, const wr_actor *actor, wr_ring ring, wr_span stay)
{
    wr_engine_schedule(t->engine, &(wr_event){stay.enter, ENTRY_PRIORITY, WR_RING_ENTRY,
                                              actor->agent->index, ring, stay.leave});
}

/* An exit is not scheduled before its entry, which keeps the pending list short. */
void wr_cross_station_ring(wr_event_trial *t, wr_actor *actor, const wr_event *crossing)
{
    bool enters = crossing->kind == WR_RING_ENTRY;

    if (enters && crossing->value < t->end) {
        wr_engine_schedule(t->engine, &(wr_event){crossing->value, EXIT_PRIORITY, WR_RING_EXIT,
                                                  crossing->subject, crossing->object, 0});
    }
    wr_cross_ring(t, actor, (wr_ring)crossing->object, enters);
}

static double time_at(const wr_event_trial *t, double progress)
{
    size_t piece = (size_t)wr_min(progress, (double)t->course->pieces.count - 2);

    return t->times[piece] + (progress - (double)piece) * (t->times[piece + 1] - t->times[piece]);
}

/* Schedules the parts of the stays in which terrain does not hide the vehicle. */
static bool schedule_visible_spans(wr_event_trial *t, const wr_encounter *encounter,
                                   const wr_actor *actor, double radius, size_t stay_count)
{
    const wr_span *stay = t->spans[0];
    const wr_span *sightings = t->spans[2];
    size_t count = encounter->sighting_count;
    bool is_seen = false;

    if (!actor->agent->is_fixed) {
        if (!wr_count_effort(t, WR_RAY_EFFORT * wr_count_rays(t->course, encounter))) {
            return false;
        }
        count = wr_find_sightings(t->course, encounter, actor->offset, radius, t->spans[2]);
    } else if (count > 0) {
        sightings = &t->course->sightings.items[encounter->first_sighting];
    }

    for (size_t i = 0; i < count && stay < t->spans[0] + stay_count;) {
        wr_span sighting = {time_at(t, sightings[i].enter), time_at(t, sightings[i].leave)};
        wr_span both = {wr_max(sighting.enter, stay->enter), wr_min(sighting.leave, stay->leave)};

        if (both.enter < both.leave) {
            schedule_ring(t, actor, WR_SIGHT_RING, both);
            is_seen = true;
        }
        if (sighting.leave < stay->leave) {
            i++;
        } else {
            stay++;
        }
    }
    return is_seen;
}

static size_t find_ring_stays(wr_event_trial *t, const wr_encounter *encounter,
                              const wr_actor *actor, wr_ring ring, double radius)
{
    wr_known_stay *known =
        &t->known[(size_t)(encounter - t->course->encounters.items) * WR_RING_COUNT + ring];

    if (known->course_stamp == t->course_stamp && known->radius == radius) {
        t->spans[0][0] = known->span;
        return known->count;
    }

    size_t count = find_stays(
        t, encounter, &(wr_form){.offset = actor->offset, .radius = radius, .acts = {0, INFINITY}});
    if (count <= 1 && actor->agent->is_fixed && t->course->wind_count == 0) {
        *known = (wr_known_stay){t->course_stamp, radius, count, t->spans[0][0]};
    }
    return count;
}

static bool cross_ring(wr_event_trial *t, const wr_encounter *encounter, const wr_actor *actor,
                       wr_ring ring, double radius)
{
    size_t count = find_ring_stays(t, encounter, actor, ring, radius);

    if (count > 0 && ring == WR_SIGHT_RING && t->course->scenario->terrain &&
        wr_watches(actor->agent)) {
        return schedule_visible_spans(t, encounter, actor, radius, count);
    }
    for (size_t i = 0; i < count; i++) {
        schedule_ring(t, actor, ring, t->spans[0][i]);
    }
    return count > 0;
}

/* A battery's ranges are drawn apart, and an outer one is at least as long as the one within. */
static bool cross_rings(wr_event_trial *t, const wr_encounter *encounter, const wr_actor *actor)
{
    const wr_agent *agent = actor->agent;
    bool is_battery = wr_role_of(agent) == WR_ROLE_BATTERY;
    bool is_zone = wr_role_of(agent) == WR_ROLE_ZONE;
    double fire = is_battery ? wr_drawn(t, actor, WR_AGENT_FIRE_RANGE) : 0;
    double arm = wr_max(wr_drawn(t, actor, WR_AGENT_ARM_RANGE), fire);
    double sight = wr_max(wr_drawn(t, actor, WR_AGENT_RADIUS), arm);
    bool is_met = false;

    /* Unless its reports matter, a battery that cannot fire is nothing. */
    if (is_battery && !t->runs_every_event && !wr_can_report_matter(t)) {
        is_met = cross_ring(t, encounter, actor, WR_FIRE_RING, fire) &&
                 cross_ring(t, encounter, actor, WR_ARM_RING, arm) &&
                 cross_ring(t, encounter, actor, WR_SIGHT_RING, sight);
    } else if (is_zone || (wr_watches(agent) && sight > 0)) {
        is_met = cross_ring(t, encounter, actor, WR_SIGHT_RING, sight);
        if (is_met && is_battery && cross_ring(t, encounter, actor, WR_ARM_RING, arm)) {
            cross_ring(t, encounter, actor, WR_FIRE_RING, fire);
        }
    }
    if (agent->struck_by) {
        is_met |= cross_ring(t, encounter, actor, WR_STRIKE_RING,
                             wr_number_of(agent->struck_by->feature, WR_EFFECT_RANGE));
    }
    return is_met;
}

/* All that a sensor can do is report. */
static bool can_matter(wr_event_trial *t, const wr_agent *agent)
{
    return wr_role_of(agent) != WR_ROLE_SENSOR || agent->struck_by || t->runs_every_event ||
           wr_can_report_matter(t);
}

bool wr_schedule_rings(wr_event_trial *t)
{
    const wr_course *course = t->course;
    bool is_met = false;

    for (size_t i = course->wind_count; i < course->encounters.count; i++) {
        const wr_encounter *encounter = &course->encounters.items[i];
        const wr_hazard *proxy = &course->scenario->hazards[encounter->hazard];

        if (proxy->is_proxy && can_matter(t, proxy->agent)) {
            const wr_actor *actor = wr_actor_of(t, proxy->agent->index);

            is_met |= actor->exists && cross_rings(t, encounter, actor);
        }
    }
    return is_met;
}

static void schedule_edge(wr_event_trial *t, size_t encounter, double time, double weight)
{
    wr_engine_schedule(t->engine, &(wr_event){time, weight > 0 ? ENTRY_PRIORITY : EXIT_PRIORITY,
                                              WR_HAZARD_EDGE, (uint32_t)encounter, 0, weight});
}

/* Each piece has a weight of its own, and there is an exit only where no piece follows at once. */
static void cross_raster(wr_event_trial *t, size_t index, wr_span acts)
{
    const wr_encounter *encounter = &t->course->encounters.items[index];
    double left_at = INFINITY;

    for (size_t i = 0; i < encounter->pass_count; i++) {
        const wr_pass *pass = &t->course->passes.items[encounter->first_pass + i];
        wr_span stay = window_of(t, pass, acts);

        if (stay.enter < stay.leave) {
            if (left_at < stay.enter) {
                schedule_edge(t, index, left_at, 0);
            }
            schedule_edge(t, index, stay.enter, pass->mean.x);
            left_at = stay.leave;
        }
    }
    schedule_edge(t, index, left_at, 0);
}

static void cross_hazard(wr_event_trial *t, size_t index)
{
    const wr_encounter *encounter = &t->course->encounters.items[index];
    wr_form f = wr_form_in(&t->course->scenario->hazards[encounter->hazard],
                           &t->worlds->draws[encounter->hazard], t->world);

    if (encounter->kind == WR_MEETS_RASTER) {
        cross_raster(t, index, f.acts);
        return;
    }
    for (size_t i = 0, count = find_stays(t, encounter, &f); i < count; i++) {
        schedule_edge(t, index, t->spans[0][i].enter, 1);
        schedule_edge(t, index, t->spans[0][i].leave, 0);
    }
}

void wr_schedule_hazards(wr_event_trial *t)
{
    const wr_course *course = t->course;

    for (size_t i = 0; i < course->encounters.count; i++) {
        const wr_hazard *hazard = &course->scenario->hazards[course->encounters.items[i].hazard];

        t->stays[i] = (wr_stay){0};
        if (i >= course->wind_count && !hazard->is_proxy) {
            if (hazard->agent) {
                wr_actor_of(t, hazard->agent->index)->encounter = (uint32_t)i;
            }
            cross_hazard(t, i);
        }
    }
}
