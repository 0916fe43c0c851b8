/* The typical courses of a trial, as in section 6.3 of the ITSimBw paper. At each of a few times
 * the trials are clustered by their state, and a Markov chain joins each time's clusters to the
 * next's. */
#pragma once

#include "planner/explain/events.h"
#include "planner/explain/risk.h"
#include "stats/mining/clusters.h"

enum {
    WR_STAGES = 6, /* the last is the end of the trial */
    WR_MOST_MARKS = WR_MOST_DIMENSIONS - 2,
    WR_MOST_COURSES = 5,

    /* Trials that are over have states of their own, after the clusters of those under way. */
    WR_HAS_ARRIVED = WR_MOST_CLUSTERS,
    WR_IS_LATE,
    WR_HAS_BEEN_LOST,
    WR_STATES_A_STAGE,
};

/* Both are NULL where there is no loss. */
typedef struct wr_loss_cause {
    const wr_feature *who;
    const char *reason;
} wr_loss_cause;

/* What is kept of one trial. */
typedef struct wr_trial_record {
    double ended_at;
    wr_ending ending;
    wr_loss_cause loss;
    float covered[WR_STAGES]; /* the share of the route */
    float risk[WR_STAGES];    /* the chance that it could have been lost by then */
    uint8_t states[WR_STAGES];
} wr_trial_record;

/* Means over its members. */
typedef struct wr_situation {
    size_t count;
    double covered;
    double risk;
    double marks[WR_MOST_MARKS]; /* the share that have had each event */
    double arrival;
    size_t onward[WR_STATES_A_STAGE]; /* how many go to each state of the next stage */
} wr_situation;

typedef struct wr_stage_states {
    double time;
    size_t cluster_count;
    wr_situation states[WR_STATES_A_STAGE];
} wr_stage_states;

typedef struct wr_typical_course {
    uint8_t states[WR_STAGES];
    size_t count;
    double ended_at;    /* on average */
    wr_loss_cause loss; /* that of most of its trials, if there is such a one */
} wr_typical_course;

typedef struct wr_chain {
    wr_trial_record *trials; /* the first WR_TIMED_TRIALS */
    size_t trial_count;

    const wr_event_record *marks[WR_MOST_MARKS];
    size_t mark_count;
    wr_stage_states stages[WR_STAGES];
    wr_typical_course courses[WR_MOST_COURSES]; /* none unless some stage has several clusters */
    size_t course_count;
} wr_chain;

/* These take their memory from the arena, and give false when it runs out. */
bool wr_start_chain(wr_chain *chain, const wr_course *course, wr_arena *arena);
bool wr_finish_chain(wr_chain *chain, const wr_events *events, wr_arena *arena);

void wr_add_to_chain(wr_chain *chain, const wr_course *course, const wr_risk *risk,
                     const wr_journal *journal);
