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
    free(risk->risk_sources.items);
    free(risk->legs);
    free(risk->distances);
    free(risk->leg_of);
}

static void add_harm(wr_harm *harm, const wr_loss_share *loss_share, double share)
{
    harm->chance += share * loss_share->chance;
    harm->cost += share * loss_share->cost;
}

/* The share of a loss share that is taken by this share of the way through it. */
static double taken_by(const wr_loss_share *loss_share, double share)
{
    return loss_share->exposure > 1e-9
               ? expm1(-loss_share->exposure * share) / expm1(-loss_share->exposure)
               : share;
}

static void spread_loss_share(wr_risk *risk, const wr_course *course,
                              const wr_loss_share *loss_share)
{
    double scale = course->length > 0 ? WR_STRETCHES / course->length : 0;
    double length = course->pieces.items[loss_share->piece].length;
    double from = scale * (risk->distances[loss_share->piece] + loss_share->shares.enter * length);
    double to = scale * (risk->distances[loss_share->piece] + loss_share->shares.leave * length);
    double taken = 0;

    for (size_t i = (size_t)wr_min(from, WR_STRETCHES - 1); taken < 1; i++) {
        double end = (double)(i + 1);
        double by_end =
            end < to && i + 1 < WR_STRETCHES ? taken_by(loss_share, (end - from) / (to - from)) : 1;

        add_harm(&risk->stretches[i], loss_share, by_end - taken);
        taken = by_end;
    }
}

static wr_risk_source *risk_source_for(wr_risk *risk, const wr_loss_share *loss_share)
{
    for (size_t i = 0; i < risk->risk_sources.count; i++) {
        if (risk->risk_sources.items[i].who == loss_share->who &&
            risk->risk_sources.items[i].reason == loss_share->reason) {
            return &risk->risk_sources.items[i];
        }
    }
    return wr_push(&risk->risk_sources,
                   (wr_risk_source){.who = loss_share->who, .reason = loss_share->reason})
               ? &risk->risk_sources.items[risk->risk_sources.count - 1]
               : NULL;
}

bool wr_add_to_risk(wr_risk *risk, const wr_course *course, const wr_journal *journal)
{
    risk->trials++;
    for (size_t i = 0; i < journal->loss_shares.count; i++) {
        const wr_loss_share *loss_share = &journal->loss_shares.items[i];
        wr_risk_source *risk_source = risk_source_for(risk, loss_share);

        if (!risk_source) {
            return false;
        }
        risk_source->in_trial += loss_share->chance;
        add_harm(&risk_source->harm, loss_share, 1);
        add_harm(&risk->total, loss_share, 1);
        add_harm(&risk->legs[risk->leg_of[loss_share->piece]], loss_share, 1);
        spread_loss_share(risk, course, loss_share);
    }
    for (size_t i = 0; i < risk->risk_sources.count; i++) {
        wr_risk_source *risk_source = &risk->risk_sources.items[i];

        risk_source->squares += risk_source->in_trial * risk_source->in_trial;
        risk_source->in_trial = 0;
    }
    return true;
}

static int worst_first(const void *first, const void *second)
{
    const wr_harm *a = &((const wr_risk_source *)first)->harm;
    const wr_harm *b = &((const wr_risk_source *)second)->harm;

    return a->chance != b->chance ? (a->chance < b->chance) - (a->chance > b->chance)
                                  : (a->cost < b->cost) - (a->cost > b->cost);
}

void wr_finish_risk(wr_risk *risk)
{
    wr_risk_source *risk_sources = risk->risk_sources.items;

    wr_sort(risk_sources, risk->risk_sources.count, sizeof *risk_sources, worst_first);
    while (risk->risk_sources.count > 0 &&
           risk_sources[risk->risk_sources.count - 1].harm.chance == 0 &&
           risk_sources[risk->risk_sources.count - 1].harm.cost == 0) {
        risk->risk_sources.count--;
    }
}
