/* Shortest paths on real maps: the maze's 400 queries, beside OMPL where it is installed, and a sea
 * route round Iberia. Usage: bench_paths DATA_FOLDER */
#include "bench/ompl_rival.h"
#include "bench/support.h"
#include "maps/paths/navigator.h"

#include <string.h>
#include <sys/resource.h>

enum {
    QUERIES = 400,
    RIVAL_EVERY = 5, /* it is too slow to try them all */
};

typedef struct query {
    wr_point from;
    wr_point to;
    double length;
} query;

static wr_scenario *load(const char *start, const char *goal, const char *role, const char *folder,
                         const char *file)
{

    char text[512];
    char layer[1024];

    wr_format(layer, sizeof layer, "%s=%s/%s", role, folder, file);
    wr_format(text, sizeof text,
              "{\"features\": [{\"properties\": {\"role\": \"start\", \"speed\": 8%s, \"type\": "
              "\"Point\"}}, "
              "{\"properties\": {\"role\": \"goal\"}, \"geometry\": {\"coordinates\": %s, "
              "\"type\": \"Point\"}}]}",
              start, goal);
    return parse_scenario(text, layer);
}

static void round_iberia(const char *folder)
{
    double began = wr_now();
    wr_scenario *scenario = load("}, \"geometry\": {\"coordinates\": [-3, 44.5]", "[3, 41]",
                                 "obstacle", folder, "land.geojson");
    wr_result *result = NULL;
    struct rusage usage;

    if (wr_plan(scenario, NULL, &result, NULL) == WR_OK && getrusage(RUSAGE_SELF, &usage) == 0) {
        printf("\nA sea route of %.0f km round Iberia, against all the land in the world, takes "
               "%.2f s and %ld MB.\n",
               wr_result_summary(result)->best->length_m / 1000, wr_now() - began,
               usage.ru_maxrss / 1000);
    }
    wr_result_free(result);
    wr_scenario_free(scenario);
}

static bool read_queries(const char *folder, query *queries)
{
    char path[1024];
    wr_text text = {0};
    wr_error error;

    wr_format(path, sizeof path, "%s/maze-queries.csv", folder);
    char *cursor = wr_read_file(path, &text, &error) ? strchr(text.items, '\n') : NULL;
    for (size_t i = 0; cursor && i < QUERIES; i++) {
        double *fields[] = {&queries[i].from.x, &queries[i].from.y, &queries[i].to.x,
                            &queries[i].to.y, &queries[i].length};

        for (size_t j = 0; j < WR_COUNT(fields) && *cursor != '\0'; j++) {
            *fields[j] = strtod(cursor + 1, &cursor);
        }
    }
    free(text.items);
    return cursor != NULL;
}

#ifdef WITH_OMPL
static bool is_free(void *navigator, wr_point point)
{
    return wr_is_free(navigator, point);
}

static bool is_in_sight(void *navigator, wr_point from, wr_point to)
{
    return wr_is_in_sight(navigator, from, to, 1e-9);
}

static void run_rival(wr_navigator *navigator, const query *queries)
{
    wr_box box = navigator->map->mesh.tree->box;
    rival_map map = {box.low, box.high, is_free, is_in_sight, navigator};
    double seconds[QUERIES / RIVAL_EVERY];
    double excess[QUERIES / RIVAL_EVERY];
    int failures = 0;

    for (size_t i = 0; i < WR_COUNT(seconds); i++) {
        const query *q = &queries[i * RIVAL_EVERY];
        double began = wr_now();

        excess[i] = rival_path_length(&map, q->from, q->to, 1) / q->length - 1;
        seconds[i] = wr_now() - began;
        failures += isinf(excess[i]) != 0;
    }
    printf("| OMPL's RRT-Connect, on %zu of them | %.1f ms | %.0f%% longer at the median; %d "
           "unsolved in a second |\n",
           WR_COUNT(seconds), 1000 * median_of(seconds, WR_COUNT(seconds)),
           100 * median_of(excess, WR_COUNT(excess)), failures);
}
#endif

int main(int argc, char **argv)
{
    static query queries[QUERIES];
    double seconds[QUERIES];
    wr_map *map = NULL;
    wr_navigator *navigator = NULL;
    double furthest = 0;

    if (argc != 2 || !read_queries(argv[1], queries)) {
        (void)fprintf(stderr, "usage: bench_paths DATA_FOLDER\n");
        return 2;
    }
    round_iberia(argv[1]);

    wr_scenario *scenario = load(", \"frame\": \"plane\"}, \"geometry\": {\"coordinates\": [0, 0]",
                                 "[1, 1]", "area", argv[1], "maze.geojson");
    double began = wr_now();
    if (wr_map_create(scenario, 0, &map, NULL) != WR_OK ||
        wr_navigator_create(map, &navigator, NULL) != WR_OK) {
        return 1;
    }
    printf("The maze is prepared in %.0f ms. On its %d queries:\n", 1000 * (wr_now() - began),
           QUERIES);

    for (size_t i = 0; i < QUERIES; i++) {
        const wr_path *path = NULL;

        began = wr_now();
        wr_shortest_path(navigator, queries[i].from, queries[i].to, &path, NULL);
        seconds[i] = wr_now() - began;
        furthest = wr_max(furthest, path ? fabs(path->length_m - queries[i].length) : INFINITY);
    }

    begin_table("planner | median time | length");
    printf("| Wayrank | %.2f ms | the published one, within %.1g m |\n",
           1000 * median_of(seconds, QUERIES), furthest);
#ifdef WITH_OMPL
    run_rival(navigator, queries);
#endif

    wr_navigator_free(navigator);
    wr_map_free(map);
    wr_scenario_free(scenario);
    return 0;
}
