/* The least job that there can be: it adds up the numbers from 1, one in each step. */
#include "base/job/runner.h"
#include "tests/support.h"

typedef struct sum {
    wr_runner runner;
    uint64_t last;
    uint64_t cancel_at;
    uint64_t fail_at;

    uint64_t done;
    uint64_t total;
    uint64_t reports;
} sum;

static bool step(void *job, wr_error *error)
{
    sum *s = job;

    if (s->done + 1 == s->fail_at) {
        return wr_fail(error, WR_FAILED, "a fault");
    }
    s->total += ++s->done;
    s->runner.is_done = s->done == s->last || wr_deadline_passed(&s->runner.deadline);
    return true;
}

static bool report(void *job)
{
    sum *s = job;

    s->reports++;
    return s->done != s->cancel_at;
}

static void describe(wr_archive archive, void *job)
{
    wr_serialize_count(archive, "last", &((sum *)job)->last);
}

static void serialize(wr_archive archive, void *job)
{
    sum *s = job;

    wr_serialize_count(archive, "done", &s->done);
    wr_serialize_count(archive, "total", &s->total);
}

static const wr_job_type summing = {
    .step = step, .report = report, .describe = describe, .serialize = serialize};

static bool run_sum(sum *s, const char *checkpoint, wr_error *error)
{
    wr_runner_start(&s->runner, &summing, s, wr_now(), INFINITY);
    WR_TRY(wr_open_checkpoint(&s->runner, checkpoint, 1e6, error));
    WR_TRY(wr_restore(&s->runner, serialize, s, error));
    return wr_run_job(&s->runner, error);
}

TEST(a_cancelled_job_resumes_where_it_stopped)
{
    const char *path = scratch_path("sum.json");
    sum first = {.last = 100, .cancel_at = 40};
    sum second = {.last = 100};
    sum other = {.last = 99};
    wr_error error;

    require(run_sum(&first, path, &error));
    assert_int_equal(wr_cause_of_halt(&first.runner), WR_STOP_CANCELLED);
    assert_int_equal(first.done, 41);

    require(run_sum(&second, path, &error));
    assert_int_equal(second.total, 100 * 101 / 2);
    assert_int_equal(second.reports, 100 - 41);

    assert_false(run_sum(&other, path, &error));
    assert_contains(error.message, "checkpoint of another run");
    wr_runner_free(&first.runner);
    wr_runner_free(&second.runner);
    wr_runner_free(&other.runner);
}

TEST(a_failure_ends_the_job_and_is_given_again)
{
    sum s = {.last = 100, .fail_at = 3};
    wr_error error;
    wr_error again;

    assert_false(run_sum(&s, NULL, &error));
    s.fail_at = 0;
    assert_false(wr_take_step(&s.runner, &again));
    assert_string_equal(again.message, "a fault");
    assert_int_equal(s.done, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cancelled_job_resumes_where_it_stopped),
        cmocka_unit_test(a_failure_ends_the_job_and_is_given_again),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
