#include "stats/selection/budget.h"

#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The share of the remaining time that a plan counts on, for its forecast is rough. */
#define FORECAST_SHARE 0.8

static bool read_amount(const char **cursor, uint64_t *amount)
{
    const char *start = *cursor;
    double number = 0;

    WR_TRY(wr_is_digit(*start));
    WR_TRY(wr_read_number(cursor, &number));
    WR_TRY(number == floor(number) && number <= 0x1p63);

    /* Plain digits are read exactly; the other form is for people, as in 1e6. */
    bool is_plain = start + strspn(start, WR_DIGITS) == *cursor;
    *amount = is_plain ? strtoull(start, NULL, 10) : (uint64_t)number;
    return true;
}

static bool read_work(const char *cursor, wr_work_budget *budget)
{
    WR_TRY(read_amount(&cursor, &budget->total));
    if (*cursor != '+') {
        return *cursor == '\0';
    }

    budget->search = budget->total;
    budget->total = WR_UNLIMITED;
    cursor++;
    WR_TRY(read_amount(&cursor, &budget->selection));
    if (*cursor == '/') {
        budget->has_allowance = true;
        cursor++;
        WR_TRY(read_amount(&cursor, &budget->allowance));
    }
    if (*cursor == ':') {
        cursor++;
        WR_TRY(read_amount(&cursor, &budget->coarsening));
    }
    return *cursor == '\0' && budget->coarsening >= 1 && budget->coarsening <= WR_MOST_COARSENING;
}

bool wr_parse_work(const char *text, wr_work_budget *budget, wr_error *error)
{
    *budget = (wr_work_budget){WR_UNLIMITED, WR_UNLIMITED, WR_UNLIMITED, false, 0, 1};
    if (text && !read_work(text, budget)) {
        return wr_reject(
            error, "work \"%s\": expected a whole number, or S+T as a result reports it", text);
    }
    return true;
}

uint64_t wr_choose_allowance(const wr_work_budget *budget, uint64_t work_limit, uint64_t forecast)
{
    return budget->has_allowance ? budget->allowance : wr_fewer(work_limit, forecast);
}

uint64_t wr_forecast_work(uint64_t done, double seconds_left, double pace)
{
    if (seconds_left == INFINITY) {
        return WR_UNLIMITED;
    }
    return done + (uint64_t)fmin(fmax(FORECAST_SHARE * seconds_left * pace, 0), 0x1p62);
}
