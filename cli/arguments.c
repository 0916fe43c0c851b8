/* Reading the words of a command line. */
#include "cli/options.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool read_number(const char *text, double *number)
{
    char *end = NULL;

    *number = strtod(text, &end);
    return end > text && *end == '\0' && isfinite(*number);
}

static bool read_share(const char *text, double *share)
{
    char *end = NULL;
    double percent = strtod(text, &end);

    if (end > text && strcmp(end, "%") == 0 && isfinite(percent)) {
        *share = percent / 100;
        return true;
    }
    return read_number(text, share);
}

/* Either end may be "inf". */
static bool read_range(const char *text, double range[2])
{
    char *comma = NULL;
    char *end = NULL;

    range[0] = strtod(text, &comma);
    if (comma == text || *comma != ',') {
        return false;
    }
    range[1] = strtod(comma + 1, &end);
    return end > comma + 1 && *end == '\0';
}

/* Plain digits, or a form such as 1e6. */
static bool read_count(const char *text, uint64_t *count)
{
    double number = 0;

    if (*text != '\0' && text[strspn(text, "0123456789")] == '\0') {
        errno = 0;
        *count = strtoull(text, NULL, 10);
        return errno == 0;
    }
    if (!read_number(text, &number) || number < 0 || number > 0x1p53 || number != floor(number)) {
        return false;
    }
    *count = (uint64_t)number;
    return true;
}

static wr_status store_value(const cli_option *o, const char *text, void *field)
{
    uint64_t count = 0;
    wr_error error;

    switch (o->kind) {
    case FLAG:
        *(bool *)field = true;
        return WR_OK;
    case TEXT:
        *(const char **)field = text;
        return WR_OK;
    case LIST:
        ((cli_list *)field)->items[((cli_list *)field)->count++] = text;
        return WR_OK;
    case COUNT:
        return read_count(text, field)
                   ? WR_OK
                   : cli_fail(WR_BAD_INPUT, "%s %s: expected a whole number, 0 or more", o->name,
                              text);
    case THREADS:
        if (!read_count(text, &count) || count < 1 || count > INT32_MAX) {
            return cli_fail(WR_BAD_INPUT, "%s %s: expected a whole number, 1 or more", o->name,
                            text);
        }
        *(int *)field = (int)count;
        return WR_OK;
    case NUMBER:
        return read_number(text, field)
                   ? WR_OK
                   : cli_fail(WR_BAD_INPUT, "%s %s: expected a number", o->name, text);
    case SHARE:
        return read_share(text, field)
                   ? WR_OK
                   : cli_fail(WR_BAD_INPUT, "%s %s: expected a number, or a percentage", o->name,
                              text);
    case RANGE:
        return read_range(text, field)
                   ? WR_OK
                   : cli_fail(WR_BAD_INPUT, "%s %s: expected two numbers, as in --range=-100,100",
                              o->name, text);
    default:
        if (wr_parse_duration(text, field, &error) != WR_OK) {
            return cli_fail(WR_BAD_INPUT, "%s %s: %s", o->name, text, error.message);
        }
        return *(double *)field > 0
                   ? WR_OK
                   : cli_fail(WR_BAD_INPUT, "%s %s: must be above zero", o->name, text);
    }
}

/* Scripts pass one set of options to several commands, so one that a command has no use for is
 * seldom an error. These are: they ask for another problem than the one that would be answered. */
static const struct {
    const char *options; /* each with a space after it */
    unsigned commands;
    const char *cure;
} other_problems[] = {
    {"--max-loss ", CLI_SELECT | CLI_COMPARE | CLI_EXECUTE,
     "is for `plan`, and this command would not keep to it"},
    {"--criterion --tail ", CLI_COMPARE | CLI_EXECUTE,
     "is for `plan` and `select`; this command goes by the mean alone"},
    {"--table --command --alternatives --minimize --range ", ~0U,
     "is about your own alternatives; give it to `select`"},
    {CLI_TABLE_OPTIONS, ~0U, "is about a table of your own scores; give it to `select`"},
    {"--policy --interval --thinking --pressure --cost --costs ",
     ~(unsigned)(CLI_CHECK | CLI_CALIBRATE),
     "is about replanning on the way, which only `execute` does"},
    {CLI_INVENTING_OPTIONS, ~0U, "describes an invented problem; give it to `compare`"},
    {"--layer --set --route --drawn-only ", CLI_SELECT,
     "changes a scenario, and `select` has none; give it to `plan`"},
};

static bool is_among(const char *name, const char *options)
{
    for (const char *at = options; (at = strstr(at, name)); at++) {
        if (at[strlen(name)] == ' ') {
            return true;
        }
    }
    return false;
}

wr_status cli_refuse_given(const cli_arguments *arguments, const char *options, const char *cure)
{
    for (size_t i = 0; i < arguments->given.count; i++) {
        if (is_among(arguments->given.items[i], options)) {
            return cli_fail(WR_BAD_INPUT, "%s %s", arguments->given.items[i], cure);
        }
    }
    return WR_OK;
}

static wr_status pass_over(const cli_command *command, const cli_option *option)
{
    for (size_t i = 0; i < sizeof other_problems / sizeof other_problems[0]; i++) {
        if (is_among(option->name, other_problems[i].options) &&
            (other_problems[i].commands & command->bit)) {
            return cli_fail(WR_BAD_INPUT, "%s %s", option->name, other_problems[i].cure);
        }
    }
    return cli_fail(WR_OK, "note: %s has no effect on `%s`", option->name, command->name);
}

/* Takes the option at words[*at], and its value, which follows an equals sign or is the next word.
 */
static wr_status take_option(const cli_command *command, int count, char **words, int *at,
                             cli_arguments *arguments)
{
    const char *word = words[*at];
    const cli_option *o = cli_find_option(word, command->bit);
    const char *equals = strchr(word, '=');
    const char *value = equals ? equals + 1 : "";

    if (!o) {
        return cli_fail(WR_BAD_INPUT, "no option %s; `wayrank %s --help` lists them", word,
                        command->name);
    }
    if (o->kind == FLAG && equals) {
        return cli_fail(WR_BAD_INPUT, "%s takes no value", o->name);
    }
    if (o->kind != FLAG && !equals) {
        if (*at + 1 == count) {
            return cli_fail(WR_BAD_INPUT, "%s needs a value: %s %s", o->name, o->name, o->value);
        }
        value = words[++*at];
    }

    if (!(o->commands & command->bit)) {
        return pass_over(command, o);
    }

    /* A later setting overrides an earlier one, but a second of these would be lost unseen. */
    void *field = (char *)arguments + o->offset;
    if (o->kind == TEXT &&
        is_among(o->name, "--table --command --alternatives --route --against --costs ")) {
        const char *earlier = *(const char **)field;

        if (earlier && strcmp(earlier, value) != 0) {
            return cli_fail(WR_BAD_INPUT, "`%s` takes one %s, but has both %s and %s",
                            command->name, o->name, earlier, value);
        }
    }
    arguments->given.items[arguments->given.count++] = o->name;
    return store_value(o, value, field);
}

/* A tail is of no use but to cvar, so it asks for that. */
static void settle(cli_arguments *arguments)
{
    wr_plan_options *options = &arguments->options;

    if (isnan(options->tail)) {
        options->tail = wr_default_plan_options().tail;
    } else if (!options->criterion) {
        options->criterion = "cvar";
    }
    if (arguments->methods.count > 0) {
        options->method = arguments->methods.items[arguments->methods.count - 1];
    }
}

wr_status cli_parse(const cli_command *command, int count, char **words, cli_arguments *arguments)
{
    bool options_ended = false;
    wr_status status = WR_OK;

    arguments->options.tail = NAN;
    for (int at = 0; status == WR_OK && at < count; at++) {
        if (!options_ended && strcmp(words[at], "--") == 0) {
            options_ended = true;
        } else if (!options_ended && words[at][0] == '-') {
            status = take_option(command, count, words, &at, arguments);
        } else if (arguments->file) {
            status = cli_fail(
                WR_BAD_INPUT, "two files, %s and %s%s", arguments->file, words[at],
                command->bit == CLI_SELECT ? "" : "; add further files with --layer ROLE=FILE");
        } else {
            arguments->file = words[at];
        }
    }
    settle(arguments);

    const char *criterion = arguments->options.criterion;
    if (status == WR_OK && criterion && strcasecmp(criterion, "cvar") != 0) {
        status = cli_refuse_given(arguments, "--tail ",
                                  "is for --criterion cvar; leave out one of the two");
    }
    if (status == WR_OK && !arguments->file && !command->operands && !arguments->wants_help) {
        return cli_fail(WR_BAD_INPUT, "no scenario; usage: wayrank %s FILE [OPTIONS]",
                        command->name);
    }
    return status;
}

char *cli_join(const cli_list *list)
{
    size_t size = 1;

    for (size_t i = 0; i < list->count; i++) {
        size += strlen(list->items[i]) + 1;
    }

    char *joined = calloc(size, 1);
    char *end = joined;
    for (size_t i = 0; joined && i < list->count; i++) {
        end = stpcpy(stpcpy(end, i > 0 ? "," : ""), list->items[i]);
    }
    return joined;
}
