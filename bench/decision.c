/* The time to choose among a scenario's drawn routes as well as Lee and Fishwick's method does:
 * time slices, drawn losses and iterative elimination. Usage: bench_decision SCENARIO... */
#include "bench/time_slices.h"
#include "stats/selection/procedures/procedures.h"

#define INDIFFERENCE 0.5

enum {
    TRUTH_TRIALS = 2000000,
    RIVAL_REPEATS = 400,
    REPEATS = 4000,
    TURNS = 100,
    BATCH = 20,
    MOST_WORK = 1000000,
};

/* Sums over the repeats. */
typedef struct record {
    double repeats;
    double good;
    double shortfall;
    double trials;
    double seconds;
} record;

static void find_shortfalls(const wr_scenario *scenario, double *shortfalls)
{
    wr_plan_options options = wr_default_plan_options();

    options.job = WR_JOB_SIMULATE;
    options.trials = TRUTH_TRIALS;
    options.seed = 0;

    wr_result *result = run_job(scenario, &options);
    double best = -INFINITY;

    for (size_t i = 0; i < scenario->route_count; i++) {
        best = wr_max(best, wr_result_route(result, i)->mean);
    }
    for (size_t i = 0; i < scenario->route_count; i++) {
        shortfalls[i] = best - wr_result_route(result, i)->mean;
    }
    wr_result_free(result);
}

static void add(record *r, double shortfall, uint64_t trials, double seconds)
{
    r->repeats++;
    r->good += shortfall < INDIFFERENCE;
    r->shortfall += shortfall;
    r->trials += (double)trials;
    r->seconds += seconds;
}

static void choose_as_the_paper(slicer *rival, size_t count, uint64_t seed,
                                const double *shortfalls, record *r)
{
    static wr_alternative alternatives[WR_MOST_DRAWN_ROUTES];
    static double scores[WR_MOST_DRAWN_ROUTES * BATCH];
    wr_selection_settings settings = {
        .confidence = 0.95, .indifference = INDIFFERENCE, .first_stage = BATCH};
    wr_selection selection;
    double began = wr_now();

    for (size_t i = 0; i < count; i++) {
        alternatives[i] =
            (wr_alternative){.lowest = -INFINITY, .highest = INFINITY, .work = 1, .twin = i};
    }
    require(wr_selection_start(&selection, &wr_iterative, &settings, alternatives, count),
            "out of memory");
    while (!selection.is_finished) {
        const wr_request *request = wr_selection_ask(&selection);

        for (size_t world = 0; world < BATCH; world++) {
            enter_world(rival, seed, request->first + world);
            for (size_t i = 0; i < request->alternative_count; i++) {
                scores[i * BATCH + world] = run_in_slices(rival, request->alternatives[i]);
            }
        }
        wr_selection_tell(&selection, &(wr_scores){scores, BATCH, BATCH});
    }
    add(r, shortfalls[selection.best], selection.work, wr_now() - began);
    wr_selection_free(&selection);
}

/* One of our ways to choose. */
typedef struct contender {
    const char *name;
    const char *method;
    bool quasi_random;
    char work[32]; /* empty for no limit */
    record all;
} contender;

/* The whole of wr_plan is timed, from preparing the routes to freeing the result. */
static void choose_by_plan(const wr_scenario *scenario, contender *c, uint64_t first_seed,
                           uint64_t repeats, const double *shortfalls)
{
    wr_plan_options options = wr_default_plan_options();

    options.drawn_only = true;
    options.indifference = INDIFFERENCE;
    options.threads = 1;
    options.work = c->work[0] ? c->work : NULL;
    options.quasi_random = c->quasi_random;
    options.method = c->method;
    for (options.seed = first_seed; options.seed < first_seed + repeats; options.seed++) {
        double began = wr_now();
        wr_result *result = run_job(scenario, &options);
        size_t chosen = (size_t)(wr_result_summary(result)->best - wr_result_route(result, 0));
        uint64_t trials = wr_result_summary(result)->trials;

        wr_result_free(result);
        add(&c->all, shortfalls[chosen], trials, wr_now() - began);
    }
}

static bool is_as_good(const record *r, const record *rival)
{
    return r->good / r->repeats >= rival->good / rival->repeats &&
           r->shortfall / r->repeats <= rival->shortfall / rival->repeats;
}

/* Raises the work until the choices are as good as the rival's. */
static void match(const wr_scenario *scenario, contender *c, const double *shortfalls,
                  const record *rival)
{
    for (uint64_t work = 256; c->all.repeats == 0 || !is_as_good(&c->all, rival);
         work += work / 10) {
        require(work < MOST_WORK, "no amount of work chooses as well as the paper's method");
        wr_format(c->work, sizeof c->work, "%llu", (unsigned long long)work);
        c->all = (record){0};
        choose_by_plan(scenario, c, 1, REPEATS, shortfalls);
    }
    c->all = (record){0};
}

static void print_row(const char *file, const char *method, const record *r, const record *rival)
{
    double seconds = r->seconds / r->repeats;

    printf("| `%s` | %s | %.1f%% | %.3f | %s | %s ms | %s |\n", wr_file_name(file), method,
           100 * r->good / r->repeats, r->shortfall / r->repeats,
           rounded(r->trials / r->repeats).text, rounded(1e3 * seconds).text,
           r == rival ? "1" : rounded(rival->seconds / rival->repeats / seconds).text);
}

static void measure(const char *file)
{
    static double shortfalls[WR_MOST_DRAWN_ROUTES];
    contender contenders[] = {
        {.name = "`halving`, as good", .method = "halving"},
        {.name = "the same, quasi-random", .method = "halving", .quasi_random = true},
        {.name = "`race`, to its guarantee", .method = "race"},
    };
    wr_scenario *scenario = load_scenario(file);
    slicer *rival = open_slicer(scenario);
    record paper = {0};
    record timed = {0};

    find_shortfalls(scenario, shortfalls);
    for (uint64_t seed = 1; seed <= RIVAL_REPEATS; seed++) {
        choose_as_the_paper(rival, scenario->route_count, seed, shortfalls, &paper);
    }
    match(scenario, &contenders[0], shortfalls, &paper);
    match(scenario, &contenders[1], shortfalls, &paper);

    /* All are timed in turns, so that a slow spell of the machine falls on each alike. */
    for (uint64_t turn = 0; turn < TURNS; turn++) {
        choose_as_the_paper(rival, scenario->route_count, 1 + turn, shortfalls, &timed);
        for (contender *c = contenders; c < contenders + WR_COUNT(contenders); c++) {
            choose_by_plan(scenario, c, 1 + turn * REPEATS / TURNS, REPEATS / TURNS, shortfalls);
        }
    }
    paper.seconds = paper.trials * timed.seconds / timed.trials;

    print_row(file, "the paper's", &paper, &paper);
    for (contender *c = contenders; c < contenders + WR_COUNT(contenders); c++) {
        print_row(file, c->name, &c->all, &paper);
    }
    close_slicer(rival);
    wr_scenario_free(scenario);
}

int main(int argc, char **argv)
{
    begin_table("field | method | good choices | mean shortfall | trials | time | ratio");
    for (int i = 1; i < argc; i++) {
        measure(argv[i]);
    }
    return 0;
}
