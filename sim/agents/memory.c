/* An event trial's memory, sized beforehand so that a trial never allocates. */
#include "sim/agents/event_trial.h"

enum {
    SPARE_EVENTS = 1024,
    EVENTS_AN_AGENT = 16,
    SPARE_MESSAGES = 256,
};

static bool make_engine(wr_event_trial *t)
{
    wr_engine_options options = wr_default_engine_options();
    size_t crossings = 2 * t->capacity.spans * WR_RING_COUNT + t->capacity.pieces;
    size_t reactions =
        SPARE_EVENTS +
        EVENTS_AN_AGENT * (t->agent_model->agent_count + t->agent_model->rule_slot_count) +
        t->message_capacity;

    options.capacity = crossings + reactions < 1 << 24 ? crossings + reactions : (1 << 24) - 1;
    options.realize = wr_handle_event;
    options.context = t;
    return wr_engine_create(&options, &t->engine, NULL) == WR_OK;
}

static bool make_block_draws(wr_event_trial *t)
{
    size_t count = t->agent_model->agent_count * WR_BLOCK_DRAWS_AN_AGENT;

    WR_TRY(wr_arena_new(&t->arena, t->block_draws, count));
    for (size_t i = 0; i < count; i++) {
        const wr_agent *agent = &t->agent_model->agents[i / WR_BLOCK_DRAWS_AN_AGENT];
        size_t which = i % WR_BLOCK_DRAWS_AN_AGENT;
        bool is_certain = which >= WR_EAST_BLOCK_DRAW
                              ? agent->is_fixed
                              : agent->values[which].amount.kind == WR_CONSTANT;

        if (!is_certain) {
            WR_TRY(wr_arena_new(&t->arena, t->block_draws[i], 1));
        }
    }
    return true;
}

static bool allocate_arrays(wr_event_trial *t, const wr_scenario *scenario)
{
    const wr_agent_model *model = t->agent_model;
    size_t linked = scenario->terrain ? model->agent_count : 0;
    wr_arena *arena = &t->arena;

    t->message_capacity = SPARE_MESSAGES + 4 * (uint32_t)model->agent_count;
    WR_TRY(wr_arena_new(arena, t->actors, model->agent_count));
    WR_TRY(wr_arena_new(arena, t->firings, model->rule_slot_count));
    WR_TRY(wr_arena_new(arena, t->messages, t->message_capacity));
    WR_TRY(wr_arena_new(arena, t->heard, t->message_capacity * wr_words_a_message(model)));
    WR_TRY(wr_arena_new(arena, t->links, model->listeners.count));
    WR_TRY(wr_arena_new(arena, t->stays, t->capacity.encounters));
    WR_TRY(wr_arena_new(arena, t->known, t->capacity.encounters * WR_RING_COUNT));
    WR_TRY(wr_arena_new(arena, t->times, t->capacity.pieces));
    WR_TRY(wr_arena_new(arena, t->found.spans, t->capacity.spans));
    WR_TRY(wr_arena_new(arena, t->found.weights, t->capacity.spans));
    WR_TRY(wr_arena_new(arena, t->found.scratch, t->capacity.spans));
    WR_TRY(wr_arena_new(arena, t->sightings, t->capacity.spans));

    /* Not from the arena, so that the pages of pairs that never meet are never touched. */
    WR_TRY(wr_new(t->sight_lines, linked * linked / 4 + 1));
    WR_TRY(make_block_draws(t));
    return make_engine(t);
}

static size_t grown(size_t has, size_t needs)
{
    return needs > has ? 2 * needs : has;
}

bool wr_event_trial_fit(wr_event_trial **event_trial, const wr_course *course)
{
    wr_capacity needs = {course->pieces.count, course->encounters.count,
                         course->most_spans + course->most_visible_spans + 2};
    wr_capacity has = *event_trial ? (*event_trial)->capacity : (wr_capacity){0};

    if (needs.pieces <= has.pieces && needs.encounters <= has.encounters &&
        needs.spans <= has.spans) {
        return true;
    }

    wr_event_trial_free(*event_trial);
    *event_trial = NULL;

    wr_event_trial *t = calloc(1, sizeof *t);
    WR_TRY(t);
    t->agent_model = &course->scenario->agent_model;
    t->capacity =
        (wr_capacity){grown(has.pieces, needs.pieces), grown(has.encounters, needs.encounters),
                      grown(has.spans, needs.spans)};
    if (!allocate_arrays(t, course->scenario)) {
        wr_event_trial_free(t);
        return false;
    }
    *event_trial = t;
    return true;
}

void wr_event_trial_free(wr_event_trial *event_trial)
{
    if (event_trial) {
        wr_engine_free(event_trial->engine);
        wr_arena_free(&event_trial->arena);
        free(event_trial->sight_lines);
        free(event_trial);
    }
}
