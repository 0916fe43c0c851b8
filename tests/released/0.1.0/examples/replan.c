/* A vehicle's loop: report where it is and what it has seen, and get a new route within 10 ms.
 * Run it on corridors.geojson. The vehicle and its lookout are pretended. */
#include <wayrank/wayrank.h>

#include <stdio.h>

#define STEP_S 60.0

/* Moves the fix along the route, and returns false once it is at the end. */
static bool drive(const wr_route *route, wr_fix *fix)
{
    fix->time_s += STEP_S;
    for (size_t i = 1; i < route->waypoint_count; i++) {
        const wr_point *leg = &route->waypoints[i - 1];
        double share =
            (fix->time_s - route->times_s[i - 1]) / (route->times_s[i] - route->times_s[i - 1]);

        if (share < 1) {
            fix->place = (wr_point){leg[0].x + share * (leg[1].x - leg[0].x),
                                    leg[0].y + share * (leg[1].y - leg[0].y)};
            return true;
        }
    }
    return false;
}

/* Two minutes in, word comes that the short way is open. */
static wr_status take_news(wr_replanner *replanner, double time_s, wr_error *error)
{
    wr_observation news = wr_default_observation();

    news.name = "rockfall";
    news.time_s = time_s;
    news.exists = false;
    return time_s == 2 * STEP_S ? wr_replanner_observe(replanner, &news, error) : WR_OK;
}

int main(int argc, char **argv)
{
    wr_plan_options options = wr_default_plan_options();
    wr_fix fix = wr_default_fix();
    wr_scenario *scenario = NULL;
    wr_replanner *replanner = NULL;
    wr_result *result = NULL;
    wr_error error = {WR_BAD_INPUT, "give one scenario file"};
    bool ok = argc == 2 && wr_scenario_load(argv[1], NULL, &scenario, &error) == WR_OK &&
              wr_replanner_create(scenario, NULL, &replanner, &result, &error) == WR_OK;

    options.budget_s = 0.01;
    fix.time_s = 0;
    while (ok && drive(wr_result_summary(result)->best, &fix)) {
        wr_result_free(result);
        result = NULL;
        ok = take_news(replanner, fix.time_s, &error) == WR_OK &&
             wr_replanner_move(replanner, &fix, &error) == WR_OK &&
             wr_replan(replanner, &options, &result, &error) == WR_OK;
        if (ok) {
            const wr_route *best = wr_result_summary(result)->best;

            printf("%4.0f s at [%5.0f, %4.0f]: \"%s\", %.0f m to go\n", fix.time_s, fix.place.x,
                   fix.place.y, best->name, best->length_m);
        }
    }
    (void)fprintf(ok ? stdout : stderr, "%s\n", ok ? "arrived" : error.message);

    wr_result_free(result);
    wr_replanner_free(replanner);
    wr_scenario_free(scenario);
    return ok ? 0 : (int)error.status;
}
