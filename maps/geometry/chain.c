#include "maps/geometry/chain.h"

#define WIDEST_GAP_M 0.01

/* The search compares every pair. */
enum {
    MOST_SHUFFLED = 1000
};

static wr_point end_of(const wr_part *line)
{
    return line->points[line->count - 1];
}

static bool meet(const wr_frame *frame, wr_point a, wr_point b)
{
    return wr_frame_distance(frame, a, b) <= WIDEST_GAP_M;
}

bool wr_is_chain(const wr_frame *frame, const wr_shape *lines)
{
    for (size_t i = 1; i < lines->count; i++) {
        WR_TRY(meet(frame, end_of(&lines->parts[i - 1]), lines->parts[i].points[0]));
    }
    return true;
}

static void swap(wr_part *a, wr_part *b)
{
    wr_part kept = *a;

    *a = *b;
    *b = kept;
}

static void reverse(wr_part *lines, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        wr_reverse_points(lines[i].points, lines[i].count);
    }
    for (size_t i = 0; i < count / 2; i++) {
        swap(&lines[i], &lines[count - 1 - i]);
    }
}

/* Adds to the first *length lines until none goes on from their end. False at a fork. */
static bool extend(const wr_frame *frame, wr_shape *lines, size_t *length)
{
    for (; *length < lines->count; ++*length) {
        wr_point end = end_of(&lines->parts[*length - 1]);
        wr_part *next = NULL;
        size_t ways = 0;

        for (size_t i = *length; i < lines->count; i++) {
            wr_part *line = &lines->parts[i];
            size_t ends =
                (size_t)meet(frame, end, line->points[0]) + meet(frame, end, end_of(line));

            ways += ends;
            next = ends > 0 ? line : next;
        }
        if (ways != 1) {
            return ways == 0;
        }
        if (!meet(frame, end, next->points[0])) {
            reverse(next, 1);
        }
        swap(next, &lines->parts[*length]);
    }
    return true;
}

bool wr_make_chain(const wr_frame *frame, wr_shape *lines)
{
    size_t length = 1;

    if (lines->count > MOST_SHUFFLED) {
        return false;
    }
    for (int side = 0; side < 2; side++) {
        WR_TRY(extend(frame, lines, &length));
        reverse(lines->parts, length);
    }

    /* A loop could begin at any of its joints. */
    return length == lines->count &&
           !meet(frame, lines->parts[0].points[0], end_of(&lines->parts[length - 1]));
}
