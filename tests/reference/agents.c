/* Agents, as docs/reference/agents.md says. Each looks about it once a step. */
#include "tests/reference/trial.h"

static bool is_within(const trial *run, const agent_play *play, double distance, double range)
{
    return distance < range + play->lean * 2 * run->reach;
}

static bool is_due(const trial *run, const agent_play *play, double time)
{
    return time <= run->now + play->lean * 2 * run->blur;
}

static double vigour_of(const trial *run, int number)
{
    return run->scene->features[number].is_degraded ? 0.5 : 1;
}

static point to_vehicle(const trial *run, const agent_play *play, int number)
{
    point place = plus(run->world[number].offset, play->agents[number].moved);

    return minus(run->charts[number].vehicle[run->at], place);
}

/* Messages */

static point place_of(const trial *run, const agent_play *play, int number)
{
    bool is_agent = run->scene->features[number].role != HAZARD;
    point moved = plus(run->world[number].offset, play->agents[number].moved);

    return travel(run->scene->is_globe, run->charts[number].middle, scaled(moved, is_agent), NULL);
}

/* With the benefit of the doubt, where one is a hazard whose middle is not known for sure. */
static double distance_between(const trial *run, const agent_play *play, int one, int other,
                               double lean)
{
    point way = way_to(run->scene->is_globe, place_of(run, play, one), place_of(run, play, other));

    return norm(way) - lean * (run->charts[one].extent + run->charts[other].extent);
}

static bool gets_through(const trial *run, agent_play *play, int sender, int listener)
{
    const double *values = run->world[sender].values;
    stream luck = split(&play->agents[sender].radio);
    bool is_heard = !happens(&luck, values[MESSAGE_LOSS]) &&
                    distance_between(run, play, sender, listener, play->lean) < values[RADIO_RANGE];

    for (int i = 0; i < run->scene->feature_count; i++) {
        const drawn *jammer = &run->world[i];

        if (run->scene->features[i].role == JAMMER && jammer->exists &&
            happens(&luck, jammer->values[BLOCK])) {
            double nearer = fmin(distance_between(run, play, i, sender, -play->lean),
                                 distance_between(run, play, i, listener, -play->lean));

            is_heard &= nearer > jammer->values[RADIUS];
        }
    }
    return is_heard;
}

/* A case has one relay at most, so none hears a message twice. */
static void send_report(const trial *run, agent_play *play, int author, int sender, double time)
{
    time += run->world[sender].values[DELAY] / vigour_of(run, sender);
    for (int i = 0; i < run->scene->feature_count; i++) {
        const feature *item = &run->scene->features[i];
        agent_state *listener = &play->agents[i];
        bool listens = item->cued_by || item->role == PATROL || item->role == RELAY;

        if (i == author || i == sender || !listens || !run->world[i].exists ||
            !gets_through(run, play, sender, i)) {
            continue;
        }
        if (item->cued_by == author) {
            listener->cued_at = fmin(listener->cued_at, time);
        }
        listener->report_at = fmin(listener->report_at, time);
        if (item->role == RELAY) {
            send_report(run, play, author, i, time);
        }
    }
}

/* Watching and firing */

static void watch(const trial *run, agent_play *play, int number, double range)
{
    agent_state *agent = &play->agents[number];
    double lasts = play->lean > 0 ? run->lasts.high : run->lasts.low;

    if (range == 0 || !is_within(run, play, norm(to_vehicle(run, play, number)), range)) {
        agent->tracks = false;
        return;
    }
    if (agent->tracks) {
        return;
    }
    agent->unseen -= run->world[number].values[DETECT_RATE] * vigour_of(run, number) * lasts;
    if (agent->unseen <= 0) {
        agent->tracks = true;
        agent->unseen = exponential(&agent->eyes);
        send_report(run, play, number, number, run->now);
    }
}

static void shoot(const trial *run, agent_play *play, int number, bool is_armed)
{
    const double *values = run->world[number].values;
    agent_state *agent = &play->agents[number];

    if (!is_armed ||
        !is_within(run, play, norm(to_vehicle(run, play, number)), values[FIRE_RANGE])) {
        agent->loaded_at = fmax(agent->loaded_at, run->now);
        return;
    }
    while (agent->shots < values[STOCK] && is_due(run, play, agent->loaded_at)) {
        play->spared *= 1 - values[KILL] * vigour_of(run, number);
        agent->shots++;
        agent->loaded_at += values[RELOAD] / vigour_of(run, number);
    }
}

/* Whether its reaction is over. It begins again after each lapse. */
static bool has_reacted(const trial *run, agent_play *play, int number, bool has_cause)
{
    agent_state *agent = &play->agents[number];
    double reaction = run->world[number].values[REACTION] / vigour_of(run, number);

    agent->ready_at = has_cause ? fmin(agent->ready_at, run->now + reaction) : INFINITY;
    return is_due(run, play, agent->ready_at);
}

static void step_battery(const trial *run, agent_play *play, int number)
{
    const double *values = run->world[number].values;
    double arm_range = fmax(values[ARM_RANGE], values[FIRE_RANGE]);

    watch(run, play, number, fmax(values[TRACK_RANGE], arm_range));

    bool is_arming = play->agents[number].tracks &&
                     is_within(run, play, norm(to_vehicle(run, play, number)), arm_range);

    shoot(run, play, number, has_reacted(run, play, number, is_arming));
}

static bool wants_to_pursue(const trial *run, agent_play *play, int number)
{
    agent_state *agent = &play->agents[number];
    int zone = run->scene->features[number].zone;

    if (zone) {
        return is_within(run, play,
                         distance_to_shape(run, zone, run->charts[zone].vehicle[run->at]), 0);
    }
    agent->is_alerted |= agent->tracks || is_due(run, play, agent->report_at);
    return agent->is_alerted;
}

/* Straight for the vehicle, until it is in range and can keep its station. */
static void chase(const trial *run, agent_play *play, int number)
{
    const double *values = run->world[number].values;
    const point *vehicle = run->charts[number].vehicle;
    agent_state *agent = &play->agents[number];
    point way = to_vehicle(run, play, number);
    point along = minus(vehicle[run->at], vehicle[run->at > 0 ? run->at - 1 : 0]);
    double stride = values[SPEED] * (play->lean > 0 ? run->lasts.high : run->lasts.low);

    if (stride >= run->steps[run->at].length &&
        is_within(run, play, norm(minus(way, along)), values[FIRE_RANGE])) {
        agent->moved = plus(agent->moved, along);
    } else {
        agent->moved = plus(agent->moved, scaled(way, fmin(stride / norm(way), 1)));
    }
}

static void step_patrol(const trial *run, agent_play *play, int number)
{
    const double *values = run->world[number].values;
    agent_state *agent = &play->agents[number];

    watch(run, play, number, values[RADIUS]);

    bool pursues = wants_to_pursue(run, play, number);

    if (!agent->has_set_off && has_reacted(run, play, number, pursues)) {
        agent->has_set_off = true;
        agent->tired_at = run->now + values[ENDURANCE] + play->lean * 12 * run->blur;
    }
    pursues = pursues && agent->has_set_off && run->now < agent->tired_at;
    if (pursues) {
        chase(run, play, number);
    }
    shoot(run, play, number, pursues);
}

void begin_agents(const trial *run, agent_play *play, double lean, stream random)
{
    play->lean = lean;
    play->spared = 1;
    for (int i = 0; i < run->scene->feature_count; i++) {
        agent_state *agent = &play->agents[i];

        *agent = (agent_state){.cued_at = INFINITY, .report_at = INFINITY, .ready_at = INFINITY};
        agent->eyes = split(&random);
        agent->radio = split(&random);
        agent->unseen = exponential(&agent->eyes);
    }
}

void step_agents(const trial *run, agent_play *play)
{
    for (int i = 0; i < run->scene->feature_count; i++) {
        const feature *item = &run->scene->features[i];

        if (item->role < SENSOR || !run->world[i].exists) {
            continue;
        }
        if (item->cued_by && !is_due(run, play, play->agents[i].cued_at)) {
            shoot(run, play, i, false);
        } else if (item->role == SENSOR) {
            watch(run, play, i, run->world[i].values[RADIUS]);
        } else if (item->role == BATTERY) {
            step_battery(run, play, i);
        } else if (item->role == PATROL) {
            step_patrol(run, play, i);
        }
    }
}
