#include "stats/sources/table/headings.h"

#include "base/list.h"
#include "base/text.h"

#include <string.h>

enum {
    LONGEST_WORD = 24
};

/* The kinds of word. */
enum {
    OTHER = 1 << 0,
    NUMBER = 1 << 1,
    FILLER = 1 << 2,
    ID = 1 << 3,
    ID_ENDING = 1 << 4,
    STEP = 1 << 5,
    STAMP = 1 << 6,
    PERIOD = 1 << 7,
    CALENDAR = 1 << 8,
    NAME = 1 << 9,
    PARAMETER = 1 << 10,
    SCORE = 1 << 11,
    MEASURE = 1 << 12,
    CENTRE = 1 << 13,
    SPREAD = 1 << 14,
    HINT = 1 << 15,
    KIND = 1 << 16,
    UNIT = 1 << 17,
    REMARK = 1 << 18,
};

/* A word has the kind of the first list that holds it. */
static const struct {
    unsigned kind;
    const char *words;
} vocabulary[] = {
    {FILLER, "of|the|per|this|since|random|rng|test|train|training|val|valid|validation|eval|cv|"
             "final|fit|wall|cpu|start|end|abs|grand|overall|s|ms|sec|secs|seconds|pct|"},
    {ID_ENDING, "id|ids|idx|index|seed|seeds|number|no|nr|num|uuid|pid|"},
    {ID, "i|j|row|rows|rowid|line|rep|reps|repl|replicate|replication|repeat|repetition|run|trial|"
         "sample|obs|observation|world|instance|inst|problem|case|fold|split|block|subject|"
         "participant|episode|sim|simulation|experiment|job|task|draw|dataset|unnamed|"},
    {STEP, "epoch|step|steps|timestep|timesteps|iter|iteration|iterations|generation|round|tick|"},
    {STAMP, "timestamp|stamp|date|datetime|unix|unixtime|utc|ts|created|started|finished|"},
    {PERIOD, "day|weekday|week|month|quarter|year|hour|period|"},
    {CALENDAR, "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|january|february|march|april|june|"
               "july|august|september|october|november|december|mon|tue|wed|thu|fri|sat|sun|"
               "monday|tuesday|wednesday|thursday|friday|saturday|sunday|"},
    {NAME, "alternative|alternatives|alt|system|design|option|name|scenario|route|policy|arm|"
           "treatment|variant|variable|config|configuration|candidate|method|group|model|algorithm|"
           "algo|strategy|solver|setting|estimator|classifier|command|"},
    {PARAMETER, "param|params|parameter|parameters|hp|hparam|hparams|"},
    {SCORE, "score|scores|value|values|result|output|outcome|response|reward|objective|"},
    {MEASURE, "cost|loss|profit|revenue|return|time|runtime|duration|elapsed|latency|wait|waiting|"
              "delay|throughput|makespan|accuracy|acc|auc|precision|recall|error|err|rmse|mse|mae|"
              "fitness|utility|yield|memory|"},
    {CENTRE, "mean|average|avg|median|total|sum|min|minimum|max|maximum|best|worst|range|low|high|"
             "lower|upper|lo|hi|diff|difference|ratio|gap|"},
    {SPREAD, "sd|std|stdev|stddev|deviation|se|sem|stderr|variance|var|ci|lcl|ucl|iqr|halfwidth|"
             "moe|count|rank|percentile|quantile|pvalue|"},
    {HINT, "n|k|p|q|t|lr|learning|rate|batch|size|dropout|depth|momentum|decay|epochs|layers|alpha|"
           "beta|gamma|delta|lambda|sigma|epsilon|temperature|threshold|threads|workers|capacity|"
           "budget|limit|demand|load|arrivals|customers|servers|weight|price|length|width|height|"
           "age|speed|distance|noise|scale|factor|level|rho|mu|theta|eta|tau|tol|x|"},
    {KIND, "measure|metric|statistic|stat|kpi|quantity|status|state|"},
    {UNIT, "unit|units|"},
    {REMARK, "note|notes|comment|comments|remark|remarks|description|"},
};

static bool is_lower(char c)
{
    return (c >= 'a' && c <= 'z') || (c & 0x80);
}

static bool is_upper(char c)
{
    return c >= 'A' && c <= 'Z';
}

/* Copies the next run of digits or letters, which also ends at a capital after a small letter.
 * Returns where it ends, or NULL after the last. */
static const char *next_word(const char *at, char word[LONGEST_WORD])
{
    while (*at != '\0' && !is_lower(*at) && !is_upper(*at) && !wr_is_digit(*at)) {
        at++;
    }

    const char *end = at + strspn(at, WR_DIGITS);
    if (end == at) {
        while (is_upper(*end)) {
            end++;
        }
        while (is_lower(*end)) {
            end++;
        }
    }

    size_t length = end - at < LONGEST_WORD ? (size_t)(end - at) : LONGEST_WORD - 1;
    memcpy(word, at, length);
    word[length] = '\0';
    return end > at ? end : NULL;
}

static unsigned kind_of(const char *word)
{
    if (wr_is_digit(word[0])) {
        return NUMBER;
    }
    for (size_t i = 0; i < WR_COUNT(vocabulary); i++) {
        if (wr_is_one_of(word, vocabulary[i].words)) {
            return vocabulary[i].kind;
        }
    }
    return OTHER;
}

/* The kinds of a heading's words, without fillers and whatever follows in brackets. */
typedef struct wording {
    unsigned all;
    unsigned first;
    unsigned last;
    size_t count;
} wording;

static wording read_words(const char *heading)
{
    const char *bracket = heading + strcspn(heading, "([");
    char word[LONGEST_WORD];
    wording w = {0};

    for (const char *at = heading; (at = next_word(at, word));) {
        unsigned kind = kind_of(word);

        if (at > bracket && w.count > 0) {
            break;
        }
        if (kind != FILLER) {
            w.all |= kind;
            w.first = w.count++ == 0 ? kind : w.first;
            w.last = kind;
        }
    }
    return w;
}

static bool has_only(wording w, unsigned needed, unsigned allowed)
{
    return (w.all & needed) && !(w.all & ~(needed | allowed));
}

/* The meanings that say which row this is. */
static wr_meaning read_as_label(const char *heading, wording w)
{
    if (wr_is_one_of(heading, "|#|...1|random_state|level_0|") ||
        wr_same_letters(heading, "unnamed", 7)) {
        return WR_MEANS_ID;
    }
    if (has_only(w, CALENDAR, NUMBER) ||
        ((w.all & NUMBER) &&
         has_only(w, ID | ID_ENDING | STEP | PERIOD, NUMBER | SCORE | MEASURE))) {
        return WR_MEANS_REPLICATION;
    }
    if (has_only(w, NAME, ID_ENDING) || wr_is_one_of(heading, "params|parameters|")) {
        return WR_MEANS_NAME;
    }
    if ((w.all & STAMP) || has_only(w, PERIOD, ID_ENDING)) {
        return WR_MEANS_DATE;
    }
    if (has_only(w, STEP, ID_ENDING)) {
        return WR_MEANS_STEP;
    }
    if (w.last == ID_ENDING || has_only(w, ID, ID_ENDING) || (w.first == ID && w.last == NAME)) {
        return WR_MEANS_ID;
    }
    return WR_MEANS_NOTHING;
}

wr_meaning wr_read_heading(const char *heading)
{
    wording w = read_words(heading);
    wr_meaning meaning = read_as_label(heading, w);

    if (meaning != WR_MEANS_NOTHING) {
        return meaning;
    }

    /* As Optuna, scikit-learn and Ray Tune write them. */
    if (w.first == PARAMETER || wr_same_letters(heading, "config/", 7)) {
        return WR_MEANS_PARAMETER;
    }
    if (w.count == 1 && (w.all & (KIND | UNIT | REMARK))) {
        return w.all == KIND ? WR_MEANS_KIND : w.all == UNIT ? WR_MEANS_UNIT : WR_MEANS_REMARK;
    }
    if (has_only(w, SCORE, 0)) {
        return WR_MEANS_SCORE;
    }
    if (has_only(w, SCORE | MEASURE, CENTRE | ID | STEP)) {
        return WR_MEANS_MEASURE;
    }
    if ((w.all & SPREAD) || has_only(w, CENTRE, ID | NUMBER) ||
        wr_is_one_of(heading, "standard error|standard_error|p-value|p_value|p.value|p50|p90|p95|"
                              "p99|25%|50%|75%|")) {
        return WR_MEANS_SUMMARY;
    }

    /* "servers" may be a parameter, but "4 servers" and any longer phrase are names. */
    bool is_hint =
        (w.all & (HINT | CENTRE | ID_ENDING | MEASURE)) && !(w.all & NUMBER) && w.count <= 3;
    return is_hint ? WR_MEANS_HINT : WR_MEANS_NOTHING;
}

bool wr_heading_has(const char *heading, const char *list)
{
    char word[LONGEST_WORD];

    while ((heading = next_word(heading, word))) {
        if (wr_is_one_of(word, list)) {
            return true;
        }
    }
    return false;
}

bool wr_are_in_series(const char *first, const char *second)
{
    if (read_words(first).all & read_words(second).all & CALENDAR) {
        return true;
    }
    for (;; first++, second++) {
        first += strspn(first, WR_DIGITS);
        second += strspn(second, WR_DIGITS);
        if (*first != *second || *first == '\0') {
            return *first == *second;
        }
    }
}

bool wr_share_summary(const char *first, const char *second)
{
    char word[LONGEST_WORD];
    char list[LONGEST_WORD + 1];
    bool has_summary = false;

    while ((first = next_word(first, word))) {
        if (kind_of(word) & (CENTRE | SPREAD)) {
            wr_format(list, sizeof list, "%s|", word);
            WR_TRY(wr_heading_has(second, list));
            has_summary = true;
        }
    }
    return has_summary;
}
