#include "sim/agents/reports.h"

#include "base/hash.h"
#include "sim/agents/event_trial.h"
#include "sim/course/sight.h"

#define VEHICLE_KEY UINT64_C(0x76656869636c65)

bool wr_watcher_detects(wr_event_trial *t, const wr_agent *watcher, uint64_t what, uint32_t look,
                        const wr_point *place)
{
    const wr_scenario *scenario = t->course->scenario;
    const wr_actor *actor = wr_actor_of(t, watcher->index);

    if (!wr_can_act(actor)) {
        return false;
    }

    double chance = wr_drawn(t, actor, WR_AGENT_DETECT_CHANCE) * wr_effectiveness(actor);
    if (!wr_happens(t, chance, wr_hash_number(watcher->key, what), look)) {
        return false;
    }
    return !place || !scenario->terrain ||
           wr_has_line_of_sight(scenario->terrain, wr_aerial_of(t, actor),
                                wr_eye_at(scenario->terrain, &scenario->frame, *place,
                                          wr_agent_number(watcher, WR_AGENT_HEIGHT)));
}

static void offer_to_relays(wr_event_trial *t, const wr_actor *sender, const wr_message *message,
                            wr_hop sent, wr_hop *hops)
{
    const wr_index_list *listeners = &t->agent_model->listeners;

    for (size_t i = 0; t->agent_model->relay_count > 0 && i < listeners->count; i++) {
        const wr_actor *relay = wr_actor_of(t, listeners->items[i]);
        const wr_agent *agent = relay->agent;
        bool is_listening = wr_role_of(agent) == WR_ROLE_RELAY && relay->is_awake &&
                            (agent->listens >> sent.channel & 1);

        if (is_listening && hops[i].seconds == INFINITY &&
            !wr_find_link_failure(t, sender, relay, message, sent.channel)) {
            hops[i] = (wr_hop){sent.seconds + wr_slowed(t, relay, WR_AGENT_DELAY),
                               wr_channel_of(agent, sent.channel), false};
        }
    }
}

/* The relay that sends next, or NULL. */
static const wr_actor *next_relay(wr_event_trial *t, wr_hop *hops, wr_hop *sent)
{
    const wr_index_list *listeners = &t->agent_model->listeners;
    wr_hop *first = NULL;

    for (wr_hop *hop = hops; hop < hops + listeners->count; hop++) {
        first = !hop->is_sent && hop->seconds < (first ? first->seconds : INFINITY) ? hop : first;
    }
    if (!first) {
        return NULL;
    }
    first->is_sent = true;
    *sent = *first;
    return wr_actor_of(t, listeners->items[first - hops]);
}

double wr_report_delay(wr_event_trial *t, const wr_agent *watcher, uint32_t look, wr_point vehicle,
                       wr_hop *hops, const char **link_failure)
{
    const wr_scenario *scenario = t->course->scenario;
    const wr_actor *sender = wr_actor_of(t, watcher->index);
    wr_message message = {.key = wr_hash_number(watcher->key, look), .origin = watcher->index};
    wr_hop sent = {wr_slowed(t, sender, WR_AGENT_DELAY), wr_channel_of(watcher, WR_USUAL_CHANNEL),
                   true};

    /* The vehicle listens as an agent would that is on the move. */
    wr_value values[WR_AGENT_PROPERTY_COUNT] = {0};
    wr_agent agent = {.values = values,
                      .key = VEHICLE_KEY,
                      .position = wr_frame_position(&scenario->frame, vehicle),
                      .is_fixed = true};
    wr_actor receiver = {.agent = &agent, .exists = true, .speed = scenario->vehicle.speed};

    if (scenario->terrain) {
        values[WR_AGENT_HEIGHT].amount.typical =
            wr_eye_of_vehicle(scenario, vehicle).height -
            wr_eye_at(scenario->terrain, &scenario->frame, vehicle, 0).height;
    }
    for (size_t i = 0; i < t->agent_model->listeners.count; i++) {
        hops[i] = (wr_hop){INFINITY, 0, false};
    }

    *link_failure = "its sender is cut off";
    for (sender = sender->state < WR_DISRUPTED ? sender : NULL; sender;
         sender = next_relay(t, hops, &sent)) {
        *link_failure = wr_find_link_failure(t, sender, &receiver, &message, sent.channel);
        if (!*link_failure) {
            return sent.seconds;
        }
        offer_to_relays(t, sender, &message, sent, hops);
    }
    return INFINITY;
}
