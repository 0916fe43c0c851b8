/* Input past a limit is refused by the command under a cap on memory and processor time. */
#include "maps/geometry/edge_index.h"
#include "maps/scenario/scenario.h"
#include "tests/support.h"

#include <unistd.h>

/* AddressSanitizer reserves terabytes of addresses, so it cannot run under a cap on them. */
#ifdef __SANITIZE_ADDRESS__
#define CAPS "ulimit -t 60"
#else
#define CAPS "ulimit -t 20; ulimit -v 300000"
#endif

static void check_refused(const char *script, const char *path, const char *cause)
{
    outcome run = EXECUTE("sh", "-c", text_of(CAPS "; %s", script), WAYRANK_COMMAND, path);

    assert_contains(run.err, cause);
    assert_int_equal(run.status, 2);
    assert_string_equal(run.out, "");
}

static const char *repeated(const char *piece, size_t count)
{
    size_t length = strlen(piece);
    char *text = keep(calloc(length * count + 1, 1), free);

    for (size_t i = 0; i < length * count; i++) {
        text[i] = (char)(i < length ? piece[i] : text[i - length]);
    }
    return text;
}

static void check_scenario_refused(const char *text, const char *cause)
{
    check_refused("\"$0\" check \"$1\"", write_scratch("large.geojson", text), cause);
}

TEST(endless_and_huge_inputs_are_refused)
{
    const char *sparse = write_scratch("sparse.geojson", "{");

    require(truncate(sparse, (off_t)1 << 36) == 0);
    check_refused("\"$0\" check \"$1\"", sparse, "limit of 512 MiB");
    check_refused("\"$0\" check \"$1\"", "/dev/zero", "zero bytes");
    check_refused("\"$0\" select --table \"$1\"", "/dev/zero", "zero bytes");
#ifndef __SANITIZE_ADDRESS__
    check_refused("yes 1,2 | \"$0\" select --table \"$1\"", "/dev/stdin", "limit of 512 MiB");
#endif
}

TEST(json_is_measured_before_it_is_parsed)
{
    check_scenario_refused(repeated("[", 1000000), "deeper than the limit of 100");
    check_scenario_refused(text_of("{\"features\":[%s{}]}", repeated("{},", 1000000)),
                           "limit of 1000000 features");
    check_scenario_refused(text_of("[%s[0]]", repeated("[0],", 10000000)),
                           "limit of 10000000 positions");
    check_scenario_refused(text_of("[\"%s\"]", repeated("[", (size_t)17 << 20)), "limit of 16 MiB");
}

/* The positions of a star whose n edges each cross nearly all of the others. */
static const char *star(int count)
{
    wr_text ring = {0};

    for (int i = 0; i <= count; i++) {
        double angle = 2 * M_PI * (i * (count / 2) % count) / count;

        wr_text_append(&ring, "%s[%.3f,%.3f]", i > 0 ? "," : "", 1e6 * cos(angle),
                       1e6 * sin(angle));
    }
    return keep(ring.items, free);
}

TEST(counts_within_a_scenario_are_limited)
{
    check_scenario_refused(collection(text_of(PLANE_TRIP BLOCK("star", "[[%s]]"), star(20001))),
                           "\"star\" (feature 3): too tangled");
    assert_contains(
        failure_of(text_of(PLANE_TRIP FEATURE("'role':'hazard','radius':1", "LineString", "[%s]"),
                           star(1001)),
                   WR_BAD_INPUT),
        "too tangled");
    check_scenario_refused(
        collection(text_of(PLANE_TRIP ROUTE("r", "[%s[10000,0]]"), repeated("[0,0],", 100000))),
        "limit for a route or a track is 100000");
    check_scenario_refused(collection(text_of(PLANE_TRIP DISC("'radius':'choice(%s1)'", "[0,0]"),
                                              repeated("1, ", 100000))),
                           "lists 100001 values");
    assert_contains(
        failure_of(text_of(PLANE_TRIP FEATURE("'role':'post'", "Point", "[0,0]")
                               FEATURE("'role':'rule','for':'post','when':'start','then':'%s'",
                                       "Point", "[0,0]"),
                           repeated("wake,", 101)),
                   WR_BAD_INPUT),
        "at most 100 actions");
}

TEST(a_table_is_measured_before_it_is_stored)
{
    const char *script = "\"$0\" select --table \"$1\"";
    const char *ragged = text_of("%s1\n%s", repeated("1,", 100000), repeated("1,2\n", 100000));

    check_refused(script, write_scratch("ragged.csv", ragged), "limit of 30000000 cells");
    check_refused(script,
                  write_scratch("wide.csv", text_of("a,b\n1,2\n%s1\n", repeated("1,", 1000000))),
                  "limit of 1000000 columns");
}

/* Each edge of the star polygon {n/k} crosses 2 (k - 1) others. */
TEST(the_index_of_edges_counts_crossings_and_finds_the_inside)
{
    enum {
        CORNERS = 101,
        STEP = 7
    };
    wr_point points[CORNERS + 1];
    wr_shape shape = {&(wr_part){WR_PART_SHELL, points, CORNERS + 1}, 1};
    wr_arena arena = {0};
    wr_edge_index index;

    for (int i = 0; i <= CORNERS; i++) {
        double angle = 2 * M_PI * (i * STEP % CORNERS) / CORNERS;

        points[i] = (wr_point){cos(angle), sin(angle)};
    }
    require(wr_index_edges(&shape, &arena, &index));
    assert_int_equal(wr_count_crossings(&index, SIZE_MAX), CORNERS * (STEP - 1));

    seed_random(1);
    for (int i = 0; i < 2000; i++) {
        wr_point p = wr_scale(points[whole(0, CORNERS)], uniform(0.96, 1.01));

        p.x += uniform(-0.03, 0.03);
        assert_int_equal(wr_rings_enclose(&index, p), wr_shape_encloses(&shape, p));
    }
    wr_arena_free(&arena);
}

TEST(a_hundred_thousand_features_are_well_within_the_limits)
{
    wr_text features = {0};

    for (int i = 0; i < 100000; i++) {
        wr_text_append(
            &features,
            FEATURE("'role':'track','name':%d,'time':%d,'radius':9,'rate':1", "Point", "[%d,0]"),
            i % 50000, i, i);
    }

    const wr_scenario *scenario =
        scenario_of(text_of(PLANE_TRIP "%s", (char *)keep(features.items, free)));
    assert_int_equal(scenario->hazard_count, 50000);
    assert_near(wr_hazard_place(&scenario->frame, &scenario->hazards[0], (wr_point){0, 0},
                                (wr_point){0, 0}, 50000)
                    .x,
                50000, 1e-6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(endless_and_huge_inputs_are_refused),
        cmocka_unit_test(json_is_measured_before_it_is_parsed),
        cmocka_unit_test(counts_within_a_scenario_are_limited),
        cmocka_unit_test(a_table_is_measured_before_it_is_stored),
        cmocka_unit_test(the_index_of_edges_counts_crossings_and_finds_the_inside),
        cmocka_unit_test(a_hundred_thousand_features_are_well_within_the_limits),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
