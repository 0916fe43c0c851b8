#include "stats/mining/factors.h"

#include "base/list.h"

#include <math.h>
#include <string.h>

enum {
    SORTED_VALUES = 4096 /* this many are enough to place the bins */
};

static void add_top(wr_factor *factor, double top)
{
    if (factor->bin_count == 0 || top > factor->tops[factor->bin_count - 1]) {
        assert(factor->bin_count < WR_MOST_BINS);
        factor->tops[factor->bin_count++] = top;
    }
}

static void place_bins(const double *sorted, size_t count, size_t most_bins, size_t halvings,
                       wr_factor *factor)
{
    size_t distinct = 0;

    for (size_t i = 0; i < count; i++) {
        distinct += i == 0 || sorted[i] != sorted[i - 1];
    }
    factor->is_discrete = distinct <= most_bins;

    if (factor->is_discrete) {
        for (size_t i = 0; i < count; i++) {
            add_top(factor, sorted[i]);
        }
    } else {
        for (size_t i = halvings; i > 0; i--) {
            add_top(factor, sorted[count / most_bins >> i]);
        }
        for (size_t i = 1; i < most_bins; i++) {
            add_top(factor, sorted[i * count / most_bins - 1]);
        }
        for (size_t i = 1; i <= halvings; i++) {
            add_top(factor, sorted[count - 2 - (count / most_bins >> i)]);
        }
        add_top(factor, sorted[count - 1]);
    }
    factor->tops[factor->bin_count - 1] = INFINITY;
}

static size_t bin_of(const wr_factor *factor, double value)
{
    size_t bin = 0;

    for (size_t i = 0; i < factor->bin_count; i++) {
        bin += value > factor->tops[i];
    }
    return bin;
}

bool wr_bin_values(const double *values, size_t count, size_t most_bins, size_t halvings,
                   wr_arena *arena, wr_factor *factor)
{
    double sorted[SORTED_VALUES];
    double sizes[WR_MOST_BINS] = {0};
    size_t sorted_count = count < SORTED_VALUES ? count : SORTED_VALUES;

    *factor = (wr_factor){.count = count, .bins = wr_arena_allocate(arena, count, 1)};
    WR_TRY(factor->bins);
    memcpy(sorted, values, sorted_count * sizeof *sorted);
    wr_sort_numbers(sorted, sorted_count);
    place_bins(sorted, sorted_count, most_bins > 2 ? most_bins : 2, halvings, factor);

    for (size_t i = 0; i < count; i++) {
        size_t bin = bin_of(factor, values[i]);

        factor->bins[i] = (uint8_t)bin;
        factor->middles[bin] += (values[i] - factor->middles[bin]) / ++sizes[bin];
    }
    return true;
}

bool wr_cross_factors(const wr_factor *first, const wr_factor *second, wr_arena *arena,
                      wr_factor *crossed)
{
    *crossed = (wr_factor){.count = first->count,
                           .bins = wr_arena_allocate(arena, first->count, 1),
                           .bin_count = first->bin_count * second->bin_count};

    assert(first->count == second->count && crossed->bin_count <= WR_MOST_BINS);
    WR_TRY(crossed->bins);
    for (size_t i = 0; i < first->count; i++) {
        crossed->bins[i] = (uint8_t)(first->bins[i] + second->bins[i] * first->bin_count);
    }
    return true;
}
