/* Running a selector on a user's program.
 *
 * Each worker is kept a little ahead with requests, so that it never waits for us. Any worker may
 * get any trial, but the scores are told in the order of the trials. */
#include "base/list.h"
#include "base/text.h"
#include "stats/sources/children.h"
#include "stats/sources/selector.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

enum {
    MOST_AHEAD = 512,
    LONGEST_NAME = 1000,
    OUTBOX_BYTES = 16384,
    INBOX_BYTES = 16384,
    POLL_MS = 20, /* so that a cancellation from another thread is soon seen */
};

/* A worker is given about this much to do ahead. More would leave the others idle at the end. */
#define AHEAD_S 0.005

#define USUAL_TIMEOUT_S 30
#define LONG_SILENCE 20 /* times the longest wait so far */

/* At the deadline, a long silence counts as a hang only if it has also lasted this long. */
#define LEAST_HANG_S 0.25

#define GRACE_S 1
#define EXITING_S 0.2

typedef struct worker {
    wr_child *child;
    size_t awaited[MOST_AHEAD]; /* a ring of the trials that it has been given */
    size_t given;
    size_t answered;
    double answered_at; /* or when it was given work after being idle */
    double seconds_each;

    char outbox[OUTBOX_BYTES];
    size_t unsent;
    char inbox[INBOX_BYTES];
    size_t unread;
} worker;

typedef struct driver {
    wr_selector *selector;
    wr_children children;
    worker *workers;
    struct pollfd *polls;      /* two for each worker: its output, then its input */
    double longest_wait;       /* 0 until there has been an answer */
    double longest_later_wait; /* without any worker's first, which includes its starting up */

    /* Of the batch. */
    size_t count;
    size_t given;
    size_t answered;
} driver;

static bool is_busy(const worker *w)
{
    return w->answered < w->given;
}

static void write_request(const driver *d, size_t index, char *line, size_t size)
{
    const wr_trial *trial = &d->selector->trials[index];

    wr_format(line, size, "%s %" PRIu64 " %" PRIu64, d->selector->names[trial->alternative],
              trial->replication, trial->seed);
}

/* Says which request the trouble arose at, so that the user can try it by hand. */
static bool fail_at(const driver *d, const worker *w, const char *trouble, const char *advice,
                    wr_error *error)
{
    char request[LONGEST_NAME + 64];

    if (!is_busy(w)) {
        return wr_fail(error, WR_FAILED, "%s%s", trouble, advice);
    }
    write_request(d, w->awaited[w->answered % MOST_AHEAD], request, sizeof request);
    return wr_fail(error, WR_FAILED, "%s, at the request \"%s\"%s", trouble, request, advice);
}

static void give_trials(driver *d, worker *w, double now)
{
    double workers = (double)d->children.count;
    double share = ceil((double)(d->count - d->answered) / workers);
    double ahead = w->answered == 0 ? 2 : fmax(AHEAD_S / w->seconds_each, 2);
    size_t most = (size_t)fmin(fmin(ahead, share), MOST_AHEAD);

    w->answered_at = is_busy(w) ? w->answered_at : now;
    while (d->given < d->count && w->given - w->answered < most &&
           w->unsent + LONGEST_NAME + 64 < OUTBOX_BYTES) {
        write_request(d, d->given, w->outbox + w->unsent, OUTBOX_BYTES - w->unsent);
        w->unsent += strlen(w->outbox + w->unsent);
        w->outbox[w->unsent++] = '\n';
        w->awaited[w->given++ % MOST_AHEAD] = d->given++;
    }

    ssize_t sent = w->unsent > 0 ? write(w->child->input, w->outbox, w->unsent) : 0;
    if (sent > 0) {
        w->unsent -= (size_t)sent;
        memmove(w->outbox, w->outbox + sent, w->unsent);
    }
}

/* Each score after the stray line was taken for the one that followed it. */
static bool report_surplus(const driver *d, const char *line, wr_error *error)
{
    const char *cursor = line;
    double score = 0;
    bool is_number = wr_read_number(&cursor, &score);

    d->selector->is_unsound |= is_number;
    return wr_fail(
        error, WR_FAILED,
        "printed \"%.*s\" when no answer was due; it must print one line for each request%s",
        (int)wr_fewer(strcspn(line, "\r\n"), 80), line,
        is_number ? ", and the scores so far may have gone to the wrong alternatives" : "");
}

static const char *advice_on(const char *line)
{
    const char *word = line + strspn(line, " \t+-");

    if (wr_same_letters(word, "nan", 3) || wr_is_word(word, "inf") ||
        wr_is_word(word, "infinity")) {
        return "; every score must be finite";
    }
    return strchr(word, ',') && word[strspn(word, WR_DIGITS ",")] == '\0'
               ? "; write a score with a decimal point and no commas"
               : "; messages belong on standard error";
}

static bool take_answer(driver *d, worker *w, const char *line, size_t length, wr_error *error)
{
    const char *cursor = line;
    double score = 0;
    char trouble[160];

    if (!is_busy(w)) {
        return report_surplus(d, line, error);
    }
    if (!wr_read_number(&cursor, &score) || cursor + strspn(cursor, " \t") != line + length) {
        wr_format(trouble, sizeof trouble, "printed \"%.80s\" instead of a number", line);
        return fail_at(d, w, trouble, advice_on(line), error);
    }
    d->selector->answers[w->awaited[w->answered++ % MOST_AHEAD]] = score;
    d->answered++;
    return true;
}

static bool take_lines(driver *d, worker *w, wr_error *error)
{
    char *line = w->inbox;
    char *limit = w->inbox + w->unread;

    for (char *end = NULL; (end = memchr(line, '\n', (size_t)(limit - line))); line = end + 1) {
        size_t length = (size_t)(end - line) - (end > line && end[-1] == '\r');

        line[length] = '\0';
        WR_TRY(take_answer(d, w, line, length, error));
    }
    w->unread = (size_t)(limit - line);
    memmove(w->inbox, line, w->unread);
    if (w->unread == INBOX_BYTES) {
        return fail_at(d, w, "printed a line that does not end", "", error);
    }
    return true;
}

static bool report_end(const driver *d, const worker *w, const char *how, wr_error *error)
{
    bool is_early = w->answered <= 1 && strstr(how, "exit status 0");

    return fail_at(d, w, how, is_early ? "; it must go on answering until its input ends" : "",
                   error);
}

static bool read_answers(driver *d, worker *w, double now, wr_error *error)
{
    ssize_t length = read(w->child->output, w->inbox + w->unread, INBOX_BYTES - w->unread);
    size_t before = w->answered;

    if (length == 0) {
        char how[96] = "closed its output";

        wr_child_has_ended(w->child, fmin(EXITING_S, d->selector->runner.deadline.time - now), how,
                           sizeof how);
        return report_end(d, w, how, error);
    }
    w->unread += length > 0 ? (size_t)length : 0;
    WR_TRY(take_lines(d, w, error));

    if (w->answered > before) {
        d->longest_wait = fmax(d->longest_wait, now - w->answered_at);
        d->longest_later_wait = fmax(d->longest_later_wait, before > 0 ? now - w->answered_at : 0);
        w->seconds_each = fmax(now - w->answered_at, 1e-9) / (double)(w->answered - before);
        w->answered_at = now;
    }
    return true;
}

static bool report_silence(const driver *d, const worker *w, double now, wr_error *error)
{
    char trouble[64];

    wr_format(trouble, sizeof trouble, "gave no answer for %.3g s", now - w->answered_at);
    return fail_at(d, w, trouble,
                   d->longest_wait > 0
                       ? "; it seems to hang"
                       : "; it must end each answer with a newline and flush it, and if it is only "
                         "slow, it needs a longer --timeout or --budget",
                   error);
}

/* A child may die while something that it started keeps its output open. */
static bool check_worker(const driver *d, const worker *w, double now, wr_error *error)
{
    double timeout = d->selector->options.timeout_s;
    double silence = is_busy(w) ? now - w->answered_at : 0;
    char how[96];

    timeout = isnan(timeout) ? fmax(USUAL_TIMEOUT_S, LONG_SILENCE * d->longest_wait) : timeout;
    if (silence > EXITING_S && wr_child_has_ended(w->child, 0, how, sizeof how)) {
        return report_end(d, w, how, error);
    }
    if (silence > timeout) {
        return report_silence(d, w, now, error);
    }
    return true;
}

static bool exchange(driver *d, wr_error *error)
{
    double now = wr_now();
    size_t workers = d->children.count;

    for (size_t i = 0; i < workers; i++) {
        worker *w = &d->workers[i];

        give_trials(d, w, now);
        d->polls[2 * i] = (struct pollfd){w->child->output, POLLIN, 0};
        d->polls[2 * i + 1] = (struct pollfd){w->unsent > 0 ? w->child->input : -1, POLLOUT, 0};
    }

    double wait_ms = fmin(fmax(1000 * (d->selector->runner.deadline.time - now), 0), POLL_MS);
    if (poll(d->polls, 2 * workers, (int)wait_ms) < 0) {
        return errno == EINTR || wr_fail(error, WR_FAILED, "cannot be heard: %s", strerror(errno));
    }

    now = wr_now();
    for (size_t i = 0; i < workers; i++) {
        worker *w = &d->workers[i];

        if (d->polls[2 * i].revents) {
            WR_TRY(read_answers(d, w, now, error));
        }
        WR_TRY(check_worker(d, w, now, error));
    }
    return true;
}

/* A slow program and a hung one look alike at a deadline, except by the length of the silence. */
static bool check_for_hang(const driver *d, wr_error *error)
{
    double now = wr_now();

    for (size_t i = 0; !wr_is_cancelled(&d->selector->runner) && i < d->children.count; i++) {
        const worker *w = &d->workers[i];
        double usual =
            w->answered > 0 && d->longest_later_wait > 0 ? d->longest_later_wait : d->longest_wait;

        if (is_busy(w) &&
            (usual == 0 || now - w->answered_at > fmax(LEAST_HANG_S, LONG_SILENCE * usual))) {
            return report_silence(d, w, now, error);
        }
    }
    return true;
}

static bool collect_answers(driver *d, wr_error *error)
{
    d->given = d->answered = 0;
    while (d->answered < d->count && !wr_deadline_passed(&d->selector->runner.deadline)) {
        WR_TRY(exchange(d, error));
    }
    return check_for_hang(d, error);
}

static bool run_batch(driver *d, wr_error *error)
{
    wr_error trouble;
    bool is_collected = collect_answers(d, &trouble);

    /* Only an unbroken run of trials counts, or the quick ones would be favoured. */
    size_t unbroken = d->given;
    for (size_t i = 0; i < d->children.count; i++) {
        const worker *w = &d->workers[i];

        unbroken = is_busy(w) ? wr_fewer(unbroken, w->awaited[w->answered % MOST_AHEAD]) : unbroken;
    }

    WR_TRY(wr_tell_scores(d->selector, d->selector->answers, unbroken, error));
    return wr_check_fault(is_collected ? NULL : &trouble, error);
}

/* A request is three words on a line. */
static bool check_names(const wr_selector *selector, wr_error *error)
{
    for (size_t i = 0; i < selector->count; i++) {
        const char *name = selector->names[i];

        if (name[strcspn(name, " \t\r\n\v\f")] != '\0' || strlen(name) > LONGEST_NAME) {
            return wr_reject(error,
                             "the alternative \"%.80s\" cannot be sent to a program: its name must "
                             "be one word of at most %d bytes",
                             name, LONGEST_NAME);
        }
    }
    return true;
}

/* A slow program that printed one number too many shows it only now, by one answer too many. */
static bool check_final_output(driver *d, wr_error *error)
{
    wr_wait_for_children(&d->children, fmin(fmax(GRACE_S, 2 * d->longest_wait),
                                            d->selector->runner.deadline.time - wr_now()));

    for (size_t i = 0; i < d->children.count; i++) {
        const char *words = d->children.items[i].final_output;
        const char *cursor = words;
        double score = 0;

        if (wr_read_number(&cursor, &score) && strchr("\r\n", cursor[strspn(cursor, " \t")])) {
            return report_surplus(d, words, error);
        }
    }
    return true;
}

static bool run_batches(driver *d, const char *command, wr_error *error)
{
    size_t workers = (size_t)d->selector->options.threads;
    const wr_trial *trials = NULL;

    WR_TRY(wr_start_children(&d->children, command, workers, error));
    for (size_t i = 0; i < workers; i++) {
        d->workers[i].child = &d->children.items[i];
    }
    while ((d->count = wr_selector_ask(d->selector, &trials)) > 0) {
        WR_TRY(run_batch(d, error));
    }
    return d->answered == d->given ? check_final_output(d, error) : true;
}

static bool run_command(driver *d, const char *command, wr_error *error)
{
    size_t workers = (size_t)d->selector->options.threads;

    WR_TRY_MEMORY(wr_new(d->workers, workers), error);
    WR_TRY_MEMORY(wr_new(d->polls, 2 * workers), error);
    if (*wr_skip_spaces(command) == '\0') {
        return wr_reject(error, "the command is empty");
    }
    WR_TRY(check_names(d->selector, error));

    bool ok = run_batches(d, command, error);
    wr_stop_children(&d->children);
    if (!ok) {
        wr_prefix_error(error, "the simulator `%.200s`", command);
        return wr_selector_fail(d->selector, error);
    }
    return true;
}

wr_status wr_selector_run_command(wr_selector *selector, const char *command, wr_error *error)
{
    driver d = {.selector = selector};
    wr_error cause;
    bool ok = run_command(&d, command, &cause);

    free(d.workers);
    free(d.polls);
    return wr_finish(ok, &cause, error);
}
