/* The public forecast of Hurricane Sandy, as a new user would first give it. */
#include "tests/support.h"

#define PLAN                                                                                       \
    "plan", CASE("faults/sandy/trip.geojson"), "--work", "100000", "--layer",                      \
        text_of("track=%s", data_path("sandy.geojson"))
#define SIZED "--set", "track.radius=200nmi", "--set", "track.rate=0.02/h"

TEST(a_storm_with_no_size_or_rate_says_what_to_type)
{
    const char *out = wayrank(PLAN).out;

    assert_contains(out, "has no effect");
    assert_contains(out, "--set track.radius=");
    assert_contains(out, "--set track.rate=");
}

TEST(risk_after_the_forecast_ends_is_a_warning)
{
    assert_contains(wayrank(PLAN, SIZED, "--set", "start.departures=240h").out,
                    "after its track's last time");
    assert_int_equal(wayrank(PLAN, SIZED, "--strict").status, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_storm_with_no_size_or_rate_says_what_to_type),
        cmocka_unit_test(risk_after_the_forecast_ends_is_a_warning),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
