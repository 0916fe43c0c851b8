/* Selects with a callback: how many loaves should a baker bake?
 *
 * A loaf costs 1 and sells for 4, and demand is uniform from 0 to 200. The best number is the
 * demand's quantile at 3/4, which is 150. */
#include <wayrank/select.h>

#include <stdio.h>

static bool simulate_day(const wr_trial *trial, double *profit, void *context)
{
    const double *loaves = context;
    double baked = loaves[trial->alternative];

    /* The seed is all the randomness that this model needs. Others would seed a generator. */
    double demand = 200 * (double)(trial->seed % 1000000) / 1000000;

    *profit = 4 * (demand < baked ? demand : baked) - baked;
    return true;
}

int main(void)
{
    static const char *const names[] = {"50", "100", "150", "200"};
    double loaves[] = {50, 100, 150, 200};
    wr_select_options options = wr_default_select_options();
    wr_selector *selector = NULL;
    wr_decision *decision = NULL;
    wr_error error;

    options.range[0] = -200;
    options.range[1] = 600;
    options.indifference = 1;
    options.budget_s = 1;

    if (wr_selector_create(names, 4, &options, &selector, &error) != WR_OK ||
        wr_selector_run(selector, simulate_day, loaves, &error) != WR_OK ||
        wr_selector_decision(selector, &decision, &error) != WR_OK) {
        (void)fprintf(stderr, "%s\n", error.message);
        wr_selector_free(selector);
        return (int)error.status;
    }

    const wr_decision_summary *summary = wr_decision_summarise(decision);
    if (summary->best) {
        printf("Bake %s: a profit of about %.0f, within %.2g of the best\n", summary->best->name,
               summary->best->mean, summary->gap);
    }

    wr_decision_free(decision);
    wr_selector_free(selector);
    return 0;
}
