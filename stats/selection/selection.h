/* Choosing the alternative with the highest mean, by asking and telling.
 *
 * A selection is asked which alternatives need which replications, and is then told their scores.
 * The caller owns the loop, so it decides where scores come from and may stop after any telling;
 * the selection always holds its best answer so far. Nothing here knows of routes.
 *
 * A procedure (procedures/) makes the decisions. analysis.h wraps a selection so as to choose by
 * other criteria than the mean, under the rules.h that a user gave, and findings.h reads it. */
#pragma once

#include "base/arena.h"
#include "base/job/archive.h"
#include "stats/estimators/tally.h"

#define WR_UNLIMITED UINT64_MAX

typedef struct wr_alternative {
    /* The caller gives these, and may change them between a telling and the next asking. */
    double lowest; /* bounds on any one score, which may be infinite */
    double highest;
    uint64_t work;   /* the cost of a replication */
    uint64_t supply; /* of replications, where they come from a table; otherwise 0 */
    double handicap; /* taken from its mean in choosing a leader */
    size_t twin;     /* the first alternative known to have the same mean, often itself */
    double estimate; /* stands in for its mean in choosing a leader; starts as NaN, for none */

    /* Likewise, but a procedure need heed them only if it needs bounds or takes a loss limit. */
    double slack;   /* the most by which its true worth can exceed the mean of its next scores */
    bool is_barred; /* it may be neither chosen nor used to eliminate another */

    /* The selection keeps these. */
    bool is_eliminated;
    wr_tally scores;
    double weighted_mean;  /* NaN unless best-of-k has finished */
    double versus_best[2]; /* bounds on its mean less the best other's; NaN where none is proven */
} wr_alternative;

typedef struct wr_selection_settings {
    double confidence;
    double indifference; /* NaN for a tenth of the first stage's standard deviation */
    uint64_t first_stage;
    bool independent; /* no common random numbers */
    size_t favourite; /* the answer before any scores are in */
    uint64_t seed;    /* for drawing lots */

    uint64_t least_batch; /* that is worth asking for, where a procedure has the choice */
    double constant;      /* the procedure's, if a like selection has worked it out; otherwise 0 */
    bool has_bars;        /* some alternatives may be barred */
} wr_selection_settings;

/* Replications `first` to first + count - 1 of each alternative listed. */
typedef struct wr_request {
    size_t *alternatives;
    size_t alternative_count;
    uint64_t first;
    uint64_t count;
    uint64_t work;    /* of one replication of them all */
    bool independent; /* each alternative must have random numbers of its own */
} wr_request;

/* The scores of the request's i-th alternative begin at scores[i * stride]. */
typedef struct wr_scores {
    const double *scores;
    size_t stride;
    size_t count;
} wr_scores;

/* Some procedures plan by the total work that the caller expects to afford. */
typedef struct wr_allowance {
    bool is_wanted; /* call wr_selection_allow before the next asking */
    bool is_given;
    uint64_t work;
    uint64_t least; /* any amount from this to `most` would have led to the same plan */
    uint64_t most;
} wr_allowance;

typedef struct wr_selection wr_selection;

/* A procedure takes any further memory from the selection's arena, and only in `start`. */
typedef struct wr_procedure {
    const char *name;
    const char *assumes; /* what its proof needs besides the bounds, as a phrase; or NULL */
    size_t state_size;   /* of the zeroed memory that it is given as selection->state */
    bool (*start)(wr_selection *selection); /* may be NULL; false when memory runs out */

    /* Lists alternatives with wr_request_add, and returns how many replications they need. It is
     * asked again if that is none, unless it has finished. */
    uint64_t (*ask)(wr_selection *selection);

    /* The alternatives' tallies already include the scores. */
    void (*tell)(wr_selection *selection, const wr_scores *told);

    /* Writes its state, or reads it after `start`. NULL if it has none. Asking twice in a row must
     * give the same request, for the state may be kept between the two. */
    void (*serialize)(wr_archive archive, wr_selection *selection);

    size_t most_alternatives; /* where it keeps something for every pair; otherwise 0 */
    bool needs_bounds;        /* on the scores; its proof then holds for any criterion */
    bool needs_independence;  /* common random numbers would void its proof */
    bool is_normal_theory;    /* it trusts the sample variance */
    bool spends_budget;       /* it has no rule for stopping */
    bool plans_ahead;         /* it will want an allowance */
    bool takes_one_sample;    /* as large as the allowance or table, whatever the indifference */
    bool takes_loss_limit;    /* it heeds is_barred, and its proof holds for rare losses */
    bool wants_settling;  /* it may finish on few scores, so a plan runs more for its estimates */
    bool selects_nothing; /* it only runs first_stage replications of everything */
} wr_procedure;

struct wr_selection {
    wr_arena arena;
    const wr_procedure *procedure;
    void *state;
    wr_tally *pairs; /* NULL unless the procedure compares all pairs; see procedures/pairs.h */
    wr_selection_settings settings;
    wr_alternative *alternatives;
    size_t count;
    wr_request request;
    uint64_t work; /* of all that it has been told */
    wr_allowance allowance;

    /* The answer so far. */
    bool is_finished;
    size_t best;
    double gap;          /* NaN where nothing is proven */
    const char *assumes; /* NULL where the proof needs only the bounds */
    double constant;     /* NaN where the procedure has none */
    const char *branch;  /* what two-phase went on with; NULL before it chooses */
};

/* Copies the alternatives, of which there must be one at least. False when memory runs out; free
 * the selection either way. */
bool wr_selection_start(wr_selection *selection, const wr_procedure *procedure,
                        const wr_selection_settings *settings, const wr_alternative *alternatives,
                        size_t count);
void wr_selection_free(wr_selection *selection);

/* `work` includes what is done already, and may be WR_UNLIMITED. */
void wr_selection_allow(wr_selection *selection, uint64_t work);

/* For a selection that is not finished; NULL if it turns out to need nothing more. The request is
 * the selection's, and holds until the next asking. */
const wr_request *wr_selection_ask(wr_selection *selection);

/* Asks for more replications of one alternative, to sharpen its estimate once the selection is
 * finished. They do not change the answer. */
const wr_request *wr_selection_ask_more(wr_selection *selection, size_t alternative,
                                        uint64_t count);

/* Any number of replications from one up to the number asked for. */
void wr_selection_tell(wr_selection *selection, const wr_scores *told);

/* The indifference to assume for unbounded scores of this variance. */
double wr_indifference_for(double variance);

size_t wr_count_survivors(const wr_selection *selection);

static inline uint64_t wr_fewer(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}
