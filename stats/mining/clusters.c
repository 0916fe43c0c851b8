#include "stats/mining/clusters.h"

#include "base/error.h"
#include "base/hash.h"
#include "base/list.h"

#include <math.h>
#include <string.h>

/* Two clusters are apart if their centres are this many times the sum of their deviations apart.
 * The halves of an even spread make 1.73, and those of a normal one 1.32. */
#define LEAST_SEPARATION 2.2

#define LEAST_SHARE 0.02

enum {
    STARTS = 3,
    MOST_ROUNDS = 25,
    LEAST_MEMBERS = 10,
};

typedef struct partition {
    size_t count;
    double centres[WR_MOST_CLUSTERS][WR_MOST_DIMENSIONS];
    double sizes[WR_MOST_CLUSTERS];
    double scatter;
} partition;

static void scale_traits(wr_data_point *points, size_t count)
{
    for (size_t d = 0; d < WR_MOST_DIMENSIONS; d++) {
        double least = INFINITY;
        double most = -INFINITY;

        for (size_t i = 0; i < count; i++) {
            least = fmin(least, points[i].traits[d]);
            most = fmax(most, points[i].traits[d]);
        }

        /* Rounding must not be blown up into a difference. */
        double scale = most - least > 1e-9 ? 1 / (most - least) : 0;
        for (size_t i = 0; i < count; i++) {
            points[i].traits[d] = (points[i].traits[d] - least) * scale;
        }
    }
}

static double squared_distance(const double *a, const double *b)
{
    double sum = 0;

    for (size_t d = 0; d < WR_MOST_DIMENSIONS; d++) {
        sum += (a[d] - b[d]) * (a[d] - b[d]);
    }
    return sum;
}

static double find_nearest(const partition *p, wr_data_point *point)
{
    double least = INFINITY;

    for (size_t c = 0; c < p->count; c++) {
        double squared = squared_distance(point->traits, p->centres[c]);

        point->nearest = squared < least ? (uint8_t)c : point->nearest;
        least = squared < least ? squared : least;
    }
    return least;
}

/* Arthur and Vassilvitskii's k-means++: each new centre is drawn by its squared distance. */
static partition seed_centres(wr_data_point *points, size_t count, size_t k, uint64_t start)
{
    partition p = {0};

    for (; p.count < k; p.count++) {
        size_t chosen = 0;
        double total = 0;

        for (size_t i = 0; i < count; i++) {
            double weight = p.count == 0 ? 1 : find_nearest(&p, &points[i]);
            double uniform = (double)(wr_hash_number(start * 8 + p.count, i) >> 11) * 0x1p-53;

            total += weight;
            chosen = uniform * total < weight ? i : chosen;
        }
        memcpy(p.centres[p.count], points[chosen].traits, sizeof p.centres[0]);
    }
    return p;
}

/* One round of Lloyd's method. */
static partition improve(const partition *p, wr_data_point *points, size_t count)
{
    partition next = {.count = p->count};

    for (wr_data_point *point = points; point < points + count; point++) {
        next.scatter += find_nearest(p, point);
        next.sizes[point->nearest]++;
        for (size_t d = 0; d < WR_MOST_DIMENSIONS; d++) {
            next.centres[point->nearest][d] += point->traits[d];
        }
    }
    for (size_t c = 0; c < p->count; c++) {
        for (size_t d = 0; d < WR_MOST_DIMENSIONS; d++) {
            next.centres[c][d] /= fmax(next.sizes[c], 1);
        }
    }
    return next;
}

/* Leaves each point's cluster in its `nearest`. */
static partition k_means(wr_data_point *points, size_t count, size_t k)
{
    partition best = {.scatter = INFINITY};

    for (uint64_t start = 0; start < STARTS; start++) {
        partition p = seed_centres(points, count, k, start);
        double before = INFINITY;

        p = improve(&p, points, count);
        for (int round = 0; round < MOST_ROUNDS && p.scatter < 0.9999 * before; round++) {
            before = p.scatter;
            p = improve(&p, points, count);
        }
        best = p.scatter < best.scatter ? p : best;
    }
    return improve(&best, points, count);
}

/* Judged along the line between their centres. */
static bool are_apart(const partition *p, const wr_data_point *points, size_t count, size_t a,
                      size_t b)
{
    double squared = squared_distance(p->centres[a], p->centres[b]);
    double spreads[WR_MOST_CLUSTERS] = {0};

    for (const wr_data_point *point = points; point < points + count; point++) {
        double along = 0;

        for (size_t d = 0; d < WR_MOST_DIMENSIONS; d++) {
            along += (point->traits[d] - p->centres[point->nearest][d]) *
                     (p->centres[a][d] - p->centres[b][d]);
        }
        spreads[point->nearest] += along * along / p->sizes[point->nearest];
    }
    return squared > LEAST_SEPARATION * (sqrt(spreads[a]) + sqrt(spreads[b]));
}

static bool is_well_separated(const partition *p, const wr_data_point *points, size_t count)
{
    for (size_t a = 0; a < p->count; a++) {
        if (p->sizes[a] < fmax(LEAST_SHARE * (double)count, LEAST_MEMBERS)) {
            return false;
        }
        for (size_t b = 0; b < a; b++) {
            WR_TRY(are_apart(p, points, count, a, b));
        }
    }
    return true;
}

/* In order of their centres' summed traits. */
static void number_clusters(const partition *p, wr_data_point *points, size_t count)
{
    wr_ranked order[WR_MOST_CLUSTERS];
    uint8_t numbers[WR_MOST_CLUSTERS] = {0};

    for (size_t c = 0; c < p->count; c++) {
        order[c] = (wr_ranked){0, c};
        for (size_t d = 0; d < WR_MOST_DIMENSIONS; d++) {
            order[c].key += p->centres[c][d];
        }
    }
    wr_sort_ranked(order, p->count);
    for (size_t i = 0; i < p->count; i++) {
        numbers[order[i].index] = (uint8_t)i;
    }
    for (size_t i = 0; i < count; i++) {
        points[i].cluster = numbers[points[i].nearest];
    }
}

size_t wr_find_clusters(wr_data_point *points, size_t count)
{
    scale_traits(points, count);
    for (size_t k = WR_MOST_CLUSTERS; k > 1 && count > LEAST_MEMBERS; k--) {
        partition p = k_means(points, count, k);

        if (is_well_separated(&p, points, count)) {
            number_clusters(&p, points, count);
            return k;
        }
    }
    for (size_t i = 0; i < count; i++) {
        points[i].cluster = 0;
    }
    return count > 0;
}
