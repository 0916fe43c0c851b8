/* What the benchmarks share. Each prints its tables as docs/reference/benchmarks.md holds them. */
#pragma once

#include "base/file.h"
#include "base/job/clock.h"
#include "maps/scenario/scenario.h"
#include "wayrank/wayrank.h"

#include <stdio.h>

/* Two features of a scenario's text: 10 km east at 20 m/s. */
#define PLANE_TRIP                                                                                 \
    "{\"properties\": {\"role\": \"start\", \"frame\": \"plane\", \"speed\": 20, \"time_cost\": "  \
    "0.02}, \"geometry\": {\"type\": \"Point\", \"coordinates\": [0, 0]}}, {\"properties\": "      \
    "{\"role\": \"goal\"}, \"geometry\": {\"type\": \"Point\", \"coordinates\": [10000, 0]}}"

/* These end the program with a message if anything fails. The caller owns what they return. */
_Noreturn void give_up(const char *complaint);
#define require(condition, complaint) ((condition) ? (void)0 : give_up(complaint))

wr_scenario *load_scenario(const char *path);
wr_scenario *parse_scenario(const char *text, const char *layer); /* which may be NULL */
wr_result *run_job(const wr_scenario *scenario, const wr_plan_options *options);

typedef struct expense {
    double seconds; /* from its start to its exit */
    double megabytes;
} expense;

/* Of a program, whose output is thrown away. The words end in NULL. */
expense run_command(const char *const *words);

/* It sorts the values. */
double median_of(double *values, size_t count);

/* `columns` has bars between them. */
void begin_table(const char *columns);

/* To three digits, with commas between the thousands. */
typedef struct figure {
    char text[32];
} figure;

figure rounded(double value);
