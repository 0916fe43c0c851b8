/* A raster covers the whole of each pass, with its mean there for a weight. */
#include "sim/course/kinds/solver.h"

enum {
    PASS_EFFORT = 7
};

static bool bound(wr_encounter_builder *builder)
{
    const wr_course *course = builder->course;

    for (size_t i = course->past_count; i + 1 < course->pieces.count; i++) {
        const wr_piece *piece = &course->pieces.items[i];
        wr_span window = wr_possible_window(builder, builder->hazard->stages, piece);
        double mean = wr_raster_mean(builder->hazard->feature->raster, &course->scenario->frame, 0,
                                     piece[0].place, piece[1].place);

        if (!wr_is_empty_span(window) && mean > 0) {
            builder->effort += PASS_EFFORT;
            WR_TRY(wr_add_pass(builder, (wr_pass){.piece = i, .mean = {mean, 0}}, window, mean));
        }
    }
    return true;
}

static wr_span contact(const wr_hazard *hazard, const wr_pass *pass, const wr_form *form,
                       wr_span piece, wr_span window)
{
    (void)hazard, (void)pass, (void)form, (void)piece;
    return window;
}

static size_t intersect(const wr_course *course, const wr_encounter *encounter, const wr_form *form,
                        const wr_timing *timing, const wr_stay_buffer *stays)
{
    const wr_pass *passes = &course->passes.items[encounter->first_pass];
    size_t count = 0;

    for (const wr_pass *pass = passes; pass < passes + encounter->pass_count; pass++) {
        stays->spans[count] =
            wr_acting_window(wr_piece_times(course, timing, pass->piece), form, timing);
        stays->weights[count] = pass->mean.x;
        count += !wr_is_empty_span(stays->spans[count]);
    }
    return count;
}

static double coverage(const wr_hazard *hazard, const wr_probe *probe)
{
    return wr_raster_value(hazard->feature->raster, probe->frame, 0, probe->place);
}

const wr_solver wr_raster_solver = {
    .bound = bound,
    .contact = contact,
    .intersect = intersect,
    .coverage = coverage,
    .has_weights = true,
    .vector_routine = WR_WEIGHT_ROUTINE,
};
