#include "stats/selection/safety.h"

#include <math.h>

/* A loss exactly at the limit could never be told from it. So the screen gives up once its bounds
 * are this close, as a share of the limit or outright. */
#define CLOSE_SHARE 0.1
#define CLOSE_OUTRIGHT 1e-7

#define ROUNDING 1e-14

static void judge(wr_screen *screen)
{
    double needed = screen->terms.origin; /* the least chance of arrival that is safe */

    if (screen->safety != WR_SAFETY_UNKNOWN) {
        return;
    }
    if (screen->arrival[0] >= needed - ROUNDING) {
        screen->safety = WR_SAFETY_SAFE;
    } else if (screen->arrival[1] < needed - ROUNDING) {
        screen->safety = WR_SAFETY_UNSAFE;
    } else if (screen->arrival[1] - screen->arrival[0] <= 2 * screen->terms.margin) {
        screen->safety = WR_SAFETY_TOO_CLOSE;
    }
}

wr_screen wr_start_screen(double max_loss, const double range[2], double error_rate)
{
    double closest = fmax(CLOSE_SHARE * fmin(max_loss, 1 - max_loss), CLOSE_OUTRIGHT);
    wr_screen screen = {
        .terms = {.threshold = -log(error_rate),
                  .least = range[0],
                  .most = range[1],
                  .origin = 1 - max_loss,
                  .margin = closest / 2},
        .arrival = {range[0], range[1]},
    };

    judge(&screen);
    return screen;
}

void wr_screen_add(wr_screen *screen, const double *arrivals, size_t count)
{
    /* Where no loss at all is allowed, one world with a chance of it is proof. */
    for (size_t i = 0; screen->terms.origin == 1 && i < count; i++) {
        if (arrivals[i] < 1 - ROUNDING) {
            screen->safety = WR_SAFETY_UNSAFE;
        }
    }
    if (screen->terms.least < screen->terms.most) {
        wr_bet(&screen->bets, &screen->terms, arrivals, NULL, count, screen->arrival);
    }
    judge(screen);
}
