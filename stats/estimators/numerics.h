/* GSL's root finder and quadrature, used so that they never reach its error handler, which aborts
 * by default and belongs to the whole process. */
#pragma once

#include <gsl/gsl_math.h>

/* The zero of a finite, falling function that is positive at `low`. */
double wr_falling_root(gsl_function *function, double low, double tolerance);

double wr_integrate(const gsl_function *function, double from, double to, double tolerance);
