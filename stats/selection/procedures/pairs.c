#include "stats/selection/procedures/pairs.h"

static size_t count_pairs(const wr_selection *selection)
{
    return selection->count * (selection->count - 1) / 2;
}

bool wr_start_pairs(wr_selection *selection)
{
    return wr_arena_new(&selection->arena, selection->pairs, count_pairs(selection));
}

void wr_serialize_pairs(wr_archive archive, wr_selection *selection)
{
    wr_serialize_words(archive, "pairs", selection->pairs,
                       count_pairs(selection) * sizeof(wr_tally));
}

void wr_tally_pairs(wr_selection *selection, const wr_scores *told)
{
    const size_t *asked = selection->request.alternatives;

    for (size_t i = 0; i < selection->request.alternative_count; i++) {
        for (size_t j = 0; j < i; j++) {
            assert(asked[j] < asked[i]);
            wr_tally_add(&selection->pairs[wr_pair_index(asked[i], asked[j])],
                         told->scores + i * told->stride, told->scores + j * told->stride,
                         told->count);
        }
    }
}

double wr_lower_limit(const wr_selection *selection, size_t a, size_t b, double quantile)
{
    if (selection->alternatives[a].twin == selection->alternatives[b].twin) {
        return 0;
    }

    const wr_tally *tally = &selection->pairs[wr_pair_index(a, b)];
    return (a > b ? tally->mean : -tally->mean) - quantile * wr_standard_error(tally);
}
