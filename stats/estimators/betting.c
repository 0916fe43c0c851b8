#include "stats/estimators/betting.h"

#include "base/error.h"
#include "stats/estimators/tally.h"

#include <math.h>

/* The penalty for an error of prediction grows without limit as the bet nears 1. */
#define HIGHEST_BET 0.9

/* A batch as one side sees it. For the upper bound the values' signs are turned. */
typedef struct batch {
    double count;
    double guess; /* a prediction of the values */
    double room;  /* none lies further than this from the guess */
    double variance;
    double margin; /* the lead that is to be proven */
    double slack;
    wr_sums errors;
} batch;

/* Returns a lower bound on the mean. */
static double bet_on_side(wr_bet_sums *sums, const batch *b, double threshold)
{
    double bet = fmin(b->margin * b->room / (b->variance + b->margin * b->room), HIGHEST_BET);

    /* Slack is a sure loss, so little is staked while it is large. */
    double caution = b->margin / (b->margin + b->slack);
    bet *= caution * caution;
    if (!(bet > 0)) {
        return -INFINITY;
    }

    double penalty = -log1p(-bet) - bet;
    sums->stakes += bet / b->room * b->count;
    sums->winnings += bet / b->room * ((b->guess - b->slack) * b->count + b->errors.plain) -
                      penalty * b->errors.squared / (b->room * b->room);
    return (sums->winnings - threshold) / sums->stakes;
}

void wr_bet(wr_bets *bets, const wr_bet_terms *terms, const double *values, const double *others,
            size_t count, double bounds[2])
{
    assert(terms->least <= terms->most);

    double mean = bets->count > 0 ? bets->total / bets->count : terms->origin;
    double guess = fmin(fmax(mean, terms->least), terms->most);
    wr_sums errors = wr_sum_deviations(values, others, count, guess);

    /* The proof needs only the room on the losing side. But an error either way is penalised,
     * and a stake sized for a narrow side would be ruined by one from the wide side. */
    double room = fmax(guess - terms->least, terms->most - guess);

    /* One imagined error, of half the room, keeps the variance above zero. */
    double variance = (bets->squared_errors + room * room / 4) / (bets->count + 1);

    /* Bet for the margin that is to be proven, but not below what a deadline might call for. */
    double after = bets->count + (double)count;
    double least_margin =
        fmax(terms->margin, sqrt(2 * terms->threshold * variance / (after * log1p(after))));

    for (int side = 0; side < 2; side++) {
        double sign = side == 0 ? 1 : -1;
        batch b = {
            .count = (double)count,
            .guess = sign * guess,
            .room = room,
            .variance = variance,
            .margin = fmax(sign * (guess - terms->origin) + terms->margin / 2, least_margin),
            .slack = terms->slack[side],
            .errors = {sign * errors.plain, errors.squared},
        };

        bounds[side] =
            sign * fmax(sign * bounds[side], bet_on_side(&bets->sums[side], &b, terms->threshold));
    }

    bets->count = after;
    bets->total += guess * (double)count + errors.plain;
    bets->squared_errors += errors.squared;
}
