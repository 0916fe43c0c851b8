/* The replicator with candidates that are no routes at all. */
#include "planner/trials/replicator.h"
#include "tests/support.h"

enum {
    CANDIDATES = 5,
    FAULTY_WORLD = 5000,
};

static double score_of(size_t candidate, uint64_t world)
{
    return (double)(1000000 * candidate + world);
}

static uint64_t work(const wr_evaluator *evaluator, size_t candidate)
{
    return evaluator->count + candidate;
}

static wr_item_status run_item(wr_evaluator *evaluator, size_t candidate,
                               const wr_world_range *worlds, const wr_item *item,
                               wr_outcomes *outcomes, wr_error *error)
{
    (void)evaluator;
    (void)item;
    if (worlds->first + worlds->count > FAULTY_WORLD) {
        wr_set_error(error, WR_FAILED, "a fault");
        return WR_ITEM_FAILED;
    }
    for (size_t i = 0; i < worlds->count; i++) {
        outcomes->score[i] = score_of(candidate, worlds->first + i);
        outcomes->arrival[i] = -outcomes->score[i];
    }
    return WR_ITEM_DONE;
}

TEST(each_score_comes_back_in_its_place_and_a_fault_is_passed_on)
{
    wr_evaluator evaluator = {.count = CANDIDATES, .work = work, .run = run_item};
    wr_settings settings = {.options.threads = 3};
    wr_request request = {(size_t[]){0, 2, 4}, 3, 3, 0, 0, false};
    wr_replicator replicator;
    wr_scores told;
    wr_error error;

    require(wr_replicator_init(&replicator, &settings, &evaluator));
    for (uint64_t count = 1; request.first + count < 4000; count = 2 * count + 1) {
        require(wr_replicate_batch(&replicator, request, count, &told, &error));
        assert_in_range(told.count, 1, count);
        for (size_t i = 0; i < request.alternative_count * told.count; i++) {
            size_t row = i / told.count;
            size_t cell = row * told.stride + i % told.count;
            double expected = score_of(request.alternatives[row], request.first + i % told.count);

            assert_near(told.scores[cell], expected, 0);
            assert_near(wr_arrivals_for(&replicator, &told)[cell], -expected, 0);
        }
        request.first += told.count;
    }

    request.first = FAULTY_WORLD;
    assert_false(wr_replicate_batch(&replicator, request, 1, &told, &error));
    assert_string_equal(error.message, "a fault");
    wr_replicator_free(&replicator);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_score_comes_back_in_its_place_and_a_fault_is_passed_on),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
