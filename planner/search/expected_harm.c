#include "planner/search/expected_harm.h"

#include "sim/course/kinds/fire.h"
#include "sim/course/sweep.h"

/* Standard deviations beyond which the normal distribution is taken to have nothing. */
#define TAIL 3.0

enum {
    FIRES_CONSULTED = 24
};

/* A polynomial stand-in for the normal distribution function, within 0.02 of it. */
static double share_below(double z)
{
    double x = wr_clamp(z / TAIL, -1, 1);
    double square = x * x;

    return 0.5 + x * (35 + square * (-35 + square * (21 - 5 * square))) / 32;
}

static double chance_before(const wr_distribution *moment, double time)
{
    if (moment->kind == WR_CONSTANT) {
        return moment->typical <= time;
    }
    return share_below((time - moment->typical) / moment->spread);
}

/* On the globe, stereographically, by way of the plane that touches at the stage's origin. */
static wr_point seen_from(const wr_frame *frame, const wr_stage *stage, const wr_site *site)
{
    wr_vector3 o = stage->position;
    wr_vector3 d = {site->position.x - o.x, site->position.y - o.y, site->position.z - o.z};

    if (!frame->is_globe) {
        return (wr_point){d.x, d.y};
    }

    wr_point outward = wr_direction((wr_point){o.x + 1e-9, o.y});
    wr_point up = wr_direction((wr_point){wr_norm((wr_point){o.x, o.y}), o.z});
    wr_point level = {wr_cross(outward, (wr_point){d.x, d.y}),
                      up.x * d.z - up.y * wr_dot(outward, (wr_point){d.x, d.y})};

    double chord = wr_chord(site->position, o);
    return wr_scale(wr_direction(level),
                    chord / sqrt(wr_max(1 - pow(chord / (2 * WR_MEAN_RADIUS), 2), 1e-4)));
}

static double chance_covered(const wr_scenario *scenario, const wr_hazard_estimate *estimate,
                             const wr_site *site, double time, double blur)
{
    const wr_hazard *hazard = estimate->hazard;
    const wr_stage *stage = wr_stage_at(hazard, time);
    double radius = wr_expected_radius(estimate, time);
    double edge_sd = wr_norm((wr_point){wr_edge_sd_at(estimate, time), blur / 3});
    wr_point p = wr_subtract(seen_from(&scenario->frame, stage, site),
                             wr_expected_shift(estimate, stage, time));
    double reach = (hazard->tree ? 2 * hazard->tree->radius : 0) + radius + TAIL * edge_sd;

    if (wr_dot(p, p) > reach * reach) {
        return 0;
    }

    double distance = wr_signed_distance(hazard, p);
    double near_edge = share_below((radius - distance) / edge_sd);
    if (hazard->edge_count > 0 && hazard->edges[0].in_ring) {
        return near_edge;
    }

    /* A line is a band with a far edge too, and a disc is about two such bands crossed. */
    double band = near_edge - share_below((-radius - distance) / edge_sd);
    return hazard->edge_count > 0 ? band : band * (2 * share_below(radius / edge_sd) - 1);
}

static double chance_alight(const wr_scenario *scenario, const wr_hazard_estimate *estimate,
                            const wr_site *site, double time)
{
    wr_pass pass = wr_fire_pass_at(&scenario->frame, estimate->hazard, site->place);
    int fires = 0;
    int alight = 0;

    for (size_t world = 0; world < WR_BLOCK && fires < FIRES_CONSULTED; world++) {
        const float *ignition_times = estimate->draws->ignition_times[world];

        if (ignition_times) {
            fires++;
            alight += wr_is_alight(estimate->hazard, &pass, ignition_times, time);
        }
    }
    return fires > 0 ? (double)alight / fires : 0;
}

double wr_expected_harm(const wr_scenario *scenario, const wr_hazard_estimate *estimate,
                        const wr_site *site, double time, double blur)
{
    const wr_hazard *hazard = estimate->hazard;
    const wr_raster *raster = hazard->feature->raster;
    const wr_vehicle *vehicle = &scenario->vehicle;
    double share = hazard->exists == 0 ? 0
                   : hazard->fire      ? chance_alight(scenario, estimate, site, time)
                   : raster            ? wr_raster_value(raster, &scenario->frame, 0, site->place)
                                       : chance_covered(scenario, estimate, site, time, blur);

    if (share == 0) {
        return 0;
    }
    if (estimate->changes && !hazard->fire) {
        share *= chance_before(&estimate->from, time) * (1 - chance_before(&estimate->until, time));
    }

    /* A vehicle can be lost only once, however fierce the hazard that it crosses. */
    double rate = wr_number_of(hazard->feature, WR_HAZARD_RATE);
    double size = hazard->fire ? INFINITY : wr_expected_radius(estimate, time) + hazard->extent;
    double crossing = wr_min(size, 3 * blur) / vehicle->speed;
    return hazard->exists * share *
           ((vehicle->reward + vehicle->loss_cost) * rate / (1 + rate * crossing / 2) +
            wr_number_of(hazard->feature, WR_HAZARD_COST_RATE));
}
