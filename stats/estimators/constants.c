/* Each constant is the root of "the chance of a miss equals alpha". Integrating the miss, rather
 * than the success, keeps the digits when alpha is small or the alternatives are many. */
#include "stats/estimators/constants.h"

#include "base/error.h"
#include "stats/estimators/numerics.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>

/* Beyond this, t and the normal agree to seven digits, and GSL's log-gammas lose more. */
#define MOST_DEGREES 1e7

#define MOST_NEWTON_STEPS 6

/* Densities are integrated out to where they have fallen by e to this power. */
#define NEGLIGIBLE_NATS 45

typedef struct problem {
    double degrees;
    double tail;
    double rivals;
    double (*miss)(struct problem *p);

    double constant; /* the value being tried */
    double outer;    /* the variable of the outer integral, while the inner one is taken */
} problem;

static double excess_tail(double t, void *context)
{
    const problem *p = context;

    return gsl_cdf_tdist_Q(t, p->degrees) / p->tail - 1;
}

/* gsl_cdf_tdist_Qinv calls the error handler where it fails to converge, far out in a tail. */
double wr_student_quantile(double tail, double degrees_of_freedom)
{
    problem p = {.degrees = fmin(degrees_of_freedom, MOST_DEGREES), .tail = tail};
    gsl_function function = {excess_tail, &p};
    double z = gsl_cdf_ugaussian_Qinv(tail);
    double s = z * z;
    double v = p.degrees;

    /* Abramowitz and Stegun 26.7.5. From there Newton's method is quick, except far out in a heavy
     * tail. */
    double t = z + z * (s + 1) / (4 * v) + z * ((5 * s + 16) * s + 3) / (96 * v * v) +
               z * (((3 * s + 19) * s + 17) * s - 15) / (384 * v * v * v) +
               z * ((((79 * s + 776) * s + 1482) * s - 1920) * s - 945) / (92160 * v * v * v * v);

    for (int i = 0; i < MOST_NEWTON_STEPS && t > 0 && t < INFINITY; i++) {
        double step = tail * excess_tail(t, &p) / gsl_ran_tdist_pdf(t, v);

        t += step;
        if (fabs(step) < 1e-6) {
            return t;
        }
    }
    return wr_falling_root(&function, 0, 1e-10);
}

/* The logarithm is nearly straight, so the root takes few integrals. */
static double excess_miss(double constant, void *context)
{
    problem *p = context;

    p->constant = constant;
    return log(fmax(p->miss(p), GSL_DBL_MIN) / p->tail);
}

static double solve(double (*miss)(problem *), size_t alternatives, double degrees,
                    double confidence)
{
    problem p = {fmin(degrees, MOST_DEGREES), 1 - confidence, (double)alternatives - 1, miss, 0, 0};
    gsl_function function = {excess_miss, &p};

    assert(alternatives >= 2);
    return wr_falling_root(&function, 0, 1e-7);
}

static double any_rival_wins(const problem *p, double one_wins)
{
    return one_wins < 1 ? -expm1(p->rivals * log1p(-one_wins)) : 1;
}

/* The density of the best's t variable, times the chance that a rival beats it. Writing
 * t = tan(angle) makes the range finite, however heavy the tails. */
static double dudewicz_dalal_density(double angle, void *context)
{
    const problem *p = context;
    double t = tan(angle);

    return any_rival_wins(p, gsl_cdf_tdist_Q(t + p->constant, p->degrees)) *
           gsl_ran_tdist_pdf(t, p->degrees) * (1 + t * t);
}

static double dudewicz_dalal_miss(problem *p)
{
    gsl_function density = {dudewicz_dalal_density, p};
    double cuts[] = {-M_PI_2, atan(-p->constant), atan(-p->constant / 2), 0, M_PI_2};
    double miss = 0;

    for (size_t i = 1; i < sizeof cuts / sizeof *cuts; i++) {
        if (cuts[i] > cuts[i - 1]) {
            miss += wr_integrate(&density, cuts[i - 1], cuts[i], 1e-6 * p->tail);
        }
    }
    return miss;
}

double wr_dudewicz_dalal_constant(size_t alternatives, double first_stage, double confidence)
{
    return solve(dudewicz_dalal_miss, alternatives, first_stage - 1, confidence);
}

typedef struct variance_integral {
    problem *problem;
    double (*of_ratio)(problem *p, double ratio);
    double log_peak;
} variance_integral;

static double variance_density(double log_ratio, void *context)
{
    const variance_integral *v = context;
    double fall = v->problem->degrees / 2 * (expm1(log_ratio) - log_ratio);

    return exp(v->log_peak - fall) * v->of_ratio(v->problem, exp(log_ratio));
}

/* The mean of a function of the ratio of a sample variance to the true one. In the ratio's
 * logarithm the chi-squared density is one smooth hump for any degrees of freedom. */
static double over_variances(problem *p, double (*of_ratio)(problem *, double), double tolerance)
{
    double half = p->degrees / 2;
    double reach = NEGLIGIBLE_NATS / half;
    double near = sqrt(2 * reach);
    variance_integral v = {p, of_ratio, log(gsl_ran_gamma_pdf(half, half, 1) * half)};
    gsl_function density = {variance_density, &v};

    return wr_integrate(&density, -near - reach, -near / 2, tolerance) +
           wr_integrate(&density, -near / 2, log1p(near + reach), tolerance);
}

static double rinott_rival_wins(problem *p, double ratio)
{
    return gsl_cdf_ugaussian_Q(p->constant / sqrt(1 / ratio + 1 / p->outer));
}

static double rinott_any_wins(problem *p, double ratio_of_best)
{
    p->outer = ratio_of_best;
    return any_rival_wins(p, over_variances(p, rinott_rival_wins, 1e-5 * p->tail / p->rivals));
}

static double rinott_miss(problem *p)
{
    return over_variances(p, rinott_any_wins, 1e-5 * p->tail);
}

double wr_rinott_constant(size_t alternatives, double first_stage, double confidence)
{
    return solve(rinott_miss, alternatives, first_stage - 1, confidence);
}

static double dunnett_density(double error_of_best, void *context)
{
    const problem *p = context;

    return gsl_ran_ugaussian_pdf(error_of_best) *
           any_rival_wins(p, gsl_cdf_ugaussian_Q(error_of_best + p->outer));
}

static double dunnett_any_wins(problem *p, double ratio)
{
    gsl_function density = {dunnett_density, p};
    double reach = sqrt(2 * NEGLIGIBLE_NATS);

    p->outer = p->constant * sqrt(2 * ratio);
    return wr_integrate(&density, -reach, 0, 1e-5 * p->tail) +
           wr_integrate(&density, 0, reach, 1e-5 * p->tail);
}

static double dunnett_miss(problem *p)
{
    return over_variances(p, dunnett_any_wins, 1e-5 * p->tail);
}

double wr_dunnett_constant(size_t alternatives, double degrees_of_freedom, double confidence)
{
    return solve(dunnett_miss, alternatives, degrees_of_freedom, confidence);
}
