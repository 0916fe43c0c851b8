/* The ways in which a fire may go on from what is known of it. */
#ifndef WR_PLANNER_REPLAN_FORECAST_H
#define WR_PLANNER_REPLAN_FORECAST_H

#include "planner/replan/prior.h"

enum {
    WR_MOST_FORECASTS = 24,
    WR_KEPT_FORECASTS = 4 * WR_MOST_FORECASTS,
};

/* A fire sample in which whatever is unknown is NaN. */
typedef struct wr_fire_news {
    wr_fire_sample fire_sample; /* its seeds and offset go with lit_at */
    double time;                /* up to which the rest holds */
    size_t shifts;              /* whose turns are known */
    bool has_all_shifts;        /* there have been no others by then */
} wr_fire_news;

/* One fire's latest forecasts, which may well be wanted again. Keeping them changes no result.
 * Zeroed, it is empty. */
typedef struct wr_forecasts {
    uint64_t keys[WR_KEPT_FORECASTS];
    uint64_t used_at[WR_KEPT_FORECASTS];
    uint64_t clock;
    float *ground;
} wr_forecasts;

wr_fire_news wr_no_fire_news(void);

/* Fills in up to WR_MOST_FORECASTS forms, which hold until the next call. Returns how many, or 0
 * when memory runs out. */
size_t wr_forecast_fire(wr_forecasts *kept, const wr_prior *prior, size_t hazard,
                        const wr_fire_news *news, wr_form *forms);
void wr_forecasts_free(wr_forecasts *kept);

#endif
