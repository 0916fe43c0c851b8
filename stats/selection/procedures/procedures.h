/* The selection procedures, and what they share. docs/explanation/methods.md describes each.
 *
 * Each is a file that defines a wr_procedure, and a row in the table below. Other code learns what
 * a procedure needs from its fields, and never asks which one it is. Procedures that compare every
 * two alternatives share pairs.h, and those with two stages share two_stage.h. */
#pragma once

#include "stats/selection/selection.h"

#include <math.h>

/* Those that users can name, in the order that the help lists them. */
#define WR_PROCEDURES(ROW)                                                                         \
    ROW(wr_race)                                                                                   \
    ROW(wr_t_race)                                                                                 \
    ROW(wr_kim_nelson)                                                                             \
    ROW(wr_rinott)                                                                                 \
    ROW(wr_nelson_matejcik)                                                                        \
    ROW(wr_best_of_k)                                                                              \
    ROW(wr_two_phase)                                                                              \
    ROW(wr_iterative)                                                                              \
    ROW(wr_subset)                                                                                 \
    ROW(wr_ocba)                                                                                   \
    ROW(wr_halving)                                                                                \
    ROW(wr_equal)

#define WR_DECLARE_PROCEDURE(name) extern const wr_procedure name;
WR_PROCEDURES(WR_DECLARE_PROCEDURE)

/* Selects nothing: it asks for first_stage replications of everything. */
extern const wr_procedure wr_fixed_sample;

/* A row of the table; NULL past the last. */
const wr_procedure *wr_procedure_at(size_t index);
bool wr_find_procedure(const char *name, const wr_procedure **procedure, wr_error *error);

#define WR_ASSUMES_NORMAL "normally distributed scores"
#define WR_ASSUMES_A_LEAD WR_ASSUMES_NORMAL " and a best that leads by the indifference"
#define WR_ASSUMES_SPHERICITY WR_ASSUMES_NORMAL " whose paired differences all have one variance"

/* What leaders are ranked by. */
static inline double wr_adjusted_mean(const wr_alternative *a)
{
    return (isnan(a->estimate) ? a->scores.mean : a->estimate) - a->handicap;
}

static inline bool wr_is_ahead(const wr_alternative *a, const wr_alternative *b)
{
    return wr_adjusted_mean(a) > wr_adjusted_mean(b);
}

static inline double wr_error_rate(const wr_selection *selection)
{
    return 1 - selection->settings.confidence;
}

/* At least one, so that a lone alternative needs no formulas of its own. */
static inline double wr_rivals(const wr_selection *selection)
{
    return selection->count > 1 ? (double)(selection->count - 1) : 1;
}

/* Whether the request, of which these scores have just been told, now has `count` replications. */
static inline bool wr_has_reached(const wr_selection *selection, const wr_scores *told,
                                  uint64_t count)
{
    return selection->request.first + told->count >= count;
}

/* All the alternatives of one request must have had the same number of replications. */
void wr_request_add(wr_selection *selection, size_t alternative);
void wr_request_survivors(wr_selection *selection);

/* The first stage, and then batches that grow with the replications done. */
uint64_t wr_ask_growing_batch(wr_selection *selection);

size_t wr_leading_survivor(const wr_selection *selection);

/* A `tell` for a procedure that only follows the leader. */
void wr_follow_leader(wr_selection *selection, const wr_scores *told);

/* The fewest replications that a table holds of any requested alternative, or WR_UNLIMITED. */
uint64_t wr_least_supply(const wr_selection *selection);

/* Finishes with the guarantee that was asked for. */
void wr_conclude(wr_selection *selection);
