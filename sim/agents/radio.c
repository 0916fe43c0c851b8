/* Messages. One is transmitted after its sender's delay, and every link is judged at that moment. A
 * relay passes each on once, so a flood through any network ends. */
#include "base/hash.h"
#include "sim/agents/event_trial.h"

#include <string.h>

static bool can_communicate(const wr_actor *actor)
{
    return actor->exists && actor->state < WR_DISRUPTED;
}

/* Without rules, nobody goes back to sleep or drops an order, so this only ever turns false. */
static inline bool awaits_report(const wr_event_trial *t, const wr_actor *actor)
{
    bool awaits_cue = actor->agent->cued_by && !actor->is_awake;
    bool is_idle_patrol = wr_role_of(actor->agent) == WR_ROLE_PATROL && !actor->is_ordered;

    return actor->exists &&
           (awaits_cue || (is_idle_patrol && wr_drawn(t, actor, WR_AGENT_MISSION) == WR_INTERCEPT));
}

bool wr_can_report_matter(wr_event_trial *t)
{
    const wr_index_list *listeners = &t->agent_model->listeners;

    while (!t->runs_every_event && t->satisfied < listeners->count &&
           !awaits_report(t, wr_actor_of(t, listeners->items[t->satisfied]))) {
        t->satisfied++;
    }
    return t->satisfied < listeners->count;
}

static uint64_t *hearers_of(const wr_event_trial *t, const wr_message *message)
{
    return &t->heard[(size_t)(message - t->messages) * wr_words_a_message(t->agent_model)];
}

static void mark_heard(const wr_event_trial *t, const wr_message *message, uint32_t agent)
{
    hearers_of(t, message)[agent / 64] |= UINT64_C(1) << agent % 64;
}

static void schedule_transmission(wr_event_trial *t, const wr_actor *sender, wr_message *message,
                                  uint32_t channel, wr_cause cause)
{
    message->pending++;
    wr_schedule_in(t, wr_slowed(t, sender, WR_AGENT_DELAY), WR_TRANSMISSION, sender,
                   (uint64_t)(message - t->messages) * WR_MOST_CHANNELS + channel, cause);
}

void wr_send(wr_event_trial *t, wr_actor *sender, uint32_t topic, uint32_t channel, wr_cause cause)
{
    const wr_agent *agent = sender->agent;
    bool is_fresh = t->free_message == WR_NOBODY;

    if (!wr_can_report_matter(t) || !can_communicate(sender)) {
        return;
    }
    if (is_fresh && t->used_messages == t->message_capacity) {
        t->has_overflowed = true;
        wr_engine_stop(t->engine);
        return;
    }

    wr_message *message = &t->messages[is_fresh ? t->used_messages++ : t->free_message];
    t->free_message = is_fresh ? WR_NOBODY : message->next_free;
    *message = (wr_message){
        .key = wr_hash_number(agent->key + t->agent_model->topic_keys[topic], sender->messages++),
        .origin = agent->index,
        .topic = topic};
    memset(hearers_of(t, message), 0, wr_words_a_message(t->agent_model) * sizeof *t->heard);
    mark_heard(t, message, agent->index);

    schedule_transmission(t, sender, message,
                          channel != WR_NOBODY ? channel : wr_channel_of(agent, WR_USUAL_CHANNEL),
                          cause);
}

static bool is_within(const wr_event_trial *t, const wr_actor *a, const wr_actor *b, double range)
{
    return range == INFINITY || wr_chord(wr_position_of(t, a), wr_position_of(t, b)) <= range;
}

wr_eye wr_aerial_of(const wr_event_trial *t, const wr_actor *actor)
{
    const wr_scenario *scenario = t->course->scenario;

    return wr_eye_at(scenario->terrain, &scenario->frame,
                     wr_frame_place(&scenario->frame, wr_position_of(t, actor)),
                     wr_agent_number(actor->agent, WR_AGENT_HEIGHT));
}

enum {
    UNKNOWN,
    CLEAR,
    MASKED
};

/* What lies between two agents that keep their places is found once. */
static bool is_masked(wr_event_trial *t, const wr_actor *a, const wr_actor *b)
{
    const wr_terrain *terrain = t->course->scenario->terrain;
    size_t pair = a->agent->index * t->agent_model->agent_count + b->agent->index;
    unsigned shift = 2 * (unsigned)(pair % 4);

    if (!terrain) {
        return false;
    }

    bool is_settled = a->agent->is_fixed && b->agent->is_fixed && a->speed == 0 && b->speed == 0;
    unsigned state = is_settled ? (unsigned)t->sight_lines[pair / 4] >> shift & 3 : UNKNOWN;
    if (state == UNKNOWN) {
        t->effort += WR_RAY_EFFORT;
        state =
            wr_has_line_of_sight(terrain, wr_aerial_of(t, a), wr_aerial_of(t, b)) ? CLEAR : MASKED;
        t->sight_lines[pair / 4] |= (uint8_t)(is_settled ? state << shift : 0);
    }
    return state == MASKED;
}

static bool is_jammed(wr_event_trial *t, const wr_actor *sender, const wr_actor *receiver,
                      uint32_t channel, uint64_t link)
{
    for (size_t i = 0; i < t->agent_model->jammers.count; i++) {
        const wr_actor *jammer = wr_actor_of(t, t->agent_model->jammers.items[i]);

        if (!wr_can_act(jammer) || !(jammer->agent->jams >> channel & 1) || jammer == sender ||
            jammer == receiver) {
            continue;
        }

        double radius = wr_drawn(t, jammer, WR_AGENT_RADIUS);
        bool reaches =
            (is_within(t, jammer, receiver, radius) && !is_masked(t, jammer, receiver)) ||
            (is_within(t, jammer, sender, radius) && !is_masked(t, jammer, sender));
        if (radius > 0 && reaches &&
            wr_happens(t, wr_drawn(t, jammer, WR_AGENT_BLOCK) * wr_effectiveness(jammer),
                       link ^ jammer->agent->key, 0)) {
            return true;
        }
    }
    return false;
}

const char *wr_find_link_failure(wr_event_trial *t, const wr_actor *sender,
                                 const wr_actor *receiver, const wr_message *message,
                                 uint32_t channel)
{
    uint64_t link = message->key + 3 * sender->agent->key + 5 * receiver->agent->key;
    bool is_wired = wr_agent_number(sender->agent, WR_AGENT_WIRED) > 0;

    if (!can_communicate(receiver)) {
        return "it is cut off";
    }
    if (!is_within(t, sender, receiver, wr_drawn(t, sender, WR_AGENT_RADIO_RANGE))) {
        return "it is out of range";
    }
    if (!is_wired && is_masked(t, sender, receiver)) {
        return "terrain is in the way";
    }
    if (!is_wired && is_jammed(t, sender, receiver, channel, link)) {
        return "it is jammed";
    }
    if (wr_happens(t, wr_drawn(t, sender, WR_AGENT_MESSAGE_LOSS), link, 0)) {
        return "it is lost on the way";
    }
    return NULL;
}

static bool is_cue_for(const wr_agent *agent, const wr_message *message, const wr_actor *sender)
{
    return message->topic == WR_REPORT && agent->cued_by &&
           (agent->cued_by[message->origin] || agent->cued_by[sender->agent->index]);
}

static bool is_interested(const wr_agent *agent, const wr_message *message, const wr_actor *sender)
{
    return wr_role_of(agent) == WR_ROLE_RELAY || (agent->topics >> message->topic & 1) ||
           (wr_role_of(agent) == WR_ROLE_PATROL && message->topic == WR_REPORT) ||
           is_cue_for(agent, message, sender);
}

static void hear(wr_event_trial *t, wr_actor *receiver, const wr_actor *sender, wr_message *message,
                 uint32_t channel, wr_cause cause)
{
    const wr_agent *agent = receiver->agent;
    wr_stimulus stimulus = {WR_ON_HEARING, message->topic, message->origin, sender->agent->index};
    wr_cause hearing = WR_JOURNAL(t, .kind = WR_HEARS, .cause = cause, .who = agent->feature,
                                  .other = sender->agent->feature,
                                  .topic = t->agent_model->topics[message->topic]);

    mark_heard(t, message, agent->index);
    if (is_cue_for(agent, message, sender)) {
        wr_set_awake(t, receiver, true, hearing);
    }
    if (wr_role_of(agent) == WR_ROLE_PATROL && message->topic == WR_REPORT) {
        wr_alert_patrol(t, receiver);
        wr_update_actor(t, receiver, hearing);
    }
    if (wr_role_of(agent) == WR_ROLE_RELAY && receiver->is_awake) {
        schedule_transmission(t, receiver, message, wr_channel_of(agent, channel), hearing);
    }
    wr_apply_rules(t, receiver, stimulus, hearing);
}

/* Every link is judged before anyone hears, so the order of the listeners does not matter. */
static void broadcast(wr_event_trial *t, const wr_actor *sender, wr_message *message,
                      uint32_t channel, wr_cause cause)
{
    const wr_agent_model *model = t->agent_model;
    const char *topic = model->topics[message->topic];
    wr_cause sending =
        WR_JOURNAL(t, .kind = WR_SENDS, .cause = cause, .who = sender->agent->feature,
                   .topic = topic, .word = model->channels[channel]);
    size_t count = 0;

    for (size_t i = 0; i < model->listeners.count && wr_count_effort(t, 1 + model->jammers.count);
         i++) {
        uint32_t index = model->listeners.items[i];
        const wr_agent *agent = &model->agents[index];

        if (!(agent->listens >> channel & 1) || !is_interested(agent, message, sender) ||
            (hearers_of(t, message)[index / 64] >> index % 64 & 1)) {
            continue;
        }

        wr_actor *receiver = wr_actor_of(t, index);
        bool always_matters = t->runs_every_event || wr_role_of(agent) == WR_ROLE_RELAY;
        if (receiver->exists && (always_matters || awaits_report(t, receiver))) {
            const char *failure = wr_find_link_failure(t, sender, receiver, message, channel);

            t->links[count++] = (wr_link){receiver, failure};
        }
    }

    for (const wr_link *link = t->links; link < t->links + count; link++) {
        if (link->failure) {
            (void)WR_JOURNAL(t, .kind = WR_MISSES, .cause = sending,
                             .who = link->receiver->agent->feature, .other = sender->agent->feature,
                             .topic = topic, .word = link->failure);
        } else {
            hear(t, link->receiver, sender, message, channel, sending);
        }
    }
}

void wr_transmit(wr_event_trial *t, wr_actor *sender, uint64_t object, wr_cause cause)
{
    wr_message *message = &t->messages[object / WR_MOST_CHANNELS];

    if (can_communicate(sender) && wr_can_report_matter(t)) {
        broadcast(t, sender, message, object % WR_MOST_CHANNELS, cause);
    }
    assert(message->pending > 0);
    if (--message->pending == 0) {
        message->next_free = t->free_message;
        t->free_message = (uint32_t)(message - t->messages);
    }
}
