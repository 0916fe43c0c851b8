/* It gets every saving that leaves it a time-sliced simulator: a world is drawn once for all the
 * routes, a range costs no square root, a detection costs one random number however long it takes,
 * an idle patrol costs two tests, and a trial stops at its loss. */
#include "bench/sliced_agents.h"

#include "maps/scenario/scenario.h"

#include <gsl/gsl_randist.h>
#include <string.h>

enum {
    MOST_OF_A_KIND = 16
};

/* A sensor, a battery or a patrol. Ranges are squared. */
typedef struct unit {
    wr_point place;
    double sight;
    double arm;
    double fire;
    double detect_rate;
    double delay;
    double message_loss;
    double reaction;
    double reload;
    double stock;
    double kill;
    double speed;
    double endurance;
    const wr_feature *zone;
    bool intercepts;

    double watching_left;
    double report_at;
    double ready_at; /* INFINITY until it begins to get ready */
    double loaded_at;
    bool is_tracking;
    bool is_ordered;
} unit;

typedef struct world {
    unit watchers[MOST_OF_A_KIND];
    size_t watcher_count;
    unit patrols[MOST_OF_A_KIND];
    size_t patrol_count;
    gsl_rng *random;
    double slice_s;
} world;

static double draw(gsl_rng *random, const wr_agent *agent, size_t property)
{
    const wr_distribution *d = &agent->values[property].amount;

    if (d->kind == WR_UNIFORM) {
        return gsl_ran_flat(random, d->parameters[0], d->parameters[1]);
    }
    return d->kind == WR_CHOICE ? d->parameters[gsl_rng_uniform_int(random, d->parameter_count)]
                                : d->typical;
}

static unit draw_unit(gsl_rng *random, const wr_agent_model *agent_model, const wr_agent *agent)
{
    double error = wr_agent_number(agent, WR_AGENT_POSITION_ERROR);
    uint32_t zone = agent->above[WR_ZONE_RELATION];
    unit u = {
        .place = agent->place,
        .zone = zone == WR_NOBODY ? NULL : agent_model->agents[zone].feature,
        .report_at = INFINITY,
        .ready_at = INFINITY,
    };

    if (error > 0) {
        wr_point direction;

        gsl_ran_dir_2d(random, &direction.x, &direction.y);
        u.place = wr_add(u.place, wr_scale(direction, error * sqrt(gsl_rng_uniform(random))));
    }
    u.sight = pow(draw(random, agent, WR_AGENT_RADIUS), 2);
    u.arm = pow(draw(random, agent, WR_AGENT_ARM_RANGE), 2);
    u.fire = pow(draw(random, agent, WR_AGENT_FIRE_RANGE), 2);
    u.detect_rate = draw(random, agent, WR_AGENT_DETECT_RATE);
    u.delay = draw(random, agent, WR_AGENT_DELAY);
    u.message_loss = draw(random, agent, WR_AGENT_MESSAGE_LOSS);
    u.reaction = draw(random, agent, WR_AGENT_REACTION);
    u.reload = draw(random, agent, WR_AGENT_RELOAD);
    u.stock = draw(random, agent, WR_AGENT_STOCK);
    u.kill = draw(random, agent, WR_AGENT_KILL) * agent->lethality;
    u.speed = draw(random, agent, WR_AGENT_SPEED);
    u.endurance = draw(random, agent, WR_AGENT_ENDURANCE);
    u.intercepts = draw(random, agent, WR_AGENT_MISSION) == WR_INTERCEPT;
    u.watching_left = gsl_ran_exponential(random, 1);
    return u;
}

static bool draw_world(const wr_agent_model *agent_model, world *w)
{
    w->watcher_count = w->patrol_count = 0;
    for (const wr_agent *a = agent_model->agents;
         a < agent_model->agents + agent_model->agent_count; a++) {
        if (wr_role_of(a) == WR_ROLE_PATROL && w->patrol_count < MOST_OF_A_KIND) {
            w->patrols[w->patrol_count++] = draw_unit(w->random, agent_model, a);
        } else if (wr_watches(a) && w->watcher_count < MOST_OF_A_KIND) {
            w->watchers[w->watcher_count++] = draw_unit(w->random, agent_model, a);
        } else if (wr_role_of(a) != WR_ROLE_ZONE) {
            return false;
        }
    }
    return true;
}

/* These return whether the vehicle is lost. */
static bool fire(const world *w, unit *u, double time)
{
    if (time < u->loaded_at || u->stock < 1) {
        return false;
    }
    u->stock--;
    u->loaded_at = time + u->reload;
    return gsl_rng_uniform(w->random) < u->kill;
}

static bool watch(world *w, unit *u, wr_point vehicle, double time)
{
    wr_point apart = wr_subtract(vehicle, u->place);
    double squared = wr_dot(apart, apart);

    if (time >= u->report_at) {
        u->report_at = INFINITY;
        for (unit *p = w->patrols; p < w->patrols + w->patrol_count; p++) {
            p->is_ordered |= p->intercepts && gsl_rng_uniform(w->random) >= u->message_loss;
        }
    }
    if (squared > u->sight) {
        u->is_tracking = false;
        return false;
    }
    if (!u->is_tracking && (u->watching_left -= u->detect_rate * w->slice_s) <= 0) {
        u->is_tracking = true;
        u->watching_left = gsl_ran_exponential(w->random, 1);
        u->report_at = time + u->delay;
    }

    bool is_engaged = u->is_tracking && squared <= u->arm;
    u->ready_at = is_engaged ? wr_min(u->ready_at, time + u->reaction) : INFINITY;
    return time >= u->ready_at && squared <= u->fire && fire(w, u, time);
}

static bool is_in_zone(const wr_feature *zone, wr_point p)
{
    return zone && p.x >= zone->box.low.x && p.x <= zone->box.high.x && p.y >= zone->box.low.y &&
           p.y <= zone->box.high.y && wr_shape_encloses(&zone->shape, p);
}

static bool patrol(const world *w, unit *u, wr_point vehicle, wr_point velocity, double time)
{
    if (!u->is_ordered && !is_in_zone(u->zone, vehicle)) {
        u->ready_at = time < u->ready_at ? INFINITY : u->ready_at;
        return false;
    }
    u->is_ordered = u->intercepts;
    u->ready_at = wr_min(u->ready_at, time + u->reaction);
    if (time < u->ready_at || time > u->ready_at + u->endurance || u->stock < 1) {
        return false;
    }

    wr_point gap = wr_subtract(vehicle, u->place);
    double squared = wr_dot(gap, gap);
    bool is_in_range = squared <= u->fire;

    u->place = wr_add(u->place, is_in_range ? wr_scale(velocity, w->slice_s)
                                            : wr_scale(gap, u->speed * w->slice_s / sqrt(squared)));
    return is_in_range && fire(w, u, time);
}

static double run_trial(const wr_vehicle *vehicle, const wr_itinerary *route, world *w)
{
    double time = w->slice_s / 2;
    double leg_begins = 0;

    for (size_t leg = 1; leg < route->count; leg++) {
        wr_point from = route->places[leg - 1];
        wr_point step = wr_subtract(route->places[leg], from);
        wr_point velocity = wr_scale(wr_direction(step), vehicle->speed);
        double leg_ends = leg_begins + wr_norm(step) / vehicle->speed;

        while (time < leg_ends) {
            wr_point here = wr_add(from, wr_scale(velocity, time - leg_begins));
            bool is_lost = time > vehicle->endurance;

            for (size_t i = 0; i < w->watcher_count; i++) {
                is_lost |= watch(w, &w->watchers[i], here, time);
            }
            for (size_t i = 0; i < w->patrol_count; i++) {
                is_lost |= patrol(w, &w->patrols[i], here, velocity, time);
            }
            if (is_lost) {
                return -vehicle->loss_cost - vehicle->time_cost * time;
            }
            time += w->slice_s;
        }
        leg_begins = leg_ends;
    }
    return vehicle->reward * vehicle->success - vehicle->time_cost * leg_begins;
}

bool simulate_agents_in_slices(const wr_scenario *scenario, uint64_t worlds, double slice_s,
                               wr_tally *scores)
{
    world drawn = {.random = gsl_rng_alloc(gsl_rng_mt19937), .slice_s = slice_s};
    world played = drawn;
    bool ok = !scenario->frame.is_globe && scenario->agent_model.rule_count == 0;

    for (size_t i = 0; i < scenario->source_count; i++) {
        ok = ok && scenario->hazards[i].is_proxy;
    }
    for (uint64_t count = 0; ok && count < worlds; count++) {
        ok = draw_world(&scenario->agent_model, &drawn);
        played.watcher_count = drawn.watcher_count;
        played.patrol_count = drawn.patrol_count;

        for (size_t i = 0; ok && i < scenario->route_count; i++) {
            memcpy(played.watchers, drawn.watchers, drawn.watcher_count * sizeof(unit));
            memcpy(played.patrols, drawn.patrols, drawn.patrol_count * sizeof(unit));

            double score = run_trial(&scenario->vehicle, &scenario->routes[i].itinerary, &played);
            wr_tally_add(&scores[i], &score, NULL, 1);
        }
    }
    gsl_rng_free(drawn.random);
    return ok;
}
