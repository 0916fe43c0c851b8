/* sim/engine/ is the discrete-event engine of wayrank/engine.h, and knows nothing of routes.
 * Everything pending has a slot, and the slots are in a binary heap that knows where each one is,
 * so that cancelling leaves nothing behind. */
#pragma once

#include "base/error.h"
#include "wayrank/engine.h"

enum {
    WR_MOST_OBSERVERS = 8,
    WR_SLOT_BITS = 24, /* the low bits of a ticket */
};

#define WR_NO_SLOT UINT32_MAX
#define WR_HOT static inline __attribute__((always_inline))

typedef struct wr_slot {
    wr_event event;
    wr_ticket ticket; /* 0 while it is free */
    uint64_t cause;
    double duration;
    uint32_t place; /* in the heap; while it is free, the next free slot */
    uint8_t moment; /* at which it will next occur */
    bool is_stream;
} wr_slot;

typedef struct wr_stream {
    const wr_event *events; /* the rest of a list */
    size_t count;
    wr_event_source *source;
    void *context;
    double wakes_at;
    bool has_event; /* in its slot */
} wr_stream;

typedef struct wr_pending {
    double time;
    uint64_t order; /* the priority, turned round, above the sequence number */
    uint32_t slot;
} wr_pending;

struct wr_engine {
    wr_engine_options options;
    double now;
    uint64_t number; /* of the latest occurrence */
    uint64_t cause;  /* the same while that is being realized, and otherwise 0 */
    uint64_t sequence;

    wr_pending *heap;
    uint32_t pending_count;
    bool is_top_vacant; /* by the event in hand; the first that it schedules moves in */
    wr_slot *slots;
    wr_stream *streams; /* one for each slot */
    uint32_t used_slots;
    uint32_t free_slot;

    /* Kept only where there are interactions. Spent tickets are removed as they are met. */
    wr_occurrence *activities;
    size_t activity_count;

    struct {
        wr_observer *observe;
        void *context;
    } observers[WR_MOST_OBSERVERS];
    size_t observer_count;
    wr_occurrence *log;
    size_t log_count;

    const char *fault;
    bool is_running;
    bool is_locked; /* for an observer or a replay */
    bool is_stopped;
};

/* Ties are rare, so that branch is well predicted and the other needs none. */
static inline bool wr_precedes(const wr_pending *a, const wr_pending *b)
{
    return __builtin_expect(a->time == b->time, 0) ? a->order < b->order : a->time < b->time;
}

static inline void wr_put_pending(wr_engine *engine, uint32_t place, wr_pending pending)
{
    engine->heap[place] = pending;
    engine->slots[pending.slot].place = place;
}

/* These two move a hole in the heap to where `pending` belongs, and fill it. */
WR_HOT void wr_sink_pending(wr_engine *engine, uint32_t hole, wr_pending pending)
{
    const wr_pending *heap = engine->heap;
    uint32_t count = engine->pending_count;

    for (uint32_t child = 2 * hole + 1; child < count; child = 2 * hole + 1) {
        child += child + 1 < count && wr_precedes(&heap[child + 1], &heap[child]);
        if (!wr_precedes(&heap[child], &pending)) {
            break;
        }
        wr_put_pending(engine, hole, heap[child]);
        hole = child;
    }
    wr_put_pending(engine, hole, pending);
}

WR_HOT void wr_settle_pending(wr_engine *engine, uint32_t hole, wr_pending pending)
{
    const wr_pending *heap = engine->heap;

    for (; hole > 0 && wr_precedes(&pending, &heap[(hole - 1) / 2]); hole = (hole - 1) / 2) {
        wr_put_pending(engine, hole, heap[(hole - 1) / 2]);
    }
    wr_sink_pending(engine, hole, pending);
}

/* Puts a slot that is in the heap behind all others of its priority at this time. */
WR_HOT void wr_make_due(wr_engine *engine, wr_slot *slot, double time)
{
    uint64_t rank = (uint64_t)(INT16_MAX - slot->event.priority);

    slot->cause = engine->cause;
    wr_settle_pending(engine, slot->place,
                      (wr_pending){time, rank << 48 | (++engine->sequence & (UINT64_MAX >> 16)),
                                   (uint32_t)(slot - engine->slots)});
}

static inline void wr_close_hole(wr_engine *engine, uint32_t hole)
{
    if (hole < --engine->pending_count) {
        wr_settle_pending(engine, hole, engine->heap[engine->pending_count]);
    }
}

/* It leaves a hole in the heap. */
static inline void wr_free_slot(wr_engine *engine, wr_slot *slot)
{
    assert(slot->ticket != 0);
    slot->ticket = 0;
    slot->place = engine->free_slot;
    engine->free_slot = (uint32_t)(slot - engine->slots);
}

static inline void wr_release_slot(wr_engine *engine, wr_slot *slot)
{
    wr_close_hole(engine, slot->place);
    wr_free_slot(engine, slot);
}

/* NULL for a ticket that is spent. */
static inline wr_slot *wr_slot_of(const wr_engine *engine, wr_ticket ticket)
{
    uint32_t index = (uint32_t)(ticket & ((1U << WR_SLOT_BITS) - 1)) - 1;

    return index < engine->used_slots && engine->slots[index].ticket == ticket
               ? &engine->slots[index]
               : NULL;
}

static inline wr_stream *wr_stream_in(const wr_engine *engine, const wr_slot *slot)
{
    return &engine->streams[slot - engine->slots];
}

/* Fetches a stream's next event if it needs one, and makes it due. */
void wr_refill_stream(wr_engine *engine, wr_slot *slot);
