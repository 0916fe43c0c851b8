/* A message between ranks. One function names each part of a message once, and serves both to write
 * it and to read it. The ranks run one program on one kind of machine, so a part is plain bytes. A
 * failure sticks, and what follows it does nothing. */
#pragma once

#include "base/job/archive.h"

/* Zeroed, it is ready for writing; then free `written.items`. */
typedef struct wr_packet {
    bool is_reading;
    wr_text written;
    const char *unread;
    size_t unread_count;
    wr_error fault;

    /* In reading: who reads it, and among how many. */
    size_t rank;
    size_t rank_count;
} wr_packet;

void wr_transfer_bytes(wr_packet *packet, void *bytes, size_t count);
#define wr_transfer(packet, value) wr_transfer_bytes(packet, value, sizeof *(value))

/* State that holds pointers goes as an archive. */
void wr_transfer_state(wr_packet *packet, wr_serializer *serializer, void *state);

/* An archive that is read whole, to be taken up later. The caller owns it; NULL on failure. */
json_t *wr_take_json(wr_packet *packet);

/* Fails the packet unless memory sufficed, and returns whether it is still sound. */
bool wr_packet_allocated(wr_packet *packet, bool had_memory);
