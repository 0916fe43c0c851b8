#include "planner/search/expected_harm.h"

#include "sim/course/kinds/solver.h"

static double chance_before(const wr_distribution *moment, double time)
{
    if (moment->kind == WR_CONSTANT) {
        return moment->typical <= time;
    }
    return wr_rough_normal_cdf((time - moment->typical) / moment->spread);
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

static double expected_coverage(const wr_scenario *scenario, const wr_hazard_estimate *estimate,
                                const wr_site *site, double time, double blur)
{
    const wr_hazard *hazard = estimate->hazard;
    wr_point own = {0, 0};
    double radius = wr_expected_radius(estimate, time);
    double edge_sd = wr_norm((wr_point){wr_edge_sd_at(estimate, time), blur / 3});

    if (estimate->has_outline) {
        const wr_stage *stage = wr_stage_at(hazard, time);
        double core = wr_has_edges(hazard) ? 2 * hazard->tree->radius : hazard->extent;
        double reach = core + radius + WR_ROUGH_NORMAL_TAIL * edge_sd;

        own = wr_subtract(seen_from(&scenario->frame, stage, site),
                          wr_hazard_shift(stage, estimate->offset, estimate->velocity, time));
        if (wr_dot(own, own) > reach * reach) {
            return 0;
        }
    }

    wr_probe probe = {&scenario->frame, site->place, time,   estimate->draws->ignition_times,
                      WR_BLOCK,         own,         radius, edge_sd};
    return wr_solver_of(hazard)->coverage(hazard, &probe);
}

double wr_expected_harm(const wr_scenario *scenario, const wr_hazard_estimate *estimate,
                        const wr_site *site, double time, double blur)
{
    const wr_hazard *hazard = estimate->hazard;
    const wr_vehicle *vehicle = &scenario->vehicle;
    double share = hazard->exists > 0 ? expected_coverage(scenario, estimate, site, time, blur) : 0;

    if (share == 0) {
        return 0;
    }

    /* The coverage of a hazard that spreads already allows for when it begins. */
    bool spreads = wr_kind_of(hazard)->spreads;
    if (estimate->changes && !spreads) {
        share *= chance_before(&estimate->from, time) * (1 - chance_before(&estimate->until, time));
    }

    /* A vehicle can be lost only once, however high the rate of the hazard that it crosses. */
    double rate = wr_number_of(hazard->feature, WR_HAZARD_RATE);
    double size = spreads ? INFINITY : wr_expected_radius(estimate, time) + hazard->extent;
    double crossing = wr_min(size, 3 * blur) / vehicle->speed;
    return hazard->exists * share *
           ((vehicle->reward + vehicle->loss_cost) * rate / (1 + rate * crossing / 2) +
            wr_number_of(hazard->feature, WR_HAZARD_COST_RATE));
}
