/* A disc may move and grow, so the vehicle enters and leaves it at the roots of a quadratic. One
 * that does neither just cuts a chord from each pass, and has a quicker solver of its own. */
#include "sim/course/kinds/solver.h"

static bool consider_pass(wr_encounter_builder *builder, wr_pass pass, wr_span window)
{
    const wr_hazard *hazard = builder->hazard;
    wr_sweep sweep = wr_widest_sweep(builder, &pass, hazard->centre,
                                     wr_add(hazard->drift, pass.carry), 1, window);
    wr_span span = wr_disc_span(&sweep);

    if (wr_is_empty_span(span)) {
        return true;
    }
    builder->effort++;
    return wr_add_pass(builder, pass, span, 1);
}

bool wr_bound_as_disc(wr_encounter_builder *builder)
{
    return wr_bound_by_stages(builder, consider_pass);
}

wr_sweep wr_sweep_on_stage(const wr_pass *pass, const wr_form *form, wr_span piece, wr_span window)
{
    wr_form carried = *form;

    carried.velocity = wr_add(form->velocity, pass->carry);
    return wr_sweep_of(pass, &carried, piece,
                       wr_common_span(window, (wr_span){pass->opens, pass->closes}));
}

static wr_span contact(const wr_hazard *hazard, const wr_pass *pass, const wr_form *form,
                       wr_span piece, wr_span window)
{
    wr_sweep sweep = wr_sweep_on_stage(pass, form, piece, window);

    (void)hazard;
    return wr_is_empty_span(window) ? WR_NO_SPAN : wr_disc_span(&sweep);
}

static wr_span contact_while_still(const wr_hazard *hazard, const wr_pass *pass,
                                   const wr_form *form, wr_span piece, wr_span window)
{
    wr_sweep sweep = wr_sweep_of(pass, form, piece, window);

    (void)hazard;
    return wr_is_empty_span(window) ? WR_NO_SPAN : wr_disc_span(&sweep);
}

/* A disc is about the same as two bands that cross. */
static double coverage(const wr_hazard *hazard, const wr_probe *probe)
{
    (void)hazard;
    return wr_chance_in_band(probe, wr_norm(probe->own)) *
           (2 * wr_rough_normal_cdf(probe->radius / probe->edge_sd) - 1);
}

static double gap_while_still(const wr_course *course, const wr_encounter *encounter)
{
    const wr_hazard *hazard = &course->scenario->hazards[encounter->hazard];
    double nearest = wr_nearest_approach(course, encounter);

    return wr_max(nearest * (1 - 1e-9) - wr_hazard_value(hazard, WR_HAZARD_RADIUS)->most, 0);
}

static const wr_solver still_disc_solver = {
    .contact = contact_while_still,
    .intersect = wr_intersect_convex,
    .gap = gap_while_still,
    .vector_routine = WR_CHORD_ROUTINE,
};

/* A chord needs a direction, which a vehicle that waits does not have. */
static bool bound(wr_encounter_builder *builder)
{
    wr_course *course = builder->course;
    size_t first = builder->encounter.first_pass;
    bool cuts_chords = !builder->hazard->moves_or_grows;

    WR_TRY(wr_bound_as_disc(builder));
    for (size_t i = first; cuts_chords && i < course->passes.count; i++) {
        cuts_chords = wr_norm(course->passes.items[i].step) != 0;
    }
    if (!cuts_chords) {
        return true;
    }
    for (size_t i = first; i < course->passes.count; i++) {
        wr_pass *pass = &course->passes.items[i];

        pass->direction = wr_direction(pass->step);
        pass->share_a_metre = 1 / wr_norm(pass->step);
    }
    builder->encounter.solver = &still_disc_solver;
    return true;
}

const wr_solver wr_disc_solver = {
    .bound = bound,
    .contact = contact,
    .intersect = wr_intersect_convex,
    .coverage = coverage,
    .vector_routine = WR_QUADRATIC_ROUTINE,
};
