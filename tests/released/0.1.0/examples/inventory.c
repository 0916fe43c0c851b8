/* A simulator for `wayrank select --command`. It needs nothing of Wayrank's.
 *
 * A shop orders up to 80 items whenever its stock and orders fall to a reorder point. Each
 * alternative is a reorder point, and the score is a year's mean cost a day. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    DAYS = 365,
    FULL_STOCK = 80,
    MOST_DEMAND = 12, /* in a day */
    LEAD_DAYS = 4,
};

#define ORDER_COST 30.0
#define HOLDING_COST 0.1 /* of an item for a day */
#define LOST_SALE_COST 4.0

/* The high bits of a linear congruential generator will do here. */
static long draw_demand(uint64_t *state)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (long)((*state >> 33) % (MOST_DEMAND + 1));
}

/* Each day takes one draw whatever the policy, so a seed means the same demand for them all. */
static double cost_a_day(long reorder_point, uint64_t seed)
{
    long arriving[LEAD_DAYS] = {0};
    long stock = FULL_STOCK;
    long on_order = 0;
    double cost = 0;

    for (int day = 0; day < DAYS; day++) {
        long *delivery = &arriving[day % LEAD_DAYS];
        long demand = draw_demand(&seed);

        stock += *delivery;
        on_order -= *delivery;

        long sold = demand < stock ? demand : stock;
        stock -= sold;
        *delivery = stock + on_order <= reorder_point ? FULL_STOCK - stock - on_order : 0;
        on_order += *delivery;
        cost += LOST_SALE_COST * (double)(demand - sold) + HOLDING_COST * (double)stock +
                (*delivery > 0 ? ORDER_COST : 0);
    }
    return cost / DAYS;
}

int main(void)
{
    char request[256];

    while (fgets(request, sizeof request, stdin)) {
        char *rest = NULL;
        long reorder_point = strtol(request, &rest, 10);

        if (rest == request || *rest != ' ') {
            (void)fputs("inventory: each alternative must be a whole number\n", stderr);
            return 1;
        }
        (void)strtoull(rest, &rest, 10); /* the replication's number */

        /* Without the flush the answer would stay in a buffer, and Wayrank would wait for it. */
        printf("%.17g\n", cost_a_day(reorder_point, strtoull(rest, NULL, 10)));
        (void)fflush(stdout);
    }
    return 0;
}
