#include "sim/course/view.h"

#include "maps/scenario/fire/fire.h"
#include "sim/course/kinds/fire.h"

static wr_span common_time(wr_span a, wr_span b)
{
    return (wr_span){wr_max(a.enter, b.enter), wr_min(a.leave, b.leave)};
}

static wr_span with_span(wr_span all, wr_span more)
{
    return more.enter <= more.leave
               ? (wr_span){wr_min(all.enter, more.enter), wr_max(all.leave, more.leave)}
               : all;
}

static wr_span times_of(const wr_piece *piece, wr_span shares)
{
    double seconds = piece[1].time - piece[0].time;

    return (wr_span){piece->time + shares.enter * seconds, piece->time + shares.leave * seconds};
}

/* The shares of the way from a to b that lie within `radius` of p. */
static wr_span part_near(wr_point a, wr_point b, wr_point p, double radius)
{
    double length = wr_distance(a, b);
    wr_point along = length > 0 ? wr_direction(wr_subtract(b, a)) : (wr_point){1, 0};
    double ahead = wr_dot(wr_subtract(p, a), along);
    double aside = wr_cross(wr_subtract(p, a), along);
    double half = sqrt(wr_max(radius * radius - aside * aside, 0));

    if (fabs(aside) > radius || ahead + half < 0 || ahead - half > length) {
        return WR_NO_SPAN;
    }
    return length > 0 ? common_time((wr_span){(ahead - half) / length, (ahead + half) / length},
                                    (wr_span){0, 1})
                      : (wr_span){0, 1};
}

static bool visible_span_cells(wr_view *view, size_t hazard, const wr_piece *piece)
{
    const wr_grid *grid = &view->course.scenario->hazards[hazard].fire->grid;
    double radius = view->course.margin / grid->cell + M_SQRT1_2;
    wr_point a = wr_grid_point(grid, piece[0].place);
    wr_point b = wr_grid_point(grid, piece[1].place);
    wr_box near = wr_box_overlap(wr_box_widened(wr_box_with((wr_box){a, a}, b), radius),
                                 (wr_box){{0, 0}, {grid->columns - 1, grid->rows - 1}});

    for (int row = (int)wr_min(near.low.y, grid->rows); row <= near.high.y; row++) {
        for (int column = (int)wr_min(near.low.x, grid->columns); column <= near.high.x; column++) {
            wr_span shares = part_near(a, b, (wr_point){column + 0.5, row + 0.5}, radius);
            wr_visible_span visible_span = {(uint32_t)hazard,
                                            (uint32_t)(row * grid->columns + column),
                                            times_of(piece, shares)};

            if (shares.enter <= shares.leave && !wr_push(&view->visible_spans, visible_span)) {
                return false;
            }
        }
    }
    return true;
}

bool wr_aim_view(wr_view *view, const wr_scenario *scenario, const wr_itinerary *itinerary,
                 double range)
{
    wr_course *course = &view->course;

    course->margin = range;
    view->visible_spans.count = 0;
    bool ok = wr_course_compile(course, scenario, itinerary) &&
              wr_reserve(&view->encounters, scenario->hazard_count);

    for (size_t i = 0; ok && i < scenario->hazard_count; i++) {
        view->encounters.items[i] = NULL;
        for (size_t piece = 0; ok && scenario->hazards[i].fire && piece + 1 < course->pieces.count;
             piece++) {
            ok = visible_span_cells(view, i, &course->pieces.items[piece]);
        }
    }
    for (size_t i = course->wind_count; ok && i < course->encounters.count; i++) {
        view->encounters.items[course->encounters.items[i].hazard] = &course->encounters.items[i];
    }
    return ok;
}

void wr_view_free(wr_view *view)
{
    wr_course_free(&view->course);
    free(view->encounters.items);
    free(view->visible_spans.items);
}

static wr_span covered_on(const wr_view *view, const wr_encounter *encounter, const wr_pass *pass,
                          const wr_form *form, wr_span window)
{
    const wr_hazard *hazard = &view->course.scenario->hazards[encounter->hazard];
    const wr_piece *piece = &view->course.pieces.items[pass->piece];
    wr_span whole = {piece[0].time, piece[1].time};
    size_t near_edges = 0;

    window = common_time(window, whole);
    if (encounter->kind == WR_MEETS_FIRE) {
        wr_span stays[WR_STAYS_A_FIRE_PASS];
        wr_span all = WR_NO_SPAN;
        size_t count = wr_burning_in_pass(hazard, pass, form->ignition_times,
                                          times_of(piece, pass->shares), stays);

        for (size_t i = 0; i < count; i++) {
            all = with_span(all, common_time(window, stays[i]));
        }
        return all;
    }
    if (encounter->kind == WR_MEETS_RASTER || !(window.enter < window.leave)) {
        return encounter->kind == WR_MEETS_RASTER ? window : WR_NO_SPAN;
    }

    wr_sweep sweep = wr_sweep_of(encounter->kind, pass, form, whole, window);
    return wr_outer_span(hazard, &sweep, &near_edges);
}

wr_span wr_in_contact(const wr_view *view, size_t hazard, const wr_form *form, wr_span window)
{
    const wr_encounter *encounter = view->encounters.items[hazard];
    wr_span all = WR_NO_SPAN;

    window = common_time(window, form->acts);
    for (size_t i = 0; encounter && window.enter < window.leave && i < encounter->pass_count; i++) {
        all = with_span(all, covered_on(view, encounter,
                                        &view->course.passes.items[encounter->first_pass + i], form,
                                        window));
    }
    return all;
}

wr_span wr_in_view(const wr_view *view, size_t hazard, const wr_form *form, wr_span window)
{
    const wr_hazard *source = &view->course.scenario->hazards[hazard];
    wr_span all = WR_NO_SPAN;

    if (!source->fire) {
        wr_form widened = *form;

        widened.radius = view->course.margin + (source->is_proxy ? 0 : form->radius);
        return wr_in_contact(view, hazard, &widened, window);
    }

    window = common_time(window, form->acts);
    for (size_t i = 0; window.enter <= window.leave && i < view->visible_spans.count; i++) {
        const wr_visible_span *g = &view->visible_spans.items[i];

        if (g->hazard == hazard && form->ignition_times[g->cell] <= g->span.leave) {
            all = with_span(
                all,
                common_time(window, (wr_span){wr_max(g->span.enter, form->ignition_times[g->cell]),
                                              g->span.leave}));
        }
    }
    return all;
}
