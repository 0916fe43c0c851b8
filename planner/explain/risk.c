#include "planner/explain/risk.h"

bool wr_start_risk(wr_risk *risk, const wr_course *course)
{
    const wr_piece *pieces = course->pieces.items;
    size_t count = course->pieces.count;

    *risk = (wr_risk){.legs = wr_allocate(count, sizeof(wr_harm)),
                      .distances = wr_allocate(count, sizeof(double)),
                      .leg_of = wr_allocate(count, sizeof(size_t))};
    if (!risk->legs || !risk->distances || !risk->leg_of) {
        return false;
    }
    for (size_t i = 0; i + 1 < count; i++) {
        risk->leg_count += pieces[i].is_waypoint || i == 0;
        risk->leg_of[i] = risk->leg_count - 1;
        risk->distances[i + 1] = risk->distances[i] + pieces[i].length;
    }
    return true;
}

void wr_risk_free(wr_risk *risk)
{
    free(risk->culprits.items);
    free(risk->legs);
    free(risk->distances);
    free(risk->leg_of);
}

static void add_harm(wr_harm *harm, const wr_toll *toll, double share)
{
    harm->chance += share * toll->chance;
    harm->cost += share * toll->cost;
}

/* The share of a toll that is taken by this share of the way through it. */
static double taken_by(const wr_toll *toll, double share)
{
    return toll->exposure > 1e-9 ? expm1(-toll->exposure * share) / expm1(-toll->exposure) : share;
}

static void spread_toll(wr_risk *risk, const wr_course *course, const wr_toll *toll)
{
    double scale = course->length > 0 ? WR_STRETCHES / course->length : 0;
    double length = course->pieces.items[toll->piece].length;
    double from = scale * (risk->distances[toll->piece] + toll->shares.enter * length);
    double to = scale * (risk->distances[toll->piece] + toll->shares.leave * length);
    double taken = 0;

    for (size_t i = (size_t)wr_min(from, WR_STRETCHES - 1); taken < 1; i++) {
        double end = (double)(i + 1);
        double by_end =
            end < to && i + 1 < WR_STRETCHES ? taken_by(toll, (end - from) / (to - from)) : 1;

        add_harm(&risk->stretches[i], toll, by_end - taken);
        taken = by_end;
    }
}

static wr_culprit *culprit_for(wr_risk *risk, const wr_toll *toll)
{
    for (size_t i = 0; i < risk->culprits.count; i++) {
        if (risk->culprits.items[i].who == toll->who &&
            risk->culprits.items[i].reason == toll->reason) {
            return &risk->culprits.items[i];
        }
    }
    return wr_push(&risk->culprits, (wr_culprit){.who = toll->who, .reason = toll->reason})
               ? &risk->culprits.items[risk->culprits.count - 1]
               : NULL;
}

bool wr_add_to_risk(wr_risk *risk, const wr_course *course, const wr_journal *journal)
{
    risk->trials++;
    for (size_t i = 0; i < journal->tolls.count; i++) {
        const wr_toll *toll = &journal->tolls.items[i];
        wr_culprit *culprit = culprit_for(risk, toll);

        if (!culprit) {
            return false;
        }
        culprit->in_trial += toll->chance;
        add_harm(&culprit->harm, toll, 1);
        add_harm(&risk->total, toll, 1);
        add_harm(&risk->legs[risk->leg_of[toll->piece]], toll, 1);
        spread_toll(risk, course, toll);
    }
    for (size_t i = 0; i < risk->culprits.count; i++) {
        wr_culprit *culprit = &risk->culprits.items[i];

        culprit->squares += culprit->in_trial * culprit->in_trial;
        culprit->in_trial = 0;
    }
    return true;
}

static int worst_first(const void *first, const void *second)
{
    const wr_harm *a = &((const wr_culprit *)first)->harm;
    const wr_harm *b = &((const wr_culprit *)second)->harm;

    return a->chance != b->chance ? (a->chance < b->chance) - (a->chance > b->chance)
                                  : (a->cost < b->cost) - (a->cost > b->cost);
}

void wr_finish_risk(wr_risk *risk)
{
    wr_culprit *culprits = risk->culprits.items;

    wr_sort(culprits, risk->culprits.count, sizeof *culprits, worst_first);
    while (risk->culprits.count > 0 && culprits[risk->culprits.count - 1].harm.chance == 0 &&
           culprits[risk->culprits.count - 1].harm.cost == 0) {
        risk->culprits.count--;
    }
}
