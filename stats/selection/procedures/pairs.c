#include "stats/selection/procedures/pairs.h"

#include <math.h>

wr_tally *wr_allocate_pairs(wr_selection *selection)
{
    size_t count = selection->count * (selection->count - 1) / 2;

    return wr_arena_allocate(&selection->arena, count, sizeof(wr_tally));
}

void wr_serialize_pairs(wr_archive archive, const wr_selection *selection, wr_tally *pairs)
{
    wr_serialize_words(archive, "pairs", pairs,
                       selection->count * (selection->count - 1) / 2 * sizeof *pairs);
}

void wr_tally_pairs(wr_tally *pairs, const wr_request *request, const wr_scores *told)
{
    for (size_t i = 0; i < request->alternative_count; i++) {
        for (size_t j = 0; j < i; j++) {
            wr_tally_add(&pairs[wr_pair_index(request->alternatives[i], request->alternatives[j])],
                         told->scores + i * told->stride, told->scores + j * told->stride,
                         told->count);
        }
    }
}

double wr_lower_limit(const wr_selection *selection, const wr_tally *pairs, size_t a, size_t b,
                      double quantile)
{
    if (selection->alternatives[a].twin == selection->alternatives[b].twin) {
        return 0;
    }

    const wr_tally *tally = &pairs[wr_pair_index(a, b)];
    return (a > b ? tally->mean : -tally->mean) -
           quantile * sqrt(wr_tally_variance(tally) / (double)tally->count);
}
