/* A warm replan within 10 ms, beside a plan from nothing with the same time and with much more.
 *
 * The vehicle is put a third of the way along its first route, and told the true form of every
 * hazard within a third of the trip. All three then plan for the same belief, and their routes are
 * scored by it afresh. */
#include "bench/support.h"
#include "planner/execute/truth.h"
#include "planner/replan/replan_context.h"

#define DEADLINE_S 0.01

enum {
    WORLDS = 40,
    SCORING_BLOCKS = 512,
    KINDS = 4,
};

static double score_of(const wr_planner *planner, size_t candidate)
{
    const wr_course *course = planner->candidates.list.items[candidate].course;
    wr_request request = {&(size_t){0}, 1, 0, WR_BLOCK, course->work, false};
    wr_route_evaluator routes;
    wr_replicator replicator;
    wr_error error;
    wr_tally scores = {0};

    require(wr_route_evaluator_init(&routes, &planner->settings, &course, 1), "out of memory");
    require(wr_replicator_init(&replicator, &planner->settings, &routes.evaluator),
            "out of memory");
    wr_replicator_reseed(&replicator, 99);
    for (; request.first < (uint64_t)SCORING_BLOCKS * WR_BLOCK; request.first += WR_BLOCK) {
        wr_scores told;

        require(wr_replicate(&replicator, &request, WR_BLOCK, &wr_no_deadline, &told, &error),
                error.message);
        wr_tally_add(&scores, told.scores, NULL, WR_BLOCK);
    }
    wr_replicator_free(&replicator);
    wr_route_evaluator_free(&routes);
    return scores.mean;
}

static double plan_cold(const wr_scenario *believed, double budget_s)
{
    wr_plan_options options = wr_default_plan_options();
    wr_scenario fresh = *believed;
    wr_planner *planner = NULL;
    wr_error error;

    fresh.route_count = 0;
    options.budget_s = budget_s;
    require(wr_planner_create(&fresh, &options, &planner, &error) == WR_OK &&
                wr_run_job(&planner->runner, &error),
            error.message);

    double score = score_of(planner, wr_chosen_candidate(planner));
    wr_planner_free(planner);
    return score;
}

static wr_replan_start look_round(wr_replan_context *replan, const wr_truth *truth)
{
    const wr_planner *first = replan->initial_plan->planner;
    const wr_scenario *scenario = first->scenario;
    const wr_course *course = first->candidates.list.items[wr_chosen_candidate(first)].course;
    const wr_piece *piece = course->pieces.items;
    double time = course->duration / 3;

    while (piece[1].time < time) {
        piece++;
    }

    wr_point place = wr_between(piece[0].place, piece[1].place,
                                (time - piece[0].time) / (piece[1].time - piece[0].time));
    for (size_t i = 0; i < scenario->hazard_count; i++) {
        wr_sighting sighting = wr_sighting_of(truth, i, time);

        if (wr_distance(scenario->hazards[i].stages[0].origin, place) <
            scenario->direct_length / 3) {
            require(wr_add_sighting(&replan->belief, &sighting), "out of memory");
        }
    }
    return (wr_replan_start){
        .place = place, .time = time, .heading = NAN, .speed = NAN, .exhausted_at = INFINITY};
}

static void measure(const char *path)
{
    wr_scenario *scenario = load_scenario(path);
    wr_plan_options options = wr_default_plan_options();
    wr_initial_plan initial_plan;
    wr_replan_context replan;
    wr_settings settings;
    wr_truth truth;
    wr_ranked times[WORLDS];
    double means[KINDS] = {0};
    wr_error error = {WR_FAILED, "out of memory"};

    require(wr_make_initial_plan(&initial_plan, scenario, &options, 1024, &error), error.message);
    options.budget_s = DEADLINE_S;
    require(wr_replan_context_init(&replan, &initial_plan) &&
                wr_settle_replan(scenario, &options, &settings, &error) &&
                wr_truth_init(&truth, scenario, settings.kernel),
            error.message);

    for (size_t world = 0; world < WORLDS; world++) {
        require(wr_replan_context_reset(&replan) &&
                    wr_enter_world(&truth, 1, WR_COMMON_WORLDS, world),
                error.message);

        wr_result *result = NULL;
        double began = wr_now();
        wr_replan_start outset = look_round(&replan, &truth);
        require(wr_begin_replan(&replan, &outset, &settings, began, &error) &&
                    wr_run_job(&replan.planner.runner, &error) && wr_adopt_replan(&replan) &&
                    wr_planner_result(&replan.planner, &result, &error) == WR_OK,
                error.message);
        times[world] = (wr_ranked){wr_now() - began, world};
        wr_result_free(result);

        double scores[KINDS] = {score_of(&replan.planner, 0),
                                score_of(&replan.planner, wr_chosen_candidate(&replan.planner)),
                                plan_cold(&replan.belief.scenario, DEADLINE_S),
                                plan_cold(&replan.belief.scenario, 30 * DEADLINE_S)};
        for (size_t i = 0; i < KINDS; i++) {
            means[i] += scores[i] / WORLDS;
        }
    }

    wr_sort_ranked(times, WORLDS);
    printf("| `%s` | %zu | %.1f ms | %.1f ms | %.2f | %.2f | %.2f | %.2f |\n", wr_file_name(path),
           scenario->hazard_count, 1e3 * times[WORLDS / 2].key, 1e3 * times[WORLDS - 1].key,
           means[0], means[1], means[2], means[3]);
    wr_truth_free(&truth);
    wr_replan_context_free(&replan);
    wr_initial_plan_free(&initial_plan);
    wr_scenario_free(scenario);
}

int main(int argc, char **argv)
{
    begin_table("field | hazards | median time | longest | old route | warm, 10 ms | cold, 10 ms | "
                "cold, 300 ms");
    for (int i = 1; i < argc; i++) {
        measure(argv[i]);
    }
    return 0;
}
