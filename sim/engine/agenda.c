/* Putting events and activities on the pending list, and taking them off. */
#include "sim/engine/engine.h"

static bool check_time(wr_engine *engine, double time)
{
    if (!(time >= engine->now)) {
        engine->fault = "an event was scheduled in the past, or at a time that is not a number";
    }
    return time >= engine->now;
}

wr_ticket wr_engine_schedule(wr_engine *engine, const wr_event *event)
{
    if (engine->is_locked || !check_time(engine, event->time)) {
        return 0;
    }
    if (engine->pending_count == engine->options.capacity && !engine->is_top_vacant) {
        engine->fault = "more events are pending than the engine's capacity";
        return 0;
    }

    bool is_fresh = engine->free_slot == WR_NO_SLOT;
    uint32_t index = is_fresh ? engine->used_slots++ : engine->free_slot;
    wr_slot *slot = &engine->slots[index];

    engine->free_slot = is_fresh ? WR_NO_SLOT : slot->place;

    /* Field by field, since one wide load would stall on the caller's narrow stores. */
    slot->event.time = event->time;
    slot->event.priority = event->priority;
    slot->event.kind = event->kind;
    slot->event.subject = event->subject;
    slot->event.object = event->object;
    slot->event.value = event->value;

    slot->ticket = engine->sequence << WR_SLOT_BITS | (index + 1);
    slot->place = engine->is_top_vacant ? 0 : engine->pending_count++;
    engine->is_top_vacant = false;
    slot->moment = WR_HAPPENS;
    slot->is_stream = false;
    wr_make_due(engine, slot, event->time);
    return slot->ticket;
}

wr_ticket wr_engine_begin(wr_engine *engine, const wr_event *event, double duration)
{
    wr_ticket ticket = !engine->is_locked && check_time(engine, engine->now + duration)
                           ? wr_engine_schedule(engine, event)
                           : 0;
    wr_slot *slot = wr_slot_of(engine, ticket);

    if (slot) {
        slot->moment = WR_BEGINS;
        slot->duration = duration;
    }
    return ticket;
}

bool wr_engine_cancel(wr_engine *engine, wr_ticket ticket)
{
    wr_slot *slot = engine->is_locked ? NULL : wr_slot_of(engine, ticket);

    if (slot) {
        wr_release_slot(engine, slot);
    }
    return slot != NULL;
}

bool wr_engine_interrupt(wr_engine *engine, wr_ticket activity)
{
    wr_slot *slot = engine->is_locked ? NULL : wr_slot_of(engine, activity);

    if (!slot || (slot->moment != WR_BEGINS && slot->moment != WR_ENDS)) {
        return false;
    }
    if (slot->moment == WR_BEGINS) {
        wr_release_slot(engine, slot);
    } else {
        slot->moment = WR_IS_INTERRUPTED;
        wr_make_due(engine, slot, engine->now);
    }
    return true;
}

bool wr_engine_reschedule(wr_engine *engine, wr_ticket ticket, double time)
{
    wr_slot *slot = engine->is_locked ? NULL : wr_slot_of(engine, ticket);

    if (!slot || slot->is_stream || slot->moment == WR_IS_INTERRUPTED ||
        !check_time(engine, time)) {
        return false;
    }
    wr_make_due(engine, slot, time);
    return true;
}
