#include "maps/geometry/predicates.h"

/* A sum held exactly, as terms of rising size whose bits do not overlap. */
typedef struct exact_sum {
    double terms[12];
    int count;
} exact_sum;

static void add_term(exact_sum *sum, double value)
{
    for (int i = 0; i < sum->count; i++) {
        double total = value + sum->terms[i];
        double taken = total - value;

        sum->terms[i] = (value - (total - taken)) + (sum->terms[i] - taken);
        value = total;
    }
    sum->terms[sum->count++] = value;
}

static void add_product(exact_sum *sum, double a, double b)
{
    double rounded = a * b;

    add_term(sum, fma(a, b, -rounded));
    add_term(sum, rounded);
}

int wr_side_exactly(wr_point a, wr_point b, wr_point p)
{
    /* Walls along an axis and repeated points are the usual reasons to be here. */
    bool on_an_axis = (a.x == b.x && a.x == p.x) || (a.y == b.y && a.y == p.y);
    if (on_an_axis || wr_same_point(p, a) || wr_same_point(p, b)) {
        return 0;
    }

    exact_sum sum = {.count = 0};
    add_product(&sum, a.x, b.y);
    add_product(&sum, -a.y, b.x);
    add_product(&sum, b.x, p.y);
    add_product(&sum, -b.y, p.x);
    add_product(&sum, p.x, a.y);
    add_product(&sum, -p.y, a.x);

    for (int i = sum.count - 1; i >= 0; i--) {
        if (sum.terms[i] != 0) {
            return sum.terms[i] > 0 ? 1 : -1;
        }
    }
    return 0;
}

bool wr_surely_in_circle(wr_point a, wr_point b, wr_point c, wr_point p)
{
    wr_point corners[3] = {wr_subtract(a, p), wr_subtract(b, p), wr_subtract(c, p)};
    double determinant = 0;
    double magnitude = 0;

    for (int i = 0; i < 3; i++) {
        wr_point u = corners[(i + 1) % 3];
        wr_point v = corners[(i + 2) % 3];
        double lift = wr_dot(corners[i], corners[i]);

        determinant += lift * wr_cross(u, v);
        magnitude += lift * (fabs(u.x * v.y) + fabs(u.y * v.x));
    }
    return determinant > 8 * DBL_EPSILON * magnitude;
}
