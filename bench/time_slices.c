/* It gets every saving that leaves it a time-sliced simulator: a world is drawn once for all the
 * routes, by the library's own streams; hazards that do not exist are left out, and still ones are
 * not moved; a slice costs no square root, exponential or random number; and a trial stops at its
 * loss. */
#include "bench/time_slices.h"

#include "sim/kernel/kernel.h"

#define SLICE_S 1.0

typedef struct disc {
    wr_point centre;
    wr_point velocity;
    double radius;
    double growth;
    double rate;
    double cost_rate;
    double from;
    double until;
    bool moves_or_grows;
} disc;

struct slicer {
    const wr_scenario *scenario;
    const wr_kernel *kernel;
    wr_world_range range;
    wr_hazard_draws *draws;
    wr_luck luck;

    /* Of the world in hand. */
    disc *discs;
    size_t disc_count;
    double tolerance;
};

static size_t gather_discs(const wr_scenario *scenario, const wr_hazard_draws *draws, size_t world,
                           disc *discs)
{
    size_t count = 0;

    for (size_t i = 0; i < scenario->hazard_count; i++) {
        const wr_hazard_draws *d = &draws[i];

        if (d->from[world] < d->until[world]) {
            discs[count++] = (disc){
                wr_add(scenario->hazards[i].stages[0].origin, (wr_point){d->x[world], d->y[world]}),
                {d->velocity_x[world], d->velocity_y[world]},
                d->radius[world],
                d->growth[world],
                d->rate[world],
                d->cost_rate[world],
                d->from[world],
                d->until[world],
                scenario->hazards[i].moves_or_grows,
            };
        }
    }
    return count;
}

/* The vehicle is lost when its exposure passes `tolerance`, an exponential draw. */
static double run_trial(const wr_vehicle *vehicle, const wr_drawn_route *route, const disc *discs,
                        size_t count, double tolerance)
{
    double time = SLICE_S / 2;
    double leg_begins = 0;
    double paid = 0;

    for (size_t leg = 1; leg < route->itinerary.count; leg++) {
        wr_point from = route->itinerary.places[leg - 1];
        wr_point step = wr_subtract(route->itinerary.places[leg], from);
        wr_point velocity = wr_scale(wr_direction(step), vehicle->speed);
        double leg_ends = leg_begins + wr_norm(step) / vehicle->speed;

        while (time < leg_ends) {
            wr_point here = wr_add(from, wr_scale(velocity, time - leg_begins));

            for (const disc *d = discs; d < discs + count; d++) {
                wr_point apart = wr_subtract(here, d->centre);
                double radius = d->radius;

                if (d->moves_or_grows) {
                    apart = wr_subtract(apart, wr_scale(d->velocity, time));
                    radius += d->growth * time;
                }
                if (wr_dot(apart, apart) <= radius * radius && time >= d->from && time < d->until) {
                    tolerance -= d->rate * SLICE_S;
                    paid += d->cost_rate * SLICE_S;
                }
            }
            if (tolerance < 0) {
                return -vehicle->loss_cost - vehicle->time_cost * time - paid;
            }
            time += SLICE_S;
        }
        leg_begins = leg_ends;
    }
    return vehicle->reward - vehicle->time_cost * leg_begins - paid;
}

static bool is_supported(const wr_scenario *scenario)
{
    for (size_t i = 0; i < scenario->hazard_count; i++) {
        if (scenario->hazards[i].edge_count > 0 || scenario->hazards[i].stage_count > 1 ||
            scenario->hazards[i].feature->raster) {
            return false;
        }
    }
    return !scenario->frame.is_globe && scenario->vehicle.endurance == INFINITY &&
           scenario->station_count == 2 && scenario->source_count == scenario->hazard_count;
}

slicer *open_slicer(const wr_scenario *scenario)
{
    slicer *s = calloc(1, sizeof *s);
    wr_error error;

    require(is_supported(scenario), "the rival needs drawn routes and discs, in the plane");
    require(s != NULL, "out of memory");
    *s = (slicer){.scenario = scenario,
                  .draws = wr_allocate_draws(scenario, 1),
                  .discs = wr_allocate(scenario->hazard_count, sizeof(disc))};
    require(s->draws && s->discs && wr_choose_kernel(NULL, &s->kernel, &error), "out of memory");
    return s;
}

void close_slicer(slicer *s)
{
    free(s->discs);
    free(s->draws);
    free(s);
}

void enter_world(slicer *s, uint64_t seed, uint64_t world)
{
    wr_world_range range = {seed, WR_COMMON_WORLDS, world - world % WR_BLOCK, WR_BLOCK};

    if (!wr_is_same_range(&range, &s->range)) {
        s->range = range;
        s->kernel->draw_luck(&range, &s->luck);
        for (size_t i = 0; i < s->scenario->hazard_count; i++) {
            s->kernel->draw(&s->scenario->hazards[i], &range, &s->draws[i]);
        }
    }
    s->disc_count = gather_discs(s->scenario, s->draws, world % WR_BLOCK, s->discs);
    s->tolerance = s->luck.exposure[world % WR_BLOCK];
}

double run_in_slices(const slicer *s, size_t route)
{
    return run_trial(&s->scenario->vehicle, &s->scenario->routes[route], s->discs, s->disc_count,
                     s->tolerance);
}
