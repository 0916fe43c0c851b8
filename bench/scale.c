/* How the whole command's time and memory grow with each thing that can be large.
 * Usage: bench_scale WAYRANK SCRATCH_FILE */
#include "bench/support.h"

#include <gsl/gsl_randist.h>

enum {
    SIZES = 3
};

typedef struct route {
    FILE *file;
    gsl_rng *random;
} route;

#define WRITE(d, ...) (void)fprintf((d)->file, __VA_ARGS__)

static void add_routes(route *d, int count)
{
    for (int i = 0; i < count; i++) {
        double y = 4000.0 * (i - count / 2.0) / count;

        WRITE(d,
              ",{\"properties\": {\"role\": \"route\"}, \"geometry\": {\"type\": \"LineString\", "
              "\"coordinates\": [[0, 0], [3300, %g], [6700, %g], [10000, 0]]}}",
              y, 0.8 * y);
    }
}

static void add_discs(route *d, int count, double radius, double rate)
{
    for (int i = 0; i < count; i++) {
        double x = gsl_ran_flat(d->random, 500, 9500);

        WRITE(d,
              ",{\"properties\": {\"role\": \"hazard\", \"radius\": \"uniform(%g, %g)\", "
              "\"position_sd\": %g, \"exists\": 0.7, \"rate\": %g}, \"geometry\": {\"type\": "
              "\"Point\", \"coordinates\": [%g, %g]}}",
              0.7 * radius, radius, radius / 2, rate, x, gsl_ran_flat(d->random, -3000, 3000));
    }
}

/* With bays at two scales, and a ragged edge. */
static void add_island(route *d, wr_point centre, double radius, int corners)
{
    WRITE(d, ",{\"properties\": {\"role\": \"obstacle\"}, \"geometry\": {\"type\": \"Polygon\", "
             "\"coordinates\": [[");
    for (int i = 0; i <= corners; i++) {
        double angle = 2 * M_PI * (i % corners) / corners;
        double raggedness = i % corners > 0 ? gsl_ran_flat(d->random, 0, 3.0 / corners) : 0;
        double reach = radius * (1 + 0.2 * sin(7 * angle) + 0.05 * sin(61 * angle) + raggedness);

        WRITE(d, "%s[%.4f, %.4f]", i > 0 ? "," : "", centre.x + reach * cos(angle),
              centre.y + reach * sin(angle));
    }
    WRITE(d, "]]}}");
}

static void scattered_hazards(route *d, int count)
{
    add_routes(d, 4);
    add_discs(d, count, 3000 / sqrt(count), 0.002);
}

static void overlapping_hazards(route *d, int count)
{
    add_routes(d, 4);
    add_discs(d, count, 500, 0.1 / count);
}

static void coast(route *d, int vertices)
{
    add_island(d, (wr_point){5000, 300}, 2500, vertices);
    add_discs(d, 10, 1000, 0.002);
}

static void town(route *d, int vertices)
{
    int side = (int)round(sqrt(vertices / 8.0));
    double plot = 9000.0 / side;

    for (int row = 0; row < side; row++) {
        for (int column = 0; column < side; column++) {
            double x = 500 + plot * (column + gsl_ran_flat(d->random, 0.4, 0.6));

            add_island(d, (wr_point){x, plot * (row + gsl_ran_flat(d->random, 0.4, 0.6)) - 4500},
                       0.22 * plot, 8);
        }
    }
    add_discs(d, 10, 1000, 0.002);
}

static void candidates(route *d, int count)
{
    add_routes(d, count);
    add_discs(d, 20, 700, 0.002);
}

static void few_candidates(route *d, int count)
{
    (void)count;
    candidates(d, 16);
}

static const struct {
    const char *name;
    void (*write)(route *d, int count);
    int least;
    const char *command;
    const char *option; /* NULL if the size is the number of trials */
} series[] = {
    {"scattered hazards", scattered_hazards, 100, "plan", "--seed=1"},
    {"scattered hazards", scattered_hazards, 100, "simulate", "--trials=10000"},
    {"overlapping hazards", overlapping_hazards, 100, "plan", "--seed=1"},
    {"overlapping hazards", overlapping_hazards, 100, "simulate", "--trials=10000"},
    {"vertices of one coast", coast, 10000, "plan", "--seed=1"},
    {"the same, with 10 m of clearance", coast, 10000, "plan", "--set=start.clearance=10"},
    {"vertices of a town", town, 10000, "plan", "--seed=1"},
    {"the same, with 1 m of clearance", town, 10000, "plan", "--set=start.clearance=1"},
    {"candidates", candidates, 10, "plan", "--drawn-only"},
    {"candidates", candidates, 10, "simulate", "--trials=50000"},
    {"trials a route", few_candidates, 100000, "simulate", NULL},
};

static expense measure(const char *wayrank, const char *path, size_t index, int size)
{
    route d = {fopen(path, "w"), gsl_rng_alloc(gsl_rng_mt19937)};
    char trials[32];

    require(d.file != NULL, "the scratch file cannot be written");
    WRITE(&d, "{\"features\": [" PLANE_TRIP);
    series[index].write(&d, size);
    WRITE(&d, "]}");
    require(fclose(d.file) == 0, "the scratch file cannot be written");
    gsl_rng_free(d.random);

    wr_format(trials, sizeof trials, "--trials=%d", size);
    return run_command((const char *[]){wayrank, series[index].command, path, "--threads=1",
                                        series[index].option ? series[index].option : trials,
                                        NULL});
}

int main(int argc, char **argv)
{
    require(argc == 3, "usage: bench_scale WAYRANK SCRATCH_FILE");
    begin_table("what grows | command | from | seconds | MB | steepest tenfold: time | memory");
    for (size_t i = 0; i < WR_COUNT(series); i++) {
        expense e[SIZES];

        for (int k = 0, size = series[i].least; k < SIZES; k++, size *= 10) {
            e[k] = measure(argv[1], argv[2], i, size);
        }
        printf("| %s | `%s` | %s | %.2f, %.2f, %.2f | %.0f, %.0f, %.0f | %.1f | %.1f |\n",
               series[i].name, series[i].command,
               series[i].least < 100 ? "10" : rounded(series[i].least).text, e[0].seconds,
               e[1].seconds, e[2].seconds, e[0].megabytes, e[1].megabytes, e[2].megabytes,
               wr_max(e[1].seconds / e[0].seconds, e[2].seconds / e[1].seconds),
               wr_max(e[1].megabytes / e[0].megabytes, e[2].megabytes / e[1].megabytes));
    }
    return remove(argv[2]);
}
