/* A discrete-event engine after Anderson's MESS. It knows nothing of routes or of any other domain.
 *
 * Events occur in order of time, then of priority, then of scheduling. All memory is taken when the
 * engine is created. docs/engine.md is the guide. */
#ifndef WAYRANK_ENGINE_H
#define WAYRANK_ENGINE_H

#include "wayrank/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* For one thread at a time. */
typedef struct wr_engine wr_engine;

/* Names a pending event, an activity or a stream. It is never 0, and is harmless once spent. */
typedef uint64_t wr_ticket;

/* Plain data, which the engine copies. It reads only the time and the priority. */
typedef struct wr_event {
    double time;
    int16_t priority; /* at one time, the higher goes first */
    uint16_t kind;
    uint32_t subject;
    uint64_t object;
    double value;
} wr_event;

typedef enum wr_moment {
    WR_HAPPENS, /* an event that takes no time */
    WR_BEGINS,  /* the rest are of an activity */
    WR_ENDS,
    WR_IS_INTERRUPTED,
} wr_moment;

/* An event as it occurs. Plain data too. */
typedef struct wr_occurrence {
    wr_event event; /* its time is now */
    wr_moment moment;
    wr_ticket ticket;
    uint64_t number; /* from 1 */
    uint64_t cause;  /* the number of the occurrence that scheduled it, or 0 */
} wr_occurrence;

/* Changes the model's state, and schedules whatever follows. */
typedef void wr_realizer(wr_engine *engine, const wr_occurrence *occurrence, void *context);

/* Called for each activity under way, oldest first, before anything else is realized. It may change
 * the intervening event's data, or prevent it by returning false, though not the end of an
 * activity. */
typedef bool wr_interaction(wr_engine *engine, const wr_occurrence *activity,
                            wr_occurrence *intervening, void *context);

/* Called after each occurrence. While it runs, the engine refuses every change. */
typedef void wr_observer(const wr_occurrence *occurrence, void *context);

/* Gives a stream's next event. Returning false puts the stream to sleep. */
typedef bool wr_event_source(double now, wr_event *next, void *context);

/* Start from wr_default_engine_options(). */
typedef struct wr_engine_options {
    size_t size; /* set by the defaults function, so that later releases can add fields */

    size_t capacity;     /* events, activities and streams at any one time */
    size_t log_capacity; /* occurrences to keep; 0 for no log */
    wr_realizer *realize;
    wr_interaction *interact; /* may be NULL */
    void *context;            /* for both */
} wr_engine_options;

/* Fills the first `size` bytes. Call it through wr_default_engine_options(). */
WR_API void wr_engine_options_init(wr_engine_options *options, size_t size);

static inline wr_engine_options wr_default_engine_options(void)
{
    wr_engine_options options;
    wr_engine_options_init(&options, sizeof options);
    return options;
}

/* The caller owns *engine. */
WR_API wr_status wr_engine_create(const wr_engine_options *options, wr_engine **engine,
                                  wr_error *error);
WR_API void wr_engine_free(wr_engine *engine);

/* Back to time 0, with nothing pending, an empty log and no fault. Observers stay. Not from within
 * a callback. */
WR_API void wr_engine_reset(wr_engine *engine);

/* False if it has eight already. */
WR_API bool wr_engine_observe(wr_engine *engine, wr_observer *observer, void *context);

WR_API double wr_engine_now(const wr_engine *engine);

/* Nothing that is pending now will occur before this time. INFINITY if there is nothing. */
WR_API double wr_engine_next_time(const wr_engine *engine);

/* Whatever gives a ticket gives 0 if the time is past or the engine is full. That is a fault, which
 * ends the run and is reported there. */
WR_API wr_ticket wr_engine_schedule(wr_engine *engine, const wr_event *event);

/* An activity that begins at the event's time. The duration may be INFINITY. */
WR_API wr_ticket wr_engine_begin(wr_engine *engine, const wr_event *event, double duration);

/* These give false for a ticket that is spent. What is cancelled goes without a trace. An activity
 * that is interrupted ends now, as WR_IS_INTERRUPTED, or is cancelled if it has not begun. To
 * reschedule an activity under way is to move its end. */
WR_API bool wr_engine_cancel(wr_engine *engine, wr_ticket ticket);
WR_API bool wr_engine_interrupt(wr_engine *engine, wr_ticket activity);
WR_API bool wr_engine_reschedule(wr_engine *engine, wr_ticket ticket, double time);

/* A stream has one event pending at a time, and lasts until it is cancelled. One that is overdue
 * occurs at once. The list is borrowed for as long. */
WR_API wr_ticket wr_engine_add_list(wr_engine *engine, const wr_event *events, size_t count);
WR_API wr_ticket wr_engine_add_source(wr_engine *engine, wr_event_source *source, void *context);

/* Both copy out a stream's next event, and give false if it has none. A pop also discards it. */
WR_API bool wr_engine_peek(const wr_engine *engine, wr_ticket stream, wr_event *event);
WR_API bool wr_engine_pop(wr_engine *engine, wr_ticket stream, wr_event *event);

/* Holds a stream's events back until a time, which may be INFINITY, or until it is woken. */
WR_API bool wr_engine_sleep(wr_engine *engine, wr_ticket stream, double until);
WR_API bool wr_engine_wake(wr_engine *engine, wr_ticket stream);

/* Goes on until nothing more is due by `until`, to which the clock then moves unless it is
 * INFINITY; or until it is stopped, or there is a fault. */
WR_API wr_status wr_engine_run(wr_engine *engine, double until, wr_error *error);

/* Realizes one occurrence. False if there is none, or there is a fault. */
WR_API bool wr_engine_step(wr_engine *engine);

/* From a callback: ends the run after this occurrence. Another run may follow. */
WR_API void wr_engine_stop(wr_engine *engine);

/* The occurrences so far. They belong to the engine. To overfill the log is a fault. */
WR_API const wr_occurrence *wr_engine_log(const wr_engine *engine, size_t *count);

/* Resets the engine and realizes a log's occurrences again, for its observers too. The log may be
 * its own. Meanwhile the engine refuses every change, since the log holds what came of them. */
WR_API wr_status wr_engine_replay(wr_engine *engine, const wr_occurrence *log, size_t count,
                                  wr_error *error);

#ifdef __cplusplus
}
#endif

#endif
