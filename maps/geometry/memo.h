/* Recent geodesics. A search moves one waypoint at a time, so it asks for most of them again. */
#pragma once

#include "maps/geometry/frame.h"

enum {
    WR_MEMO_BITS = 10
};

/* For one frame and one thread. Zeroed, it is empty. */
typedef struct wr_memo {
    struct wr_geodesic {
        wr_point origin;
        wr_point place;
        wr_point offset;
    } geodesics[1 << WR_MEMO_BITS];
} wr_memo;

wr_point wr_recall_geodesic(wr_memo *memo, const wr_frame *frame, wr_point origin, wr_point place);

/* Gives just what wr_frame_offset does. `memo` may be NULL. */
static inline wr_point wr_recall_offset(wr_memo *memo, const wr_frame *frame, wr_point origin,
                                        wr_point place)
{
    return frame->is_globe ? wr_recall_geodesic(memo, frame, origin, place)
                           : wr_subtract(place, origin);
}
