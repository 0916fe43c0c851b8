/* Lines and polygons. Which edges matter differs between worlds, so each is solved by itself. */
#include "sim/course/kinds/solver.h"

/* Within this distance of a shape's middle, the scale of its frame is even to 1 part in 4,000. */
#define EVEN_SCALE_M 200e3

enum {
    PASS_EFFORT = 22
};

/* A displacement east and north, in the shape's frame. */
static wr_point in_shape_frame(const wr_pass *pass, wr_point metres)
{
    return wr_add(wr_scale(pass->east, metres.x), wr_scale(wr_left_of(pass->east), metres.y));
}

/* Takes a sweep's radius from metres into the shape's frame, on a pass of so many seconds. */
static inline void scale_radius(wr_sweep *sweep, const wr_pass *pass, double seconds)
{
    if (!pass->scale_varies) {
        sweep->radius *= pass->scale;
        sweep->growth *= pass->scale;
        return;
    }

    wr_frame_disc first = wr_disc_in_shape_frame(pass->position, sweep->radius);
    wr_frame_disc last = wr_disc_in_shape_frame(wr_add(pass->position, pass->step),
                                                sweep->radius + sweep->growth * seconds);

    sweep->position = wr_add(sweep->position, first.shift);
    sweep->velocity =
        wr_add(sweep->velocity, wr_scale(wr_subtract(last.shift, first.shift), 1 / seconds));
    sweep->radius = first.radius;
    sweep->growth = (last.radius - first.radius) / seconds;
}

static inline wr_sweep sweep_of(const wr_pass *pass, const wr_form *form, wr_span piece,
                                wr_span window)
{
    wr_form turned = *form;

    turned.offset = in_shape_frame(pass, form->offset);
    turned.velocity = in_shape_frame(pass, form->velocity);

    wr_sweep sweep = wr_sweep_of(pass, &turned, piece, window);
    scale_radius(&sweep, pass, piece.leave - piece.enter);
    return sweep;
}

/* On the globe, north turns and the scale grows with distance from the shape's middle. */
static void orient_to_ground(const wr_encounter_builder *builder, wr_pass *pass, wr_span when)
{
    const wr_frame *frame = &builder->course->scenario->frame;
    const wr_piece *piece = &builder->course->pieces.items[pass->piece];
    wr_point origin = builder->hazard->stages[0].origin;
    double time = (when.enter + when.leave) / 2;
    wr_point middle =
        wr_add(pass->position,
               wr_scale(pass->step, (time - piece[0].time) / (piece[1].time - piece[0].time)));
    wr_point travel = wr_scale(builder->hazard->drift, time);
    double radius = wr_hazard_value(builder->hazard, WR_HAZARD_RADIUS)->most +
                    builder->course->margin +
                    wr_hazard_value(builder->hazard, WR_HAZARD_GROWTH)->most * piece[1].latest +
                    (builder->hazard->is_proxy ? builder->hazard->reach : 0);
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
        wr_point source = wr_subtract(middle, in_shape_frame(pass, travel));

        source = wr_scale(source, wr_min(builder->hazard->tree->radius * 2 / wr_norm(source), 1));
        /* East is whatever turns and scales the probe into its image. */
        wr_point ahead = wr_frame_move(frame, wr_out_of_shape_frame(frame, origin, source), probe);
        wr_point image = wr_subtract(wr_into_shape_frame(frame, origin, ahead), source);
        pass->east = wr_scale((wr_point){wr_dot(probe, image), wr_cross(probe, image)},
                              1 / wr_dot(probe, probe));
    }
}

/* The times at which the hazard could cover the vehicle on this pass, in any world. */
static wr_span possible_span(const wr_encounter_builder *builder, const wr_pass *pass,
                             wr_span window, size_t *near_edges)
{
    const wr_hazard *hazard = builder->hazard;
    const wr_piece *piece = &builder->course->pieces.items[pass->piece];
    wr_sweep sweep = wr_widest_sweep(builder, pass, in_shape_frame(pass, hazard->centre),
                                     in_shape_frame(pass, hazard->drift),
                                     wr_max(1, wr_norm(pass->east) / pass->scale), window);

    /* The radius is exact only at the ends of the pass, so leave room for between them. */
    sweep.radius *= pass->scale_varies ? 1.001 : 1;
    scale_radius(&sweep, pass, piece[1].time - piece[0].time);
    *near_edges = 0;
    return wr_outer_span(hazard, &sweep, near_edges);
}

static bool consider_pass(wr_encounter_builder *builder, wr_pass pass, wr_span window)
{
    bool turns_with_time =
        builder->course->scenario->frame.is_globe && builder->hazard->moves_or_grows;
    size_t near_edges = 0;

    orient_to_ground(builder, &pass, window);
    wr_span span = possible_span(builder, &pass, window, &near_edges);

    /* Once more, now that it is known where on the piece they meet. */
    if (turns_with_time && !wr_is_empty_span(span)) {
        orient_to_ground(builder, &pass, span);
        span = possible_span(builder, &pass, window, &near_edges);
    }
    if (wr_is_empty_span(span)) {
        return true;
    }
    builder->course->most_spans += 2 * near_edges;
    builder->effort += 1 + PASS_EFFORT * (2 + (size_t)sqrt((double)near_edges));
    return wr_add_pass(builder, pass, span, 1);
}

static bool bound(wr_encounter_builder *builder)
{
    return wr_bound_by_stages(builder, consider_pass);
}

static wr_span contact(const wr_hazard *hazard, const wr_pass *pass, const wr_form *form,
                       wr_span piece, wr_span window)
{
    wr_sweep sweep = sweep_of(pass, form, piece, window);

    return wr_is_empty_span(window) ? WR_NO_SPAN : wr_outer_span(hazard, &sweep, &(size_t){0});
}

static size_t intersect(const wr_course *course, const wr_encounter *encounter, const wr_form *form,
                        const wr_timing *timing, const wr_stay_buffer *stays)
{
    const wr_hazard *hazard = &course->scenario->hazards[encounter->hazard];
    const wr_pass *passes = &course->passes.items[encounter->first_pass];
    size_t count = 0;

    for (const wr_pass *pass = passes; pass < passes + encounter->pass_count; pass++) {
        wr_span piece = wr_piece_times(course, timing, pass->piece);
        wr_span window = wr_acting_window(piece, form, timing);

        if (!wr_is_empty_span(window)) {
            wr_sweep sweep = sweep_of(pass, form, piece, window);

            count += wr_find_spans(hazard, &sweep, stays->spans + count, stays->scratch);
        }
    }
    return count;
}

/* A polygon has only a near edge to fall short of, and a line has a far one too. */
static double coverage(const wr_hazard *hazard, const wr_probe *probe)
{
    double distance = wr_signed_distance(hazard, probe->own);

    return hazard->edges[0].in_ring
               ? wr_rough_normal_cdf((probe->radius - distance) / probe->edge_sd)
               : wr_chance_in_band(probe, distance);
}

const wr_solver wr_shape_solver = {
    .bound = bound,
    .contact = contact,
    .intersect = intersect,
    .coverage = coverage,
};
