/* An event trial's memory, sized beforehand so that a trial never allocates. */
#include "sim/agents/event_trial.h"

enum {
    SPARE_EVENTS = 1024,
    EVENTS_AN_AGENT = 16,
    SPARE_MESSAGES = 256,
};

static wr_capacity capacity_for(const wr_course *course)
{
    return (wr_capacity){course->pieces.count, course->encounters.count,
                         course->most_spans + course->most_visible_spans + 2};
}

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

    t->block_draws = wr_arena_allocate(&t->arena, count, sizeof(wr_block_draw *));
    for (size_t i = 0; t->block_draws && i < count; i++) {
        const wr_agent *agent = &t->agent_model->agents[i / WR_BLOCK_DRAWS_AN_AGENT];
        size_t which = i % WR_BLOCK_DRAWS_AN_AGENT;

        if (which >= WR_EAST_BLOCK_DRAW ? agent->is_fixed
                                        : agent->values[which].amount.kind == WR_CONSTANT) {
            continue;
        }
        t->block_draws[i] = wr_arena_allocate(&t->arena, 1, sizeof(wr_block_draw));
        if (!t->block_draws[i]) {
            return false;
        }
    }
    return t->block_draws != NULL;
}

static bool allocate_arrays(wr_event_trial *t)
{
    const wr_agent_model *agent_model = t->agent_model;
    wr_arena *arena = &t->arena;
    bool ok = true;

    t->message_capacity = SPARE_MESSAGES + 4 * (uint32_t)agent_model->agent_count;
    t->actors = wr_arena_allocate(arena, agent_model->agent_count, sizeof *t->actors);
    t->firings = wr_arena_allocate(arena, agent_model->rule_slot_count, sizeof *t->firings);
    t->messages = wr_arena_allocate(arena, t->message_capacity, sizeof *t->messages);
    t->heard = wr_arena_allocate(arena, t->message_capacity * wr_words_a_message(agent_model),
                                 sizeof *t->heard);
    t->links = wr_arena_allocate(arena, agent_model->listeners.count, sizeof *t->links);
    t->stays = wr_arena_allocate(arena, t->capacity.encounters, sizeof *t->stays);
    t->known = wr_arena_allocate(arena, t->capacity.encounters * WR_RING_COUNT, sizeof *t->known);
    t->times = wr_arena_allocate(arena, t->capacity.pieces, sizeof *t->times);
    t->crossings = wr_arena_allocate(arena, t->capacity.spans, sizeof *t->crossings);
    for (size_t i = 0; i < WR_COUNT(t->spans); i++) {
        t->spans[i] = wr_arena_allocate(arena, t->capacity.spans, sizeof(wr_span));
        ok = ok && t->spans[i];
    }
    return ok && t->actors && t->firings && t->messages && t->heard && t->stays && t->times &&
           t->crossings && t->links && t->known && make_block_draws(t) && make_engine(t);
}

static size_t grown(size_t has, size_t needs)
{
    return needs > has ? 2 * needs : has;
}

bool wr_event_trial_fit(wr_event_trial **event_trial, const wr_course *course)
{
    wr_capacity needs = capacity_for(course);
    wr_capacity has = *event_trial ? (*event_trial)->capacity : (wr_capacity){0};

    if (*event_trial && needs.pieces <= has.pieces && needs.encounters <= has.encounters &&
        needs.spans <= has.spans) {
        return true;
    }

    wr_event_trial_free(*event_trial);
    *event_trial = calloc(1, sizeof **event_trial);
    if (!*event_trial) {
        return false;
    }
    (*event_trial)->agent_model = &course->scenario->agent_model;
    (*event_trial)->capacity =
        (wr_capacity){grown(has.pieces, needs.pieces), grown(has.encounters, needs.encounters),
                      grown(has.spans, needs.spans)};

    size_t linked = course->scenario->terrain ? course->scenario->agent_model.agent_count : 0;
    (*event_trial)->sight_lines = wr_allocate(linked * linked / 4 + 1, 1);
    if (!(*event_trial)->sight_lines || !allocate_arrays(*event_trial)) {
        wr_event_trial_free(*event_trial);
        *event_trial = NULL;
    }
    return *event_trial != NULL;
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
