#include "stats/estimators/numerics.h"

#include <gsl/gsl_integration.h>
#include <gsl/gsl_roots.h>
#include <stddef.h>

enum {
    MOST_ITERATIONS = 200,
    MOST_HALVINGS = 40,
};

double wr_falling_root(gsl_function *function, double low, double tolerance)
{
    double high = low + 1;

    for (int i = 0; GSL_FN_EVAL(function, high) > 0; i++) {
        if (i == MOST_ITERATIONS) {
            return INFINITY;
        }
        low = high;
        high = 2 * high + 1;
    }
    if (!(GSL_FN_EVAL(function, low) > 0)) {
        return low;
    }

    /* gsl_root_fsolver_alloc would abort if memory ran out. Brent's state is eight doubles. */
    max_align_t state[16] = {0};
    gsl_root_fsolver solver = {.type = gsl_root_fsolver_brent, .state = state};
    if (solver.type->size > sizeof state) {
        return NAN;
    }

    gsl_root_fsolver_set(&solver, function, low, high);
    for (int i = 0; i < MOST_ITERATIONS && solver.x_upper - solver.x_lower > tolerance * high;
         i++) {
        gsl_root_fsolver_iterate(&solver);
    }
    return solver.root;
}

static double integrate(const gsl_function *function, double from, double to, double tolerance,
                        int halvings)
{
    double integral = 0;
    double error = 0;
    double absolute = 0;
    double spread = 0;

    gsl_integration_qk21(function, from, to, &integral, &error, &absolute, &spread);
    if (error <= tolerance || halvings == MOST_HALVINGS) {
        return integral;
    }

    double middle = (from + to) / 2;
    return integrate(function, from, middle, tolerance, halvings + 1) +
           integrate(function, middle, to, tolerance, halvings + 1);
}

double wr_integrate(const gsl_function *function, double from, double to, double tolerance)
{
    return integrate(function, from, to, tolerance, 0);
}
