/* Fires that spread from the public perimeters. */
#include "maps/scenario/fire/fire.h"
#include "tests/support.h"

/* A walk past the east side of the Palisades perimeter, which ends at about 118.50 W. */
#define WALK                                                                                       \
    START("'speed':'5 km/h'", "[-118.47,34.04]")                                                   \
    GOAL("[-118.47,34.13]") ROUTE("straight", "[[-118.47,34.04],[-118.47,34.13]]")

static const wr_scenario *with_wind_toward(int heading)
{
    const char *layers[] = {text_of("fire=%s", data_path("fires.geojson"))};
    const char *settings[] = {"fire.spread=10 m/min", "fire.wind_speed=8",
                              text_of("fire.wind_heading=%d", heading)};
    const char *text = collection(WALK);
    wr_load_options options = wr_default_load_options();
    wr_scenario *scenario = NULL;

    options.layers = layers;
    options.layer_count = 1;
    options.settings = settings;
    options.setting_count = WR_COUNT(settings);
    require(wr_scenario_parse("walk", text, strlen(text), &options, &scenario, NULL) == WR_OK);
    return keep(scenario, (void (*)(void *))wr_scenario_free);
}

TEST(it_reaches_a_route_downwind_and_not_one_upwind)
{
    assert_near(route_named(simulate(with_wind_toward(90), 8), "straight")->arrival, 0, 1e-6);
    assert_near(route_named(simulate(with_wind_toward(270), 8), "straight")->arrival, 1, 0);
}

TEST(every_cell_inside_the_perimeter_is_lit)
{
    const wr_scenario *scenario = with_wind_toward(90);
    size_t inside = 0;

    for (const wr_hazard *h = scenario->hazards; h < scenario->hazards + scenario->hazard_count;
         h++) {
        for (size_t cell = 0, seed = 0; h->fire && cell < wr_cell_count(&h->fire->grid); cell++) {
            bool is_lit = seed < h->fire->seeds.count && h->fire->seeds.items[seed] == cell;
            bool is_inside = wr_shape_encloses(
                &h->feature->shape,
                wr_grid_place(&h->fire->grid, wr_middle_of_cell(&h->fire->grid, cell)));

            require(is_lit || !is_inside);
            seed += is_lit;
            inside += is_inside;
        }
    }
    require(inside > 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_reaches_a_route_downwind_and_not_one_upwind),
        cmocka_unit_test(every_cell_inside_the_perimeter_is_lit),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
