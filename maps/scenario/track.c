#include "maps/scenario/track.h"

/* Within a stage this long, the frame's scale is true to 1e-4 across the track. */
#define LONGEST_STAGE_M 300e3

enum {
    MOST_STAGES = 200000
};

typedef WR_LIST(wr_stage) stage_list;

static bool add_stages(stage_list *stages, const wr_frame *frame, const wr_point places[2],
                       const double times[2])
{
    double length = wr_frame_distance(frame, places[0], places[1]);
    size_t count = frame->is_globe ? 1 + (size_t)(length / LONGEST_STAGE_M) : 1;
    double seconds = (times[1] - times[0]) / (double)count;

    for (size_t i = 0; i < count; i++) {
        double middle = (double)i + 0.5;
        wr_point origin = wr_frame_between(frame, places[0], places[1], middle / (double)count);
        wr_point direction = wr_direction(wr_frame_offset(frame, origin, places[1]));
        wr_stage stage = {
            .opens = stages->items[stages->count - 1].closes,
            .closes = i + 1 < count ? times[0] + seconds * (double)(i + 1) : times[1],
            .origin = origin,
            .position = wr_frame_position(frame, origin),
            .time = times[0] + seconds * middle,
            .velocity = wr_scale(direction, length / (times[1] - times[0])),
            .stray = length / (double)count / 2,
        };

        if (!wr_push(stages, stage)) {
            return false;
        }
    }
    return true;
}

static wr_stage standing_at(const wr_frame *frame, wr_point place, double opens, double closes)
{
    return (wr_stage){.opens = opens,
                      .closes = closes,
                      .origin = place,
                      .position = wr_frame_position(frame, place)};
}

static bool check_track(const wr_feature *feature, wr_error *error)
{
    const wr_distribution *times = &feature->values[WR_HAZARD_TIMES].amount;
    const wr_shape *shape = &feature->shape;

    if (shape->count != 1 || shape->parts[0].kind != WR_PART_LINE) {
        return wr_reject_feature(error, feature, "times belong on one line, the hazard's track");
    }
    if (times->parameter_count != shape->parts[0].count) {
        return wr_reject_feature(error, feature,
                                 "its line has %zu positions but %zu times; give one for each",
                                 shape->parts[0].count, times->parameter_count);
    }
    for (size_t i = 1; i < times->parameter_count; i++) {
        if (!(times->parameters[i] - times->parameters[i - 1] >= 1e-3)) {
            return wr_reject_feature(error, feature, "times must rise, but %.10g s follows %.10g s",
                                     times->parameters[i], times->parameters[i - 1]);
        }
    }
    return true;
}

bool wr_stage_track(wr_hazard *hazard, const wr_frame *frame, wr_arena *arena, wr_error *error)
{
    if (!check_track(hazard->feature, error)) {
        return false;
    }

    const wr_part *line = &hazard->feature->shape.parts[0];
    const double *times = wr_hazard_value(hazard, WR_HAZARD_TIMES)->parameters;
    size_t last = line->count - 1;
    stage_list stages = {0};
    bool ok = wr_push(&stages, standing_at(frame, line->points[0], -INFINITY, times[0]));

    for (size_t i = 0; ok && i < last; i++) {
        ok = add_stages(&stages, frame, &line->points[i], &times[i]);
        if (stages.count > MOST_STAGES) {
            free(stages.items);
            return wr_reject_feature(error, hazard->feature,
                                     "its track is longer than the limit of %d stretches, each "
                                     "between two positions or of %.0f km",
                                     MOST_STAGES, LONGEST_STAGE_M / 1000);
        }
    }
    ok = ok && wr_push(&stages, standing_at(frame, line->points[last], times[last], INFINITY));

    hazard->stages = ok ? wr_arena_copy(arena, stages.items, stages.count, sizeof(wr_stage)) : NULL;
    hazard->stage_count = stages.count;
    free(stages.items);
    return hazard->stages || wr_out_of_memory(error);
}
