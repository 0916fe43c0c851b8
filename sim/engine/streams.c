/* Event streams. A stream keeps its slot, which is due when its event is or when it wakes,
 * whichever is later. */
#include "sim/engine/engine.h"

#include <math.h>

static wr_slot *slot_of_stream(const wr_engine *engine, wr_ticket ticket)
{
    wr_slot *slot = wr_slot_of(engine, ticket);

    return slot && slot->is_stream ? slot : NULL;
}

/* A source may not change the engine, which is locked meanwhile. */
static bool fetch(wr_engine *engine, wr_stream *stream, wr_event *event)
{
    if (stream->source) {
        engine->is_locked = true;
        bool has_event = stream->source(engine->now, event, stream->context);
        engine->is_locked = false;
        return has_event;
    }
    if (stream->count == 0) {
        return false;
    }
    *event = *stream->events++;
    stream->count--;
    return true;
}

void wr_refill_stream(wr_engine *engine, wr_slot *slot)
{
    wr_stream *stream = wr_stream_in(engine, slot);

    if (!stream->has_event && stream->wakes_at <= engine->now) {
        stream->has_event = fetch(engine, stream, &slot->event);
        stream->wakes_at = stream->has_event ? stream->wakes_at : INFINITY;
    }
    if (stream->has_event && isnan(slot->event.time)) {
        engine->fault = "a stream gave an event whose time is not a number";
    }

    double due = stream->has_event ? fmax(slot->event.time, stream->wakes_at) : stream->wakes_at;
    wr_make_due(engine, slot, fmax(due, engine->now));
}

static wr_ticket add_stream(wr_engine *engine, wr_stream stream)
{
    wr_slot *slot =
        wr_slot_of(engine, wr_engine_schedule(engine, &(wr_event){.time = engine->now}));

    if (!slot) {
        return 0;
    }
    slot->is_stream = true;
    *wr_stream_in(engine, slot) = stream;
    wr_refill_stream(engine, slot);
    return slot->ticket;
}

wr_ticket wr_engine_add_list(wr_engine *engine, const wr_event *events, size_t count)
{
    return add_stream(engine, (wr_stream){.events = events, .count = count});
}

wr_ticket wr_engine_add_source(wr_engine *engine, wr_event_source *source, void *context)
{
    return add_stream(engine, (wr_stream){.source = source, .context = context});
}

bool wr_engine_peek(const wr_engine *engine, wr_ticket stream, wr_event *event)
{
    const wr_slot *slot = slot_of_stream(engine, stream);

    if (!slot || !wr_stream_in(engine, slot)->has_event) {
        return false;
    }
    *event = slot->event;
    return true;
}

bool wr_engine_pop(wr_engine *engine, wr_ticket stream, wr_event *event)
{
    wr_slot *slot = slot_of_stream(engine, stream);

    if (!slot || engine->is_locked || !wr_engine_peek(engine, stream, event)) {
        return false;
    }

    wr_stream *own = wr_stream_in(engine, slot);
    own->has_event = fetch(engine, own, &slot->event);
    own->wakes_at = own->has_event || own->wakes_at > engine->now ? own->wakes_at : INFINITY;
    wr_refill_stream(engine, slot);
    return true;
}

bool wr_engine_sleep(wr_engine *engine, wr_ticket stream, double until)
{
    wr_slot *slot = slot_of_stream(engine, stream);

    if (!slot || engine->is_locked || isnan(until)) {
        return false;
    }
    wr_stream_in(engine, slot)->wakes_at = until;
    wr_refill_stream(engine, slot);
    return true;
}

bool wr_engine_wake(wr_engine *engine, wr_ticket stream)
{
    return wr_engine_sleep(engine, stream, engine->now);
}
