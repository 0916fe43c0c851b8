/* What the words of a heading suggest. They never prove it, as an alternative may have any name. */
#pragma once

#include <stdbool.h>

typedef enum wr_meaning {
    WR_MEANS_NOTHING,
    WR_MEANS_ID,          /* seed, run_id, instance */
    WR_MEANS_STEP,        /* epoch: a point within one run */
    WR_MEANS_DATE,        /* timestamp, day */
    WR_MEANS_REPLICATION, /* run 3, split0_test_score, March: the scores of one replication */
    WR_MEANS_NAME,        /* policy, config_id */
    WR_MEANS_PARAMETER,   /* params_depth, config/lr */
    WR_MEANS_SCORE,       /* score, value */
    WR_MEANS_MEASURE,     /* cost, val_loss */
    WR_MEANS_SUMMARY,     /* mean, A_std, ci_low */
    WR_MEANS_HINT,        /* lr, max_depth: a parameter or a summary, but often a name too */
    WR_MEANS_KIND,        /* metric, status: what kind of score its row has */
    WR_MEANS_UNIT,
    WR_MEANS_REMARK,
} wr_meaning;

wr_meaning wr_read_heading(const char *heading);

/* Whether one of its words is in the list, which is as for wr_is_one_of. */
bool wr_heading_has(const char *heading, const char *list);

/* Whether two headings differ only in their digits, as "run 9" and "run 10" do. */
bool wr_are_in_series(const char *first, const char *second);

/* Whether they end or begin with the same summary, as "A_std" and "B_std" do. */
bool wr_share_summary(const char *first, const char *second);
