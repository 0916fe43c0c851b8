#include "base/job/packet.h"

#include <string.h>

bool wr_packet_allocated(wr_packet *packet, bool had_memory)
{
    if (!had_memory && packet->fault.status == WR_OK) {
        return wr_out_of_memory(&packet->fault);
    }
    return packet->fault.status == WR_OK;
}

static const char *take(wr_packet *packet, size_t count)
{
    const char *bytes = packet->unread;

    packet->unread += count;
    packet->unread_count -= count;
    return bytes;
}

void wr_transfer_bytes(wr_packet *packet, void *bytes, size_t count)
{
    if (packet->fault.status != WR_OK || count == 0) {
        return;
    }
    if (!packet->is_reading) {
        wr_text_append_bytes(&packet->written, bytes, count);
        wr_packet_allocated(packet, !packet->written.failed);
    } else if (count <= packet->unread_count) {
        memcpy(bytes, take(packet, count), count);
    } else {
        wr_set_error(&packet->fault, WR_FAILED, "a message between MPI ranks was cut short");
    }
}

/* An archive is one line of text. */
json_t *wr_take_json(wr_packet *packet)
{
    const char *end = memchr(packet->unread, '\n', packet->unread_count);
    size_t length = end ? (size_t)(end - packet->unread) + 1 : 0;
    json_t *json = json_loadb(take(packet, length), length, 0, NULL);

    wr_packet_allocated(packet, json != NULL);
    return json;
}

void wr_transfer_state(wr_packet *packet, wr_serializer *serializer, void *state)
{
    json_t *json = NULL;

    if (packet->fault.status != WR_OK) {
        return;
    }
    if (packet->is_reading) {
        json = wr_take_json(packet);
        if (json) {
            wr_read_archive(serializer, state, json, &packet->fault);
        }
    } else if (wr_write_archive(serializer, state, &json, &packet->fault)) {
        wr_packet_allocated(packet, wr_append_json(&packet->written, json));
    }
    json_decref(json);
}
