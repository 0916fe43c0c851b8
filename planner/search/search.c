#include "planner/search/search.h"

#include "maps/paths/bends.h"
#include "planner/search/round.h"

/* About a second of one thread. */
#define USUAL_WORK UINT64_C(10000000)

/* The share of its length that the shortest route gives up for fewer waypoints along curves. */
#define CURVE_ALLOWANCE 4e-4

/* In shortest routes. */
#define LONGEST_FOR_SHOW 12

static int thread_count(const wr_search *search)
{
    return search->training.settings ? search->training.settings->options.threads : 0;
}

static bool has_curves(const wr_map *map)
{
    for (size_t i = 0; i < map->barriers.count; i++) {
        if (map->barriers.items[i].reach > 0 || map->barriers.items[i].error > map->least_gap) {
            return true;
        }
    }
    return false;
}

/* At the earliest departure: the usual speed, or the nearest above it that arrives in time. */
static wr_draft *first_draft(wr_search *search, wr_points *shortest)
{
    const wr_map *map = search->training.map;
    const wr_vehicle *vehicle = &map->scenario->vehicle;
    wr_points stations = {map->stations, map->scenario->station_count, 0};
    double allowance =
        CURVE_ALLOWANCE * wr_chart_length(&map->chart, shortest->items, shortest->count);
    bool is_reshaped = vehicle->turn_radius > 0 ||
                       (has_curves(map) && wr_merge_bends(&search->scouts[0].navigator, shortest,
                                                          allowance / 4, allowance));
    wr_sketch sketch = {is_reshaped ? *shortest : stations, 0, WR_BALANCED};
    wr_draft *draft = NULL;

    wr_scout_begin_task(search->scouts, &(wr_deadline){INFINITY, NULL}, WR_UNLIMITED);
    for (; sketch.schedule < vehicle->speed_count; sketch.schedule++) {
        if (vehicle->schedules[sketch.schedule].speed >= vehicle->speed ||
            sketch.schedule + 1 == vehicle->speed_count) {
            wr_draft_free(draft);
            draft = wr_scout_draft(search->scouts, &sketch);
            if (!draft || draft->course.arrives) {
                break;
            }
        }
    }
    return draft;
}

/* Nothing beats a shortest route that meets nothing, and nothing arrives if it does not. */
static bool is_beyond_improving(const wr_course *shortest)
{
    const wr_vehicle *vehicle = &shortest->scenario->vehicle;

    if (shortest->wind_count > 0 || vehicle->turn_radius > 0) {
        return shortest->length == 0;
    }
    return !shortest->arrives || shortest->length == 0 ||
           (shortest->encounters.count == 0 && !shortest->is_reactive &&
            vehicle->schedule_count == 1);
}

bool wr_search_start(wr_search *search, const wr_map *map, const wr_settings *settings,
                     const wr_memories *memories, wr_points *shortest, wr_error *error)
{
    *search = (wr_search){.agenda.memories = memories};
    bool ok = wr_training_init(&search->training, map, settings);

    search->scouts = wr_allocate((size_t)thread_count(search), sizeof *search->scouts);
    ok = ok && search->scouts;
    for (int i = 0; ok && i < thread_count(search); i++) {
        ok = wr_scout_init(&search->scouts[i], &search->training);
    }

    wr_draft *draft = ok ? first_draft(search, shortest) : NULL;
    if (ok && !draft && !search->scouts[0].out_of_memory &&
        !search->scouts[0].navigator.out_of_memory) {
        return wr_fail(error, WR_NO_ROUTE, "%s: found no route whose turns fit",
                       map->scenario->files[0]);
    }
    if (!draft || !wr_pool_offer(&search->pool, draft) ||
        !wr_training_fit(&search->training, &draft->course)) {
        return wr_out_of_memory(error);
    }

    draft->is_kept = true;
    search->pool.resolution = 0.08 * search->training.scale;
    search->is_complete = search->is_over = is_beyond_improving(&draft->course);
    return wr_next_round(&search->agenda, &search->training, &search->pool, search->tasks,
                         &search->task_count) ||
           wr_out_of_memory(error);
}

void wr_search_free(wr_search *search)
{
    for (int i = 0; search->scouts && i < thread_count(search); i++) {
        wr_scout_free(&search->scouts[i]);
    }
    free(search->scouts);
    free(search->agenda.lattice.nodes.items);
    wr_training_free(&search->training);
    wr_pool_free(&search->pool);
}

/* A refined draft takes its parent's place, unless the parent is there to be seen. */
static void retire_parent(wr_pool *pool, const wr_task *task)
{
    wr_draft *parent = wr_pool_find(pool, task->draft_id);

    if (!parent) {
        return;
    }
    parent->tried_by |= 1U << task->ways.temper;
    if (parent->sketch.temper == task->ways.temper) {
        parent->is_final = true;
        if (task->finds[0] && !parent->is_kept) {
            wr_pool_remove(pool, parent);
        }
    }
}

/* A very long way round is there to be chosen, not only to show what avoiding everything costs. */
static void drop_far_fetched_finds(const wr_draft *shortest, wr_task *task)
{
    for (wr_draft **find = task->finds; find < task->finds + WR_MOST_FINDS; find++) {
        if (*find && (*find)->course.length > LONGEST_FOR_SHOW * shortest->course.length &&
            (*find)->worth <= shortest->worth) {
            wr_draft_free(*find);
            *find = NULL;
        }
    }
}

static bool take_finds(wr_search *search, wr_task *task)
{
    wr_draft **shortest = &search->pool.drafts.items[0];
    bool ok = true;

    if (task->kind == WR_ASSESS_SHORTEST && task->finds[0]) {
        task->finds[0]->id = (*shortest)->id;
        task->finds[0]->is_kept = true;
        wr_draft_free(*shortest);
        *shortest = task->finds[0];
        return true;
    }
    drop_far_fetched_finds(*shortest, task);
    if (task->kind == WR_REFINE) {
        retire_parent(&search->pool, task);
    }

    for (size_t i = 0; i < WR_MOST_FINDS; i++) {
        if (task->finds[i]) {
            task->finds[i]->is_kept = task->kind == WR_TRY_DETOUR && search->agenda.generation == 0;
            ok = wr_pool_offer(&search->pool, task->finds[i]) && ok;
        }
    }
    return ok;
}

/* The tasks count in order, up to the first that was cut short. */
static bool take_round(wr_search *search, uint64_t work_limit)
{
    bool ok = true;

    for (wr_task *task = search->tasks; task < search->tasks + search->task_count; task++) {
        search->is_over =
            search->is_over || task->was_stopped || task->work > work_limit - search->work;
        if (!search->is_over) {
            search->work += task->work;
            ok = take_finds(search, task) && ok;
        }
        for (size_t i = 0; search->is_over && i < WR_MOST_FINDS; i++) {
            wr_draft_free(task->finds[i]);
        }
    }
    return ok;
}

static bool plan_round(wr_search *search)
{
    search->kept_agenda = search->agenda;
    return wr_next_round(&search->agenda, &search->training, &search->pool, search->tasks,
                         &search->task_count);
}

bool wr_search_step(wr_search *search, const wr_deadline *deadline, uint64_t work_limit,
                    wr_error *error)
{
    uint64_t drawing = wr_training_draw_work(&search->training);

    if (wr_deadline_passed(deadline) || drawing > work_limit - search->work) {
        search->is_over = true;
        return true;
    }
    if (drawing > 0) {
        wr_training_draw(&search->training, &search->pool.drafts.items[0]->course);
        search->work += drawing;
        return true;
    }

    bool has_run = wr_run_round(search, deadline, work_limit - search->work, error);

    search->is_over = !has_run;
    search->can_be_kept =
        search->tasks[0].kind != WR_PLACE_NODES && search->tasks[0].kind != WR_LINK_NODES;
    if (!take_round(search, work_limit) || (!search->is_over && !plan_round(search))) {
        return wr_out_of_memory(error);
    }

    bool has_budget = deadline->time < INFINITY || work_limit != WR_UNLIMITED;
    search->is_complete = search->work >= USUAL_WORK || search->task_count == 0;
    search->is_over =
        search->is_over || search->task_count == 0 || (search->is_complete && !has_budget);
    return has_run;
}

static void keep_pool(wr_ledger ledger, wr_pool *pool, wr_scout *scout)
{
    size_t count = pool->drafts.count;

    wr_keep_count(ledger, "last_id", &pool->last_id);
    wr_keep_index(ledger, "count", &count, SIZE_MAX);
    wr_ledger_expects(ledger, count > 0, "count");
    for (size_t i = 0; wr_is_sound(ledger) && i < count; i++) {
        wr_draft *draft = ledger.is_reading ? NULL : pool->drafts.items[i];

        wr_keep_draft(wr_list_item(ledger, "drafts", i), scout, &draft);
        if (ledger.is_reading && i == 0 && draft) {
            wr_draft_free(pool->drafts.items[0]);
            pool->drafts.items[0] = draft;
        } else if (ledger.is_reading && draft &&
                   !wr_ledger_allocated(ledger, wr_push(&pool->drafts, draft))) {
            wr_draft_free(draft);
        }
    }
}

void wr_keep_search(wr_ledger ledger, wr_search *search)
{
    wr_keep_count(ledger, "work", &search->work);
    wr_keep_flag(ledger, "is_complete", &search->is_complete);
    wr_keep_flag(ledger, "is_over", &search->is_over);
    if (search->scouts) {
        keep_pool(wr_section(ledger, "pool"), &search->pool, search->scouts);
    }
    if (!search->scouts || search->is_over) {
        return;
    }

    wr_keep_agenda(wr_section(ledger, "agenda"),
                   ledger.is_reading ? &search->agenda : &search->kept_agenda,
                   search->training.map->scenario);
    if (ledger.is_reading && wr_is_sound(ledger)) {
        wr_training_draw_all(&search->training, &search->pool.drafts.items[0]->course);
        search->can_be_kept = wr_ledger_allocated(ledger, plan_round(search));
    }
}
