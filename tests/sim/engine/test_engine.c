#include "tests/support.h"

/* Events have letters for kinds. The story gets each letter, its moment's sign and its time. */
typedef struct model {
    wr_engine *engine;
    char story[512];
    wr_ticket held;
    int count;
} model;

static void tell_story(const wr_occurrence *o, void *context)
{
    static const char *const signs[] = {"", "(", ")", "!"};
    model *m = context;
    size_t length = strlen(m->story);

    wr_format(m->story + length, sizeof m->story - length, "%c%s%g ", o->event.kind,
              signs[o->moment], o->event.time);
}

static void just_tell(wr_engine *engine, const wr_occurrence *occurrence, void *context)
{
    assert_near(wr_engine_now(engine), occurrence->event.time, 0);
    tell_story(occurrence, context);
}

static void release_engine(void *engine)
{
    wr_engine_free(engine);
}

static wr_engine *engine_for(void *context, wr_realizer *realize, wr_interaction *interact,
                             size_t log_capacity)
{
    wr_engine_options options = wr_default_engine_options();
    wr_engine *engine = NULL;

    options.realize = realize;
    options.interact = interact;
    options.context = context;
    options.log_capacity = log_capacity;
    require(wr_engine_create(&options, &engine, NULL) == WR_OK);
    return keep(engine, release_engine);
}

static wr_ticket at(wr_engine *engine, double time, char kind, int16_t priority)
{
    return wr_engine_schedule(
        engine, &(wr_event){.time = time, .priority = priority, .kind = (uint16_t)kind});
}

static wr_ticket during(wr_engine *engine, double time, double duration, char kind)
{
    return wr_engine_begin(engine, &(wr_event){.time = time, .kind = (uint16_t)kind}, duration);
}

static void run_to(wr_engine *engine, double until)
{
    require(wr_engine_run(engine, until, NULL) == WR_OK);
}

TEST(events_go_by_time_then_priority_then_sequence)
{
    model m = {0};
    wr_engine *engine = engine_for(&m, just_tell, NULL, 0);

    at(engine, 2, 'a', 0);
    at(engine, 2, 'b', INT16_MIN);
    at(engine, 2, 'c', 0);
    at(engine, 1, 'd', -5);
    at(engine, 2, 'e', INT16_MAX);
    at(engine, 9, 'f', 0);
    at(engine, INFINITY, 'g', 0);

    assert_true(wr_engine_step(engine));
    assert_string_equal(m.story, "d1 ");
    run_to(engine, 5);
    assert_near(wr_engine_now(engine), 5, 0);
    run_to(engine, INFINITY);
    assert_string_equal(m.story, "d1 e2 a2 c2 b2 f9 ");
    assert_false(wr_engine_step(engine));
}

/* The rival is a plain array, searched from end to end. */
typedef struct plain_list {
    struct {
        wr_ticket ticket;
        double key; /* 0 once it has gone */
    } items[6000];
    size_t count;
    int turn;
} plain_list;

static size_t first_in(const plain_list *list)
{
    size_t first = SIZE_MAX;

    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i].key > 0 &&
            (first == SIZE_MAX || list->items[i].key < list->items[first].key)) {
            first = i;
        }
    }
    return first;
}

static void meddle(wr_engine *engine, plain_list *list)
{
    int action = whole(0, 4);
    size_t count = list->count;
    size_t other = count > 0 ? count - 1 - (size_t)whole(0, (int)count - 1) % 60 : 0;
    double *key = &list->items[other].key;
    wr_event event = {.time = wr_engine_now(engine) + whole(0, 5), .subject = (uint32_t)count};

    list->turn++;
    if (action < 3 && count < WR_COUNT(list->items)) {
        event.priority = (int16_t)whole(0, 1);
        list->items[count].ticket = wr_engine_schedule(engine, &event);
        list->items[list->count++].key = (2 * event.time + 1 - event.priority) * 1e6 + list->turn;
    } else if (action == 3) {
        assert_int_equal(wr_engine_cancel(engine, list->items[other].ticket), *key > 0);
        *key = 0;
    } else {
        assert_int_equal(wr_engine_reschedule(engine, list->items[other].ticket, event.time),
                         *key > 0);
        *key = *key > 0 ? (2 * event.time + fmod(floor(*key / 1e6), 2)) * 1e6 + list->turn : 0;
    }

    size_t first = first_in(list);
    assert_true(wr_engine_next_time(engine) ==
                (first == SIZE_MAX ? INFINITY : floor(list->items[first].key / 2e6)));
}

static void check_and_meddle(wr_engine *engine, const wr_occurrence *occurrence, void *context)
{
    plain_list *list = context;

    assert_int_equal(occurrence->event.subject, first_in(list));
    list->items[occurrence->event.subject].key = 0;
    while (whole(0, 1)) {
        meddle(engine, list);
    }
}

TEST(random_scheduling_and_cancelling_agrees_with_a_plain_list)
{
    static plain_list list;
    wr_engine *engine = engine_for(&list, check_and_meddle, NULL, 0);

    seed_random(1);
    while (list.count < WR_COUNT(list.items)) {
        bool has_any = first_in(&list) != SIZE_MAX;

        if (whole(0, 1)) {
            meddle(engine, &list);
        } else {
            assert_int_equal(wr_engine_step(engine), has_any);
        }
    }
}

static bool every_three_twice(double now, wr_event *next, void *context)
{
    model *m = context;

    *next = (wr_event){.time = now + 3, .kind = 'f'};
    return ++m->count % 3 != 0;
}

TEST(streams_peek_pop_sleep_and_wake)
{
    static const wr_event events[] = {{.time = 1, .kind = 'a'},
                                      {.time = 2, .kind = 'b'},
                                      {.time = 4, .kind = 'c'},
                                      {.time = 30, .kind = 'd'}};
    model m = {0};
    wr_engine *engine = engine_for(&m, just_tell, NULL, 0);
    wr_ticket list = wr_engine_add_list(engine, events, WR_COUNT(events));
    wr_ticket source = wr_engine_add_source(engine, every_three_twice, &m);
    wr_event event;

    assert_true(wr_engine_peek(engine, source, &event) && event.time == 3);
    assert_true(wr_engine_pop(engine, list, &event) && event.kind == 'a');
    assert_true(wr_engine_peek(engine, list, &event) && event.kind == 'b');
    run_to(engine, 3);
    wr_engine_sleep(engine, list, INFINITY);
    run_to(engine, 10);
    assert_string_equal(m.story, "b2 f3 f6 ");
    assert_false(wr_engine_peek(engine, source, &event));

    wr_engine_wake(engine, list);
    wr_engine_sleep(engine, source, 20);
    run_to(engine, 24);
    wr_engine_cancel(engine, source);
    run_to(engine, INFINITY);
    assert_string_equal(m.story, "b2 f3 f6 c10 f23 d30 ");
    assert_false(wr_engine_pop(engine, list, &event));
}

/* Rain prevents an ignition or a picnic, a shot ends a flight, and two trips collide. */
static bool meet(wr_engine *engine, const wr_occurrence *activity, wr_occurrence *other,
                 void *context)
{
    uint16_t kind = activity->event.kind;

    (void)context;
    if (kind == 'f' && other->event.kind == 's') {
        wr_engine_interrupt(engine, activity->ticket);
        other->event.kind = 'h';
    }
    if (kind == 't' && other->event.kind == 't' && other->moment == WR_BEGINS) {
        wr_engine_reschedule(engine, activity->ticket, 50);
        wr_engine_interrupt(engine, other->ticket);
    }
    return kind != 'r' || (other->event.kind != 'i' && other->event.kind != 'p');
}

TEST(activities_meet_events_and_each_other)
{
    model m = {0};
    wr_engine *engine = engine_for(&m, just_tell, meet, 0);

    during(engine, 0, 2, 'p');
    during(engine, 1, 4, 'r');
    at(engine, 3, 'i', 0);
    during(engine, 4, 4, 'p');
    at(engine, 6, 'i', 0);
    during(engine, 10, INFINITY, 'f');
    at(engine, 12, 's', 0);
    at(engine, 13, 's', 0);
    during(engine, 20, 10, 't');
    during(engine, 25, 10, 't');
    assert_true(wr_engine_interrupt(engine, during(engine, 40, 1, 'x')));

    run_to(engine, INFINITY);
    assert_string_equal(m.story, "p(0 r(1 p)2 r)5 i6 f(10 h12 f!12 s13 t(20 t(25 t!25 t)50 ");
}

/* Each event brings the next after a random wait, and every other begins an activity. */
static void ramble(wr_engine *engine, const wr_occurrence *occurrence, void *context)
{
    model *m = context;

    tell_story(occurrence, m);
    if (occurrence->moment == WR_HAPPENS && ++m->count < 8) {
        m->held = at(engine, occurrence->event.time + whole(1, 9), 'a', 0);
        during(engine, occurrence->event.time, whole(0, 9), 'b');
    }
}

static void tamper(const wr_occurrence *occurrence, void *context)
{
    model *m = context;

    assert_int_equal(at(m->engine, occurrence->event.time, 'z', 0), 0);
    assert_false(wr_engine_cancel(m->engine, m->held) || wr_engine_step(m->engine));
    wr_engine_stop(m->engine);
    wr_engine_reset(m->engine);
    ((wr_occurrence *)occurrence)->event.kind = 'z';
}

TEST(observers_change_nothing_and_the_log_replays)
{
    model runs[2] = {{0}};
    model seen = {0};
    size_t count = 0;

    for (model *m = runs; m < runs + 2; m++) {
        m->engine = engine_for(m, ramble, NULL, 100);
        if (m > runs) {
            wr_engine_observe(m->engine, tamper, m);
            wr_engine_observe(m->engine, tell_story, &seen);
        }
        seed_random(2);
        at(m->engine, 0, 'a', 0);
        run_to(m->engine, INFINITY);
    }
    assert_string_equal(runs[1].story, runs[0].story);
    assert_string_equal(seen.story, runs[0].story);

    const wr_occurrence *log = wr_engine_log(runs[0].engine, &count);
    assert_int_equal(count, 8 + 2 * 7);
    for (size_t i = 1; i < count; i++) {
        assert_int_equal(log[log[i].cause - 1].moment,
                         log[i].moment == WR_ENDS ? WR_BEGINS : WR_HAPPENS);
    }

    runs[0] = (model){.engine = runs[0].engine};
    assert_int_equal(wr_engine_replay(runs[0].engine, log, count, NULL), WR_OK);
    assert_string_equal(runs[0].story, runs[1].story);
}

TEST(a_fault_ends_the_run_with_its_cause)
{
    static const char *const causes[] = {"in the past", "in the past", "engine's capacity",
                                         "log's capacity"};
    model m = {0};
    wr_engine *engine = engine_for(&m, just_tell, NULL, 2);
    wr_error error;

    for (size_t i = 0; i < WR_COUNT(causes); i++) {
        wr_engine_reset(engine);
        for (int j = 0; j < (i == 2 ? 1025 : 3); j++) {
            m.held = at(engine, i == 0 ? -1 : i == 1 ? NAN : 1, 'a', 0);
        }
        assert_int_equal(m.held == 0, i < 3);
        assert_int_equal(wr_engine_run(engine, INFINITY, &error), WR_FAILED);
        assert_contains(error.message, causes[i]);
    }

    wr_engine_reset(engine);
    for (int j = 0; j < 3; j++) {
        at(engine, 1, 'a', 0);
    }
    assert_false(wr_engine_cancel(engine, m.held));
}

static bool check_next_time(double now, wr_event *next, void *engine)
{
    (void)next;
    assert_true(wr_engine_next_time(engine) >= now);
    return false;
}

TEST(a_new_source_finds_nothing_pending_in_the_past)
{
    model m = {0};
    wr_engine *engine = engine_for(&m, just_tell, NULL, 0);

    at(engine, 5, 'a', 0);
    run_to(engine, 10);
    assert_true(wr_engine_add_source(engine, check_next_time, engine) != 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(events_go_by_time_then_priority_then_sequence),
        cmocka_unit_test(random_scheduling_and_cancelling_agrees_with_a_plain_list),
        cmocka_unit_test(streams_peek_pop_sleep_and_wake),
        cmocka_unit_test(a_new_source_finds_nothing_pending_in_the_past),
        cmocka_unit_test(activities_meet_events_and_each_other),
        cmocka_unit_test(observers_change_nothing_and_the_log_replays),
        cmocka_unit_test(a_fault_ends_the_run_with_its_cause),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
