#include "stats/estimators/tail.h"

#include "base/error.h"

#include <math.h>
#include <string.h>

/* Joins the two neighbours whose union is least likely to blur the edge. */
static void merge_two_bins(wr_tail *tail)
{
    double edge = tail->share * tail->count;
    double edge_deviation = sqrt(edge) + 1;
    double below = 0;
    double cheapest = INFINITY;
    wr_bin *chosen = tail->bins;
    wr_bin *last = &tail->bins[tail->bin_count - 1];

    for (wr_bin *bin = tail->bins; bin < last; below += bin->count, bin++) {
        double count = bin[0].count + bin[1].count;
        double distance = fmax(fmax(below - edge, edge - below - count), 0) + edge_deviation;
        double cost = (bin[1].most - bin[0].least) * count / (distance * distance * distance);

        if (cost < cheapest) {
            cheapest = cost;
            chosen = bin;
        }
    }

    *chosen = (wr_bin){chosen[0].least, chosen[1].most, chosen[0].count + chosen[1].count,
                       chosen[0].sum + chosen[1].sum};
    memmove(chosen + 1, chosen + 2, (size_t)(last - chosen - 1) * sizeof *chosen);
    tail->bin_count--;
}

static void add_value(wr_tail *tail, double value)
{
    wr_bin *bin = tail->bins;
    wr_bin *end = tail->bins + tail->bin_count;

    for (size_t left = tail->bin_count; left > 0; left /= 2) {
        bin += bin[left / 2].most < value ? (left + 1) / 2 : 0;
    }

    assert(tail->bin_count <= WR_TAIL_BINS);
    assert(bin == tail->bins || !(value < bin[-1].most));
    tail->count++;
    if (bin < end && bin->least <= value) {
        bin->count++;
        bin->sum += value;
        return;
    }

    memmove(bin + 1, bin, (size_t)(end - bin) * sizeof *bin);
    *bin = (wr_bin){value, value, 1, value};
    if (++tail->bin_count > WR_TAIL_BINS) {
        merge_two_bins(tail);
    }
}

void wr_tail_add(wr_tail *tail, const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        add_value(tail, values[i]);
    }
}

wr_tail_estimate wr_estimate_tail(const wr_tail *tail)
{
    const wr_bin *bin = tail->bins;
    double size = tail->share * tail->count;
    double wanted = size;
    double sum = 0;

    assert(tail->bin_count > 0);
    for (; bin->count < wanted && bin + 1 < tail->bins + tail->bin_count; bin++) {
        wanted -= bin->count;
        sum += bin->sum;
    }

    /* The last bin's values are taken to be spread evenly. */
    double part = fmin(wanted / bin->count, 1);
    double excess = bin->most > bin->least ? bin->sum / bin->count - bin->least : 0;
    double part_mean = bin->least + part * excess;

    return (wr_tail_estimate){bin->least + part * (bin->most - bin->least),
                              part_mean + (sum - (size - wanted) * part_mean) / size};
}

/* The shortfall is the area between the true distribution function F and the share, from `edge` to
 * the true quantile, over the share. Chernoff's bound on each order statistic, for every count,
 * keeps the divergence of F from the sample's below `band` everywhere and always. */
double wr_tail_slack(const wr_tail *tail, double edge, double lowest, double highest,
                     double error_rate)
{
    double n = tail->count;
    double band = log(2 * n * n * (n + 1) / error_rate) / n;
    double if_edge_is_low = 0;
    double if_edge_is_high = 0;
    double below = 0;

    for (size_t i = 0; i <= tail->bin_count; i++) {
        const wr_bin *before = i > 0 ? &tail->bins[i - 1] : &(wr_bin){lowest, lowest, 0, 0};
        const wr_bin *after =
            i < tail->bin_count ? &tail->bins[i] : &(wr_bin){highest, highest, 0, 0};

        below += before->count;
        double doubt = sqrt(2 * band * below / n);
        double least_share = fmax(below / n - doubt, 0);
        double most_share = fmin(below / n + doubt + 2 * band, 1);

        if_edge_is_low +=
            fmax(after->most - fmax(before->most, edge), 0) * fmax(tail->share - least_share, 0);
        if_edge_is_high +=
            fmax(fmin(after->least, edge) - before->least, 0) * fmax(most_share - tail->share, 0);
    }
    return fmax(if_edge_is_low, if_edge_is_high) / tail->share;
}
