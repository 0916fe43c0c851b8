/* The ray test against gdal_viewshed, in the Vinschgau. */
#include "maps/scenario/scenario.h"
#include "tests/support.h"

#include <stdlib.h>

static const wr_scenario *in_the_valley(const char *features)
{
    return load_with(write_scratch("trip.geojson", collection(features)),
                     text_of("terrain=%s", data_path("vinschgau.tif")), NULL);
}

#define TRIP(properties) START("'speed':30," properties, "[10.56,46.67]") GOAL("[10.98,46.64]")

/* For each cell, a line of its easting, its northing, and the least height at which it is seen. */
static char *viewshed_from(wr_point place)
{
    const char *shed = scratch_path("shed.tif");
    const char *text = scratch_path("shed.xyz");

    require(EXECUTE("gdal_viewshed", "-q", "-om", "GROUND", "-cc", "0.85714", "-oz", "30", "-ox",
                    text_of("%.3f", place.x), "-oy", text_of("%.3f", place.y),
                    data_path("vinschgau.tif"), shed)
                .status == 0);
    require(EXECUTE("gdal_translate", "-q", "-of", "XYZ", shed, text).status == 0);
    return (char *)read_whole(text);
}

/* gdal_viewshed carries its horizon outward by interpolation (Wang's method), which blurs it, so
 * the two cannot agree on every cell. */
TEST(what_is_in_sight_agrees_with_gdal_viewshed)
{
    static const size_t observers[][2] = {{60, 90}, {126, 97}, {180, 110}, {100, 50}, {150, 140}};
    const wr_terrain *terrain = in_the_valley(TRIP("'altitude':4000"))->terrain;
    const wr_raster *raster = terrain->raster;

    for (size_t i = 0; i < WR_COUNT(observers); i++) {
        wr_eye eye = {{(double)observers[i][0] + 0.5, (double)observers[i][1] + 0.5}, 0};
        char *cursor =
            viewshed_from((wr_point){598250 + 250 * eye.cell.x, 5193000 - 250 * eye.cell.y});
        double cells = 0;
        double agreed = 0;
        double seen = 0;

        eye.height = wr_ground_at(terrain, eye.cell) + 30;
        for (size_t row = 0; row < raster->rows; row++) {
            for (size_t column = 0; column < raster->columns; column++) {
                wr_point cell = {(double)column + 0.5, (double)row + 0.5};
                double ground = wr_ground_at(terrain, cell);
                double least = 0;

                for (int field = 0; field < 3; field++) {
                    least = strtod(cursor, &cursor);
                }
                for (int height = 10; ground > 0 && height <= 1000; height *= 10) {
                    bool is_seen =
                        wr_has_line_of_sight(terrain, eye, (wr_eye){cell, ground + height});

                    cells++;
                    seen += is_seen;
                    agreed += is_seen == (height >= least);
                }
            }
        }
        print_message("%.1f%% in sight, %.2f%% agree\n", 100 * seen / cells, 100 * agreed / cells);
        assert_true(agreed >= 0.97 * cells && cells - agreed <= 0.15 * seen);
    }
}

TEST(a_low_flight_keeps_to_the_valley)
{
    const wr_scenario *scenario = in_the_valley(TRIP("'altitude':1400"));
    const wr_route *route = shortest_route(scenario);

    assert_true(route->waypoint_count > 2);
    for (size_t leg = 1; leg < route->waypoint_count; leg++) {
        for (int i = 0; i < 200; i++) {
            wr_point cell =
                wr_raster_cell(scenario->terrain->raster, &scenario->frame,
                               wr_frame_between(&scenario->frame, route->waypoints[leg - 1],
                                                route->waypoints[leg], i / 200.0));
            float lowest = INFINITY;

            /* It may touch a high cell's edge. */
            for (int corner = 0; corner < 4; corner++) {
                size_t column = (size_t)(cell.x + (corner % 2 ? 0.01 : -0.01));
                size_t row = (size_t)(cell.y + (corner < 2 ? 0.01 : -0.01));

                lowest = fminf(lowest, scenario->terrain->raster->values[row * 252 + column]);
            }
            assert_true(lowest <= 1400 && wr_ground_at(scenario->terrain, cell) <= 1400.1);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_is_in_sight_agrees_with_gdal_viewshed),
        cmocka_unit_test(a_low_flight_keeps_to_the_valley),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
