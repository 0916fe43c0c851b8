/* The critical values of the normal-theory procedures. All are for two alternatives or more. */
#pragma once

#include <stddef.h>

/* The value that Student's t exceeds with probability `tail`, which is below a half. */
double wr_student_quantile(double tail, double degrees_of_freedom);

/* The h1 of Dudewicz and Dalal (1975): with probability `confidence`, one t variable plus h1
 * exceeds each of alternatives - 1 others. */
double wr_dudewicz_dalal_constant(size_t alternatives, double first_stage, double confidence);

/* The h of Rinott (1978). */
double wr_rinott_constant(size_t alternatives, double first_stage, double confidence);

/* Dunnett's one-sided value: the quantile of the largest of alternatives - 1 t variables that share
 * a denominator and have correlation 1/2. */
double wr_dunnett_constant(size_t alternatives, double degrees_of_freedom, double confidence);
