/* An execution for programs: JSON and CSV. */
#include "report/formats/execution/execution.h"
#include "report/formats/syntax/csv.h"
#include "report/formats/syntax/json.h"

#include <inttypes.h>

static const char *trigger_name(const wr_policy *policy)
{
    static const char *const names[] = {"never", "news", "interval"};

    return names[policy->habit];
}

const char *wr_policy_status(const wr_policy *policy)
{
    return policy->is_best ? "best" : policy->is_eliminated ? "eliminated" : "open";
}

static void write_policy(const wr_policy *p, wr_text *text)
{
    wr_json_open_line(text, NULL, '{');
    wr_json_string(text, "name", p->name);
    wr_json_string(text, "status", wr_policy_status(p));
    wr_json_string(text, "policy", trigger_name(p));
    wr_json_number(text, "every", p->interval_s);
    wr_json_number(text, "thinking", p->thinking_s);
    wr_json_number(text, "pressure", p->pressure);
    wr_json_number(text, "thinks_for", p->pressure * p->thinking_s);
    wr_json_string(text, "route", p->route);
    wr_json_count(text, "trials", p->trials);
    wr_json_number(text, "mean", p->mean);
    wr_json_interval(text, "interval", p->interval);
    wr_json_number(text, "gain", p->gain);
    wr_json_interval(text, "gain_interval", p->gain_interval);
    wr_json_number(text, "arrival", p->arrival);
    wr_json_number(text, "replans", p->replans);
    wr_json_number(text, "changes", p->changes);
    wr_json_number(text, "thought", p->thought_s);
    wr_json_number(text, "halted", p->halted_s);
    wr_json_close(text, '}');
}

static void write_pressures(const wr_execution *execution, wr_text *text)
{
    wr_json_open_line(text, "pressures", '[');
    for (size_t p = 0; p < execution->pressure_count; p++) {
        wr_claim claim = wr_claim_at_pressure(execution, p);

        wr_json_open_line(text, NULL, '{');
        wr_json_number(text, "pressure", execution->policies[p * execution->width].pressure);
        wr_json_claim(&claim, text);
        wr_json_close(text, '}');
    }
    wr_json_close(text, ']');
}

bool wr_write_execution_json(const wr_document *document, wr_text *text)
{
    const wr_execution *execution = document->execution;
    const wr_vehicle *vehicle = &execution->context.scenario.vehicle;
    wr_claim claim = wr_claim_at_pressure(execution, 0);
    wr_words work =
        wr_format_words("%" PRIu64 "+%" PRIu64, execution->planning_work, execution->work);

    wr_json_begin(text);
    wr_json_claim(&claim, text);
    wr_json_break(text);
    wr_json_count(text, "seed", execution->options.seed);
    wr_json_count(text, "worlds", execution->worlds);
    wr_json_count(text, "trials", execution->worlds * wr_policy_count(execution));
    wr_json_string(text, "work", work.text);
    wr_json_open_timing(execution->seconds, execution->stop, text);
    wr_json_count(text, "threads", (uint64_t)execution->options.threads);
    wr_json_close(text, '}');

    wr_json_break(text);
    wr_json_costs(&execution->context.costs, text);
    wr_json_number(text, "sensing_range", vehicle->sensing_range);
    wr_json_number(text, "standoff", vehicle->standoff);
    wr_json_number(text, "gives_up_after", vehicle->endurance);
    wr_json_notes(text, &execution->plan->notes);
    write_pressures(execution, text);

    wr_json_open_line(text, "policies", '[');
    for (size_t i = 0; i < wr_policy_count(execution); i++) {
        write_policy(&execution->policies[i], text);
    }
    wr_json_close(text, ']');
    if (execution->options.traced_world != UINT64_MAX) {
        wr_json_open(text, "traces", '[');
        WR_TRY(wr_write_traces(execution, true, text, document->error));
        wr_json_close(text, ']');
    }
    wr_text_append(text, "}\n");
    return true;
}

static void begin_row(const wr_policy *p, wr_text *text)
{
    wr_csv_words(text, p->name);
    wr_csv_keyword(text, trigger_name(p));
    wr_csv_numbers(text, (double[]){p->interval_s, p->thinking_s, p->pressure}, 3);
}

bool wr_write_execution_csv(const wr_document *document, wr_text *text)
{
    const wr_execution *execution = document->execution;

    wr_text_append(text, "name,policy,every,thinking,pressure,route,status,trials,mean,mean_low,"
                         "mean_high,gain,gain_low,gain_high,"
                         "arrival,replans,changes,thought,halted\r\n");
    for (const wr_policy *p = execution->policies;
         p < execution->policies + wr_policy_count(execution); p++) {
        double numbers[] = {(double)p->trials,   p->mean,      p->interval[0],
                            p->interval[1],      p->gain,      p->gain_interval[0],
                            p->gain_interval[1], p->arrival,   p->replans,
                            p->changes,          p->thought_s, p->halted_s};

        begin_row(p, text);
        wr_csv_words(text, p->route);
        wr_csv_keyword(text, wr_policy_status(p));
        wr_csv_numbers(text, numbers, WR_COUNT(numbers));
        wr_text_append(text, "\r\n");
    }
    return true;
}

bool wr_write_execution_trials(const wr_document *document, wr_text *text)
{
    const wr_execution *execution = document->execution;

    wr_text_append(text, "name,policy,every,thinking,pressure,world,score,arrival,replans,changes,"
                         "thought,halted\r\n");
    for (size_t w = 0; w < execution->worlds; w++) {
        for (size_t i = 0; i < wr_policy_count(execution); i++) {
            const wr_mission_result *d = wr_mission_result_of(execution, w, i);
            double numbers[] = {(double)w,  d->score,     d->arrival, d->replans,
                                d->changes, d->thought_s, d->halted_s};

            begin_row(&execution->policies[i], text);
            wr_csv_numbers(text, numbers, WR_COUNT(numbers));
            wr_text_append(text, "\r\n");
        }
    }
    return true;
}
