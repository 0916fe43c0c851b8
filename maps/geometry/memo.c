#include "maps/geometry/memo.h"

#include <stdint.h>
#include <string.h>

wr_point wr_recall_geodesic(wr_memo *memo, const wr_frame *frame, wr_point origin, wr_point place)
{
    if (!memo || wr_same_point(origin, place)) {
        return wr_frame_offset(frame, origin, place);
    }

    uint64_t words[4];
    uint64_t hash = 0;

    memcpy(words, (wr_point[]){origin, place}, sizeof words);
    for (size_t i = 0; i < WR_COUNT(words); i++) {
        hash = (hash ^ hash >> 29 ^ words[i]) * UINT64_C(0x9e3779b97f4a7c15);
    }

    struct wr_geodesic *known = &memo->geodesics[hash >> (64 - WR_MEMO_BITS)];
    if (!wr_same_point(known->origin, origin) || !wr_same_point(known->place, place)) {
        *known = (struct wr_geodesic){origin, place, wr_frame_offset(frame, origin, place)};
    }
    return known->offset;
}
