#include "base/job/parallel_map.h"
#include "tests/support.h"

enum {
    ITEMS = 1000
};

typedef struct batch {
    int threads;
    size_t unfinished; /* the item that says so */
    size_t failing;    /* this and every tenth after it */
    int runs[ITEMS];
} batch;

static wr_batch_shape shape(const void *state, size_t rank_count)
{
    assert_int_equal(rank_count, 1);
    return (wr_batch_shape){ITEMS, ((const batch *)state)->threads, 7, 1};
}

static wr_item_status run_item(void *state, const wr_item *item, wr_error *error)
{
    batch *b = state;

    b->runs[item->index] += item->thread < b->threads ? 1 : 100;
    if (item->index >= b->failing && (item->index - b->failing) % 10 == 0) {
        wr_set_error(error, WR_FAILED, "item %zu", item->index);
        return WR_ITEM_FAILED;
    }
    return item->index == b->unfinished ? WR_ITEM_UNFINISHED : WR_ITEM_DONE;
}

static const wr_batch_type type = {.shape = shape, .run = run_item};

/* Returns the error's message, which is empty if there is none. */
static const char *check(batch b, const wr_deadline *deadline, size_t expected)
{
    size_t finished = SIZE_MAX;
    wr_error error;
    bool ok = wr_parallel_map(&type, &b, NULL, deadline, &finished, &error);

    assert_int_equal(finished, expected);
    for (size_t i = 0; i < ITEMS; i++) {
        assert_in_range(b.runs[i], i < expected, 1);
    }
    return ok ? "" : text_of("%s", error.message);
}

TEST(only_the_unbroken_beginning_counts)
{
    for (int threads = 1; threads <= 4; threads++) {
        assert_string_equal(check((batch){threads, ITEMS, ITEMS, {0}}, &wr_no_deadline, ITEMS), "");
        assert_string_equal(check((batch){threads, 401, ITEMS, {0}}, &wr_no_deadline, 401), "");
    }
}

TEST(the_first_failure_is_the_one_reported)
{
    for (int threads = 1; threads <= 4; threads++) {
        assert_string_equal(check((batch){threads, ITEMS, 333, {0}}, &wr_no_deadline, 333),
                            "item 333");
    }
}

TEST(nothing_begins_after_the_deadline_or_a_cancellation)
{
    atomic_bool cancelled = true;

    assert_string_equal(check((batch){2, ITEMS, 0, {0}}, &(wr_deadline){wr_now() - 1, NULL}, 0),
                        "");
    assert_string_equal(check((batch){2, ITEMS, 0, {0}}, &(wr_deadline){INFINITY, &cancelled}, 0),
                        "");
}

TEST(each_turn_deals_one_group_to_each_rank)
{
    for (size_t ranks = 1; ranks <= 9; ranks++) {
        for (size_t turn = 0; turn < 50; turn++) {
            unsigned dealt = 0;

            for (size_t i = 0; i < ranks; i++) {
                dealt |= 1U << wr_rank_of_group(turn * ranks + i, ranks);
            }
            assert_int_equal(dealt, (1U << ranks) - 1);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_the_unbroken_beginning_counts),
        cmocka_unit_test(the_first_failure_is_the_one_reported),
        cmocka_unit_test(nothing_begins_after_the_deadline_or_a_cancellation),
        cmocka_unit_test(each_turn_deals_one_group_to_each_rank),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
