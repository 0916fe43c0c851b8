#include "planner/replan/forecast.h"

#include "base/hash.h"

wr_fire_news wr_no_fire_news(void)
{
    return (wr_fire_news){
        .blaze = {.lit_at = NAN, .spread = NAN, .wind = {NAN, NAN}, .first_shift = NAN}};
}

/* A blaze from the prior, with all that is known put in its place. */
static wr_blaze correct(const wr_hazard *hazard, wr_blaze guess, const wr_fire_news *news)
{
    const wr_blaze *known = &news->blaze;

    if (!isnan(known->lit_at)) {
        guess.seeds = known->seeds;
        guess.offset = known->offset;
        guess.lit_at = known->lit_at;
    }
    guess.spread = isnan(known->spread) ? guess.spread : known->spread;
    guess.first_shift = isnan(known->first_shift) ? guess.first_shift : known->first_shift;

    /* A wind that was measured at a time already has the turns before it. */
    if (!isnan(known->wind.x)) {
        size_t past =
            news->has_all_shifts ? news->shifts : wr_shifts_by(hazard, &guess, news->time);

        guess.wind = known->wind;
        for (size_t i = 0; i < past; i++) {
            guess.turns[i] = i < news->shifts ? known->turns[i] : 0;
        }
    }
    return guess;
}

static uint64_t key_of(const wr_hazard *hazard, const wr_blaze *blaze)
{
    double numbers[] = {blaze->offset.x, blaze->offset.y, blaze->lit_at,     blaze->spread,
                        blaze->wind.x,   blaze->wind.y,   blaze->first_shift};
    uint64_t key = blaze->seeds.count;

    for (size_t i = 0; i < WR_COUNT(numbers); i++) {
        key = wr_hash_real(key, numbers[i]);
    }
    for (size_t i = 0; wr_shift_time(hazard, blaze, i) < INFINITY; i++) {
        key = wr_hash_real(key, blaze->turns[i]);
    }
    key = wr_hash_real(wr_hash_real(key, blaze->seeds.box.low.x), blaze->seeds.box.low.y);
    key = wr_hash_real(wr_hash_real(key, blaze->seeds.box.high.x), blaze->seeds.box.high.y);
    for (size_t i = 0; blaze->seeds.items != hazard->fire->seeds.items && i < blaze->seeds.count;
         i++) {
        key = wr_hash_number(key, blaze->seeds.items[i]);
    }
    return key;
}

static const float *flames_of(wr_forecasts *kept, const wr_hazard *hazard, const wr_blaze *blaze)
{
    size_t size = wr_flames_size(hazard->fire);
    uint64_t key = key_of(hazard, blaze);
    size_t slot = 0;

    for (size_t i = 0; i < WR_KEPT_FORECASTS && kept->keys[slot] != key; i++) {
        slot = kept->keys[i] == key || kept->used_at[i] < kept->used_at[slot] ? i : slot;
    }

    float *flames = kept->ground + slot * size;
    if (kept->keys[slot] != key || kept->used_at[slot] == 0) {
        wr_spread_blaze(hazard, blaze, INFINITY, flames,
                        (uint32_t *)(void *)(kept->ground + WR_KEPT_FORECASTS * size));
    }
    kept->keys[slot] = key;
    kept->used_at[slot] = ++kept->clock;
    return flames;
}

size_t wr_forecast_fire(wr_forecasts *kept, const wr_prior *prior, size_t hazard,
                        const wr_fire_news *news, wr_form *forms)
{
    const wr_hazard *fire = &prior->scenario->hazards[hazard];
    const wr_possibilities *guesses = &prior->hazards[hazard];
    size_t count = 0;

    if (!kept->ground) {
        kept->ground = malloc((WR_KEPT_FORECASTS + 3) * wr_flames_size(fire->fire) * sizeof(float));
    }
    for (size_t i = 0; kept->ground && i < guesses->count && count < WR_MOST_FORECASTS; i++) {
        wr_blaze blaze = correct(fire, guesses->blazes[i], news);

        /* A shift that is overdue in every guess is taken to be imminent. */
        if (news->has_all_shifts && wr_shifts_by(fire, &blaze, news->time) > news->shifts) {
            if (count > 0 || i + 1 < guesses->count) {
                continue;
            }
            blaze.first_shift = news->time;
        }
        forms[count++] =
            (wr_form){.acts = {blaze.lit_at, INFINITY}, .flames = flames_of(kept, fire, &blaze)};
    }

    size_t same = 1;
    while (same < count && forms[same].flames == forms[0].flames) {
        same++;
    }
    return same == count ? 1 : count;
}

void wr_forecasts_free(wr_forecasts *kept)
{
    free(kept->ground);
}
