/* Making an engine, and running it. */
#include "sim/engine/engine.h"

#include "base/list.h"
#include "base/options.h"

#include <float.h>
#include <math.h>

void wr_engine_options_init(wr_engine_options *options, size_t size)
{
    wr_engine_options defaults = {.size = size, .capacity = 1024};

    wr_give_defaults(options, size, &defaults, sizeof defaults);
}

static bool set_up(wr_engine *engine, const wr_engine_options *options, wr_error *error)
{
    wr_engine_options *o = &engine->options;
    size_t most = (1U << WR_SLOT_BITS) - 1;

    *o = wr_default_engine_options();
    WR_TRY(wr_adopt_options(o, sizeof *o, options, error));
    if (!o->realize || o->capacity < 1 || o->capacity > most) {
        return wr_reject(error, "an engine needs a realize function, and a capacity from 1 to %zu",
                         most);
    }

    WR_TRY_MEMORY(wr_new(engine->heap, o->capacity), error);
    WR_TRY_MEMORY(wr_new(engine->slots, o->capacity), error);
    WR_TRY_MEMORY(wr_new(engine->streams, o->capacity), error);
    WR_TRY_MEMORY(wr_new(engine->activities, o->interact ? o->capacity + 1 : 0), error);
    WR_TRY_MEMORY(wr_new(engine->log, o->log_capacity), error);
    wr_engine_reset(engine);
    return true;
}

wr_status wr_engine_create(const wr_engine_options *options, wr_engine **engine, wr_error *error)
{
    wr_error cause;
    wr_engine *made = calloc(1, sizeof *made);
    bool ok = made ? set_up(made, options, &cause) : wr_out_of_memory(&cause);

    if (!ok) {
        wr_engine_free(made);
    }
    *engine = ok ? made : NULL;
    return wr_finish(ok, &cause, error);
}

void wr_engine_free(wr_engine *engine)
{
    if (engine) {
        free(engine->heap);
        free(engine->slots);
        free(engine->streams);
        free(engine->activities);
        free(engine->log);
        free(engine);
    }
}

/* The sequence runs on, so that the tickets of earlier runs stay spent. */
void wr_engine_reset(wr_engine *engine)
{
    if (!engine->is_running && !engine->is_locked) {
        engine->now = 0;
        engine->number = engine->log_count = engine->activity_count = 0;
        engine->pending_count = engine->used_slots = 0;
        engine->free_slot = WR_NO_SLOT;
        engine->fault = NULL;
    }
}

bool wr_engine_observe(wr_engine *engine, wr_observer *observer, void *context)
{
    if (engine->is_locked || engine->observer_count == WR_MOST_OBSERVERS) {
        return false;
    }
    engine->observers[engine->observer_count].observe = observer;
    engine->observers[engine->observer_count++].context = context;
    return true;
}

double wr_engine_now(const wr_engine *engine)
{
    return engine->now;
}

double wr_engine_next_time(const wr_engine *engine)
{
    double next = INFINITY;

    for (uint32_t i = engine->is_top_vacant; i < 3 && i < engine->pending_count; i++) {
        next = engine->heap[i].time < next ? engine->heap[i].time : next;
    }
    return next;
}

void wr_engine_stop(wr_engine *engine)
{
    engine->is_stopped |= !engine->is_locked;
}

const wr_occurrence *wr_engine_log(const wr_engine *engine, size_t *count)
{
    *count = engine->log_count;
    return engine->log;
}

/* Each observer gets a copy of its own, so that it cannot change what the next one sees. */
static void notify_observers(const wr_engine *engine, const wr_occurrence *occurrence)
{
    for (size_t i = 0; i < engine->observer_count; i++) {
        wr_occurrence copy = *occurrence;

        engine->observers[i].observe(&copy, engine->observers[i].context);
    }
}

static void record(wr_engine *engine, const wr_occurrence *occurrence)
{
    if (engine->log_count < engine->options.log_capacity) {
        engine->log[engine->log_count++] = *occurrence;
    } else if (engine->options.log_capacity > 0) {
        engine->fault = "there are more occurrences than the log's capacity";
    }
    engine->is_locked = true;
    notify_observers(engine, occurrence);
    engine->is_locked = false;
}

/* False if an activity prevents it. */
static bool interact(wr_engine *engine, wr_occurrence *occurrence)
{
    const wr_occurrence given = *occurrence;
    bool goes_ahead = true;
    size_t kept = 0;

    for (size_t i = 0; i < engine->activity_count; i++) {
        const wr_occurrence *activity = &engine->activities[i];
        const wr_slot *slot = wr_slot_of(engine, activity->ticket);

        if (slot && slot->moment == WR_ENDS) {
            if (goes_ahead &&
                !engine->options.interact(engine, activity, occurrence, engine->options.context)) {
                goes_ahead = given.moment == WR_ENDS || given.moment == WR_IS_INTERRUPTED;
            }
            engine->activities[kept++] = *activity;
        }
    }
    engine->activity_count = kept;

    *occurrence =
        (wr_occurrence){occurrence->event, given.moment, given.ticket, given.number, given.cause};
    occurrence->event.time = engine->now;

    wr_slot *own = given.moment == WR_BEGINS ? wr_slot_of(engine, given.ticket) : NULL;
    if (own && goes_ahead) {
        own->event = occurrence->event;
        engine->activities[engine->activity_count++] = *occurrence;
    } else if (own) {
        wr_release_slot(engine, own);
    }
    return goes_ahead;
}

/* The slot is dealt with first, so that the callbacks find the list as it will be. */
static void occur(wr_engine *engine, wr_slot *slot)
{
    wr_occurrence occurrence = {slot->event, slot->moment, slot->ticket, engine->number + 1,
                                slot->cause};
    bool is_of_stream = slot->is_stream;

    occurrence.event.time = engine->now;
    engine->cause = occurrence.number;
    if (is_of_stream) {
        wr_stream_in(engine, slot)->has_event = false;
    } else if (slot->moment == WR_BEGINS) {
        slot->moment = WR_ENDS;
        wr_make_due(engine, slot, engine->now + slot->duration);
    } else {
        wr_free_slot(engine, slot);
        engine->heap[0].time = -INFINITY; /* so that nothing rises past it */
        engine->is_top_vacant = true;
    }

    if (!engine->options.interact || interact(engine, &occurrence)) {
        engine->number++;
        engine->options.realize(engine, &occurrence, engine->options.context);
        if (engine->observer_count > 0 || engine->options.log_capacity > 0) {
            record(engine, &occurrence);
        }
    }

    if (engine->is_top_vacant) {
        engine->is_top_vacant = false;
        wr_close_hole(engine, 0);
    }

    /* A source sees what its last event did. */
    if (is_of_stream && slot->ticket == occurrence.ticket &&
        !wr_stream_in(engine, slot)->has_event) {
        wr_refill_stream(engine, slot);
    }
    engine->cause = 0;
}

static void run(wr_engine *engine, double until, uint64_t last_number)
{
    engine->is_running = true;
    engine->is_stopped = false;
    while (!engine->is_stopped && !engine->fault && engine->number < last_number &&
           engine->pending_count > 0 && engine->heap[0].time <= until) {
        wr_slot *slot = &engine->slots[engine->heap[0].slot];

        engine->now = engine->heap[0].time;
        if (slot->is_stream && !wr_stream_in(engine, slot)->has_event) {
            wr_refill_stream(engine, slot); /* it has only woken */
        } else {
            occur(engine, slot);
        }
    }
    engine->is_running = false;
}

static bool check_idle(const wr_engine *engine, wr_error *error)
{
    if (engine->is_running || engine->is_locked) {
        return wr_reject(error, "an engine cannot be run from within one of its callbacks");
    }
    return true;
}

wr_status wr_engine_run(wr_engine *engine, double until, wr_error *error)
{
    wr_error cause;

    if (!check_idle(engine, &cause)) {
        return wr_finish(false, &cause, error);
    }
    run(engine, until == INFINITY ? DBL_MAX : until, UINT64_MAX);
    if (engine->fault) {
        wr_set_error(&cause, WR_FAILED, "at time %.9g: %s", engine->now, engine->fault);
        return wr_finish(false, &cause, error);
    }
    if (!engine->is_stopped && until > engine->now && until < INFINITY) {
        engine->now = until;
    }
    return WR_OK;
}

bool wr_engine_step(wr_engine *engine)
{
    uint64_t before = engine->number;

    if (!engine->is_running && !engine->is_locked) {
        run(engine, DBL_MAX, before + 1);
    }
    return engine->number > before && !engine->fault;
}

static bool replay(wr_engine *engine, const wr_occurrence *log, size_t count, wr_error *error)
{
    WR_TRY(check_idle(engine, error));
    for (size_t i = 0; i < count; i++) {
        if (!(log[i].event.time >= (i > 0 ? log[i - 1].event.time : 0))) {
            return wr_reject(error, "occurrence %zu of the log is out of order", i + 1);
        }
    }

    wr_engine_reset(engine);
    engine->is_locked = true;
    for (size_t i = 0; i < count; i++) {
        engine->now = log[i].event.time;
        engine->options.realize(engine, &log[i], engine->options.context);
        notify_observers(engine, &log[i]);
    }
    engine->is_locked = false;
    return true;
}

wr_status wr_engine_replay(wr_engine *engine, const wr_occurrence *log, size_t count,
                           wr_error *error)
{
    wr_error cause;

    return wr_finish(replay(engine, log, count, &cause), &cause, error);
}
