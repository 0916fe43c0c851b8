/* The properties of agents and of behaviour. docs/reference/agents.md says what each means. */
#include "base/list.h"
#include "maps/scenario/roles.h"

#include <math.h>

/* clang-format off */
#define IS_A [WR_AGENT_IS_A] = {"is_a", WR_NUMBER, WR_IS_TEXT, NAN}

#define EVERY_AGENT                                                                 \
    IS_A,                                                                           \
    [WR_AGENT_EXISTS] = {"exists", WR_PROBABILITY, 0, 1},                           \
    [WR_AGENT_POSITION_ERROR] = {"position_error", WR_LENGTH, 0, 0},                \
    [WR_AGENT_POSITION_SD] = {"position_sd", WR_LENGTH, 0, 0},                      \
    [WR_AGENT_HEIGHT] = {"height", WR_LENGTH, 0, 10},                               \
    [WR_AGENT_CUED_BY] = {"cued_by", WR_NUMBER, WR_IS_TEXT, NAN},                   \
    [WR_AGENT_ASLEEP] = {"asleep", WR_NUMBER, WR_IS_YES_OR_NO, 0},                  \
    [WR_AGENT_DELAY] = {"delay", WR_TIME, WR_MAY_VARY, 0},                          \
    [WR_AGENT_CHANNEL] = {"channel", WR_NUMBER, WR_IS_TEXT, NAN},                   \
    [WR_AGENT_LISTENS] = {"listens", WR_NUMBER, WR_IS_TEXT, NAN},                   \
    [WR_AGENT_RADIO_RANGE] = {"radio_range", WR_LENGTH, WR_MAY_VARY, INFINITY},     \
    [WR_AGENT_MESSAGE_LOSS] = {"message_loss", WR_PROBABILITY, WR_MAY_VARY, 0},     \
    [WR_AGENT_WIRED] = {"wired", WR_NUMBER, WR_IS_YES_OR_NO, 0},                    \
    [WR_AGENT_STATE] = {"state", WR_NUMBER, WR_IS_STATE | WR_MAY_VARY, 0},          \
    [WR_AGENT_DEGRADED_TO] = {"degraded_to", WR_PROBABILITY, 0, 0.5},               \
    [WR_AGENT_COMMANDED_BY] = {"commanded_by", WR_NUMBER, WR_IS_TEXT, NAN},         \
    [WR_AGENT_SUPPLIED_BY] = {"supplied_by", WR_NUMBER, WR_IS_TEXT, NAN},           \
    [WR_AGENT_COMMAND_LAG] = {"command_lag", WR_TIME, WR_MAY_VARY, 0},              \
    [WR_AGENT_SUPPLY_LAG] = {"supply_lag", WR_TIME, WR_MAY_VARY, 0},                \
    [WR_AGENT_DEPENDENCE] = {"dependence", WR_NUMBER, WR_IS_STATE, WR_OUT}

#define SENSING(radius)                                                             \
    [WR_AGENT_RADIUS] = {radius, WR_LENGTH, WR_MAY_VARY, 0},                        \
    [WR_AGENT_DETECT_RATE] = {"detect_rate", WR_RATE, WR_MAY_VARY, INFINITY}

#define ARMING [WR_AGENT_ARM_RANGE] = {"arm_range", WR_LENGTH, WR_MAY_VARY, 0}

#define FIRING                                                                      \
    [WR_AGENT_FIRE_RANGE] = {"fire_range", WR_LENGTH, WR_MAY_VARY, 0},              \
    [WR_AGENT_REACTION] = {"reaction", WR_TIME, WR_MAY_VARY, 0},                    \
    [WR_AGENT_RELOAD] = {"reload", WR_TIME, WR_MAY_VARY, INFINITY},                 \
    [WR_AGENT_STOCK] = {"stock", WR_NUMBER, WR_MAY_VARY, INFINITY},                 \
    [WR_AGENT_KILL] = {"kill", WR_PROBABILITY, WR_MAY_VARY, 1}

#define PATROLLING                                                                  \
    [WR_AGENT_MISSION] = {"mission", WR_NUMBER, WR_IS_MISSION | WR_MAY_VARY, 0},    \
    [WR_AGENT_ZONE] = {"zone", WR_NUMBER, WR_IS_TEXT, NAN},                         \
    [WR_AGENT_SPEED] = {"speed", WR_SPEED, WR_MAY_VARY, 0},                         \
    [WR_AGENT_ENDURANCE] = {"endurance", WR_TIME, WR_MAY_VARY, INFINITY}

#define JAMMING                                                                     \
    [WR_AGENT_JAMS] = {"jams", WR_NUMBER, WR_IS_TEXT, NAN},                         \
    [WR_AGENT_BLOCK] = {"block", WR_PROBABILITY, WR_MAY_VARY, 1}

#define SCANNING                                                                    \
    [WR_AGENT_SCAN] = {"scan", WR_TIME, 0, 60},                                     \
    [WR_AGENT_DETECT_CHANCE] = {"detect_chance", WR_PROBABILITY, WR_MAY_VARY, 1}

#define RADIUS [WR_AGENT_RADIUS] = {"radius", WR_LENGTH, WR_MAY_VARY, 0}
/* clang-format on */

typedef wr_property agent_properties[WR_AGENT_PROPERTY_COUNT];

static const agent_properties sensor = {EVERY_AGENT, SENSING("radius")};
static const agent_properties battery = {EVERY_AGENT, SENSING("track_range"), ARMING, FIRING};
static const agent_properties patrol = {EVERY_AGENT, SENSING("radius"), FIRING, PATROLLING};
static const agent_properties jammer = {EVERY_AGENT, RADIUS, JAMMING};
static const agent_properties watcher = {EVERY_AGENT, RADIUS, SCANNING};
static const agent_properties plain = {EVERY_AGENT};

static const agent_properties zone = {
    RADIUS,
    [WR_AGENT_EXISTS] = {NULL, WR_PROBABILITY, 0, 1},
};

static const wr_property type[] = {
    EVERY_AGENT, SENSING("radius"),
    ARMING,      FIRING,
    PATROLLING,  JAMMING,
    SCANNING,    [WR_TYPE_TRACK_RANGE] = {"track_range", WR_LENGTH, WR_MAY_VARY, 0},
};

static const wr_property effect[] = {
    [WR_EFFECT_SOURCE] = {"source", WR_NUMBER, WR_IS_TEXT, NAN},
    [WR_EFFECT_TARGET] = {"target", WR_NUMBER, WR_IS_TEXT, NAN},
    [WR_EFFECT_CHANCE] = {"chance", WR_PROBABILITY, 0, 1},
    [WR_EFFECT_STATE] = {"state", WR_NUMBER, WR_IS_STATE | WR_MAY_VARY, WR_OUT},
    [WR_EFFECT_DURATION] = {"duration", WR_TIME, WR_MAY_VARY, INFINITY},
    [WR_EFFECT_RANGE] = {"range", WR_LENGTH, 0, INFINITY},
};

static const wr_property rule[] = {
    [WR_RULE_FOR] = {"for", WR_NUMBER, WR_IS_TEXT, NAN},
    [WR_RULE_WHEN] = {"when", WR_NUMBER, WR_IS_TEXT, NAN},
    [WR_RULE_IF] = {"if", WR_NUMBER, WR_IS_TEXT, NAN},
    [WR_RULE_THEN] = {"then", WR_NUMBER, WR_IS_TEXT, NAN},
    [WR_RULE_AFTER] = {"after", WR_TIME, WR_MAY_VARY, 0},
    [WR_RULE_CHANCE] = {"chance", WR_PROBABILITY, 0, 1},
    [WR_RULE_TIMES] = {"times", WR_NUMBER, 0, INFINITY},
};

const wr_role_terms *wr_agent_model_terms(wr_role role)
{
    static const wr_role_terms roles[WR_ROLE_COUNT] = {
        [WR_ROLE_SENSOR] = {"sensor", "one point", sensor, WR_COUNT(sensor)},
        [WR_ROLE_BATTERY] = {"battery", "one point", battery, WR_COUNT(battery)},
        [WR_ROLE_PATROL] = {"patrol", "one point", patrol, WR_COUNT(patrol)},
        [WR_ROLE_RELAY] = {"relay", "one point", plain, WR_COUNT(plain)},
        [WR_ROLE_JAMMER] = {"jammer", "one point", jammer, WR_COUNT(jammer)},
        [WR_ROLE_POST] = {"post", "one point", plain, WR_COUNT(plain)},
        [WR_ROLE_WATCHER] = {"watcher", "one point", watcher, WR_COUNT(watcher)},
        [WR_ROLE_ZONE] = {"zone", "polygons, or points or lines with a radius", zone,
                          WR_COUNT(zone)},
        [WR_ROLE_TYPE] = {"type", "any geometry, or none", type, WR_COUNT(type)},
        [WR_ROLE_EFFECT] = {"effect", "any geometry, or none", effect, WR_COUNT(effect)},
        [WR_ROLE_RULE] = {"rule", "any geometry, or none", rule, WR_COUNT(rule)},
    };

    return &roles[role];
}
