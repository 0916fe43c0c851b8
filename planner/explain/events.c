#include "planner/explain/events.h"

#include "base/hash.h"
#include "stats/mining/dependencies.h"

enum {
    SLOTS = 4 * WR_MOST_EVENT_KINDS
};

/* Others are only the aftermath or the preliminaries of these. */
static bool is_informative(const wr_happening *h)
{
    switch (h->kind) {
    case WR_IS_ABSENT:
        return wr_is_agent_role(h->who->role);
    case WR_HAS_VALUE:
        return wr_words_for(h->property->flags) != NULL;
    case WR_IS_EXPOSED:
        return h->who->values[WR_HAZARD_CUED_BY].given;
    case WR_ENTERS:
    case WR_WAKES:
    case WR_SLEEPS:
    case WR_DETECTS:
    case WR_IS_ARMED:
    case WR_PURSUES:
    case WR_CLOSES_IN:
    case WR_HEARS:
    case WR_MISSES:
    case WR_BECOMES:
    case WR_IS_HIT:
    case WR_OBEYS:
        return true;
    default:
        return false;
    }
}

/* Their words are constants or the scenario's own, so pointers tell them apart. */
static bool is_same_kind(const wr_happening *a, const wr_happening *b)
{
    return a->kind == b->kind && a->who == b->who && a->other == b->other && a->topic == b->topic &&
           a->word == b->word && a->property == b->property &&
           (!a->property || a->amount == b->amount);
}

bool wr_start_events(wr_events *events, size_t capacity, wr_arena *arena)
{
    *events = (wr_events){.capacity = capacity};
    WR_TRY(wr_arena_new(arena, events->failures, wr_words_for_bits(capacity)));
    WR_TRY(wr_arena_new(arena, events->kinds, WR_MOST_EVENT_KINDS));
    return wr_arena_new(arena, events->slots, SLOTS);
}

/* Sets *kind to NULL if there are too many kinds already. */
static bool find_kind(wr_events *events, const wr_happening *h, wr_arena *arena,
                      wr_event_record **kind)
{
    size_t slot = wr_hash_number(h->who->number * WR_HAPPENING_KIND_COUNT + h->kind,
                                 h->other ? h->other->number : 0) %
                  SLOTS;

    while (events->slots[slot] > 0 &&
           !is_same_kind(&events->kinds[events->slots[slot] - 1].example, h)) {
        slot = (slot + 1) % SLOTS;
    }
    if (events->slots[slot] == 0 && events->kind_count < WR_MOST_EVENT_KINDS) {
        wr_event_record *fresh = &events->kinds[events->kind_count];

        fresh->example = *h;
        WR_TRY(wr_arena_new(arena, fresh->trials, wr_words_for_bits(events->capacity)));
        WR_TRY(wr_arena_new(arena, fresh->times, WR_TIMED_TRIALS));
        events->slots[slot] = (uint16_t)++events->kind_count;
    }
    *kind = events->slots[slot] > 0 ? &events->kinds[events->slots[slot] - 1] : NULL;
    return true;
}

bool wr_add_events(wr_events *events, const wr_journal *journal, wr_arena *arena)
{
    size_t trial = events->trial_count++;
    uint64_t bit = UINT64_C(1) << trial % 64;
    bool has_failed = journal->ending >= WR_ENDS_LATE;

    events->failures[trial / 64] |= has_failed ? bit : 0;
    events->failure_count += has_failed;

    for (size_t i = 0; i < journal->happenings.count; i++) {
        const wr_happening *h = &journal->happenings.items[i];
        wr_event_record *kind = NULL;

        if (is_informative(h)) {
            WR_TRY(find_kind(events, h, arena, &kind));
        }
        if (kind && !wr_has_bit(kind->trials, trial)) {
            kind->trials[trial / 64] |= bit;
            kind->count++;
            kind->before_failure += has_failed && (journal->loss == 0 || i < journal->loss);
            kind->time_sum += h->time + 1e-9 * (double)i; /* which keeps a chain in its order */
            if (trial < WR_TIMED_TRIALS) {
                kind->times[trial] = (float)h->time;
            }
        }
    }
    return true;
}

/* In the same trials, or in exactly the others. */
static bool go_together(const wr_events *events, const wr_event_record *a, const wr_event_record *b)
{
    bool may_match = a->count == b->count;
    bool may_mirror = a->count + b->count == events->trial_count;

    for (size_t w = 0; (may_match || may_mirror) && w < wr_words_for_bits(events->trial_count);
         w++) {
        may_match = may_match && a->trials[w] == b->trials[w];
        may_mirror = may_mirror && (a->trials[w] & b->trials[w]) == 0;
    }
    return may_match || may_mirror;
}

size_t wr_choose_events(const wr_events *events, wr_event_filter *filter, size_t most,
                        const wr_event_record **chosen)
{
    wr_ranked by_time[WR_MOST_EVENT_KINDS];
    wr_ranked by_evenness[WR_MOST_EVENT_KINDS];
    size_t passed = 0;
    size_t count = 0;

    for (size_t i = 0; i < events->kind_count; i++) {
        const wr_event_record *kind = &events->kinds[i];

        if (kind->count < events->trial_count && filter(events, kind)) {
            by_time[passed++] = (wr_ranked){kind->time_sum / (double)kind->count, i};
        }
    }
    wr_sort_ranked(by_time, passed);

    for (size_t i = 0; i < passed; i++) {
        const wr_event_record *kind = &events->kinds[by_time[i].index];
        size_t j = 0;

        while (j < i && !go_together(events, kind, &events->kinds[by_time[j].index])) {
            j++;
        }
        if (j == i) {
            by_evenness[count++] =
                (wr_ranked){fabs(2 * (double)kind->count - (double)events->trial_count), i};
        }
    }
    wr_sort_ranked(by_evenness, count);

    count = count < most ? count : most;
    for (size_t i = 0; i < count; i++) {
        by_evenness[i].key = 0;
    }
    wr_sort_ranked(by_evenness, count);
    for (size_t i = 0; i < count; i++) {
        chosen[i] = &events->kinds[by_time[by_evenness[i].index].index];
    }
    return count;
}
