#include "engine/device/groups.h"

#include <stdlib.h>

/* Cuts a packet in two. It keeps its first `crews`, and the rest are returned as a new packet. */
static struct packet split(struct packet *packet, uint32_t crews, uint32_t crew)
{
    const uint64_t next = packet_crew(packet, crews);
    struct packet rest = *packet;
    rest.crew_low = (uint32_t)next;
    rest.crew_high = (uint32_t)(next >> 32);
    rest.crews -= crews;
    rest.skip = 0;
    packet->crews = crews;
    packet->last = crew * packet->length;
    return rest;
}

/*
 * By the samples of a crew, and then by gate: leaves with the same gate refuse the same share of
 * their points, and so take about as many steps.
 */
static int longest_first(const void *first, const void *second)
{
    const struct packet *a = first, *b = second;
    if (a->last != b->last)
        return a->last > b->last ? -1 : 1;
    if (a->gate != b->gate)
        return a->gate < b->gate ? -1 : 1;
    return (a->leaf > b->leaf) - (a->leaf < b->leaf);
}

/* A last crew that is cut short becomes a packet of its own, so that each packet has one length. */
static void sort_by_length(packet_list *packets, uint32_t crew)
{
    for (size_t k = packets->count; k--;) {
        struct packet *packet = &packets->items[k];
        if (packet->crews > 1 && packet->last < crew * packet->length) {
            const struct packet rest = split(packet, packet->crews - 1, crew);
            APPEND(*packets, rest);
        }
    }
    qsort(packets->items, packets->count, sizeof *packets->items, longest_first);
}

/*
 * Gives the packet a patch if there is room. Each cell of a patch must be cleared and then added to
 * the band, so it pays only if the packet has at least as many samples as cells.
 */
static void offer_patch(struct packet *packet, const struct kernel_data *data,
                        uint32_t *words_in_use)
{
    const uint64_t cells = (uint64_t)packet->width * (packet->end_row - packet->first_row),
                   words = cells * data->channels;
    if (*words_in_use + words > GROUP_PATCH_WORDS || (uint64_t)packet->crews * packet->last < cells)
        return;
    packet->patch = *words_in_use;
    *words_in_use += (uint32_t)words;
}

void groups_pack(packet_list *packets, group_starts *starts, const struct kernel_data *data,
                 struct group_shape shape)
{
    packet_list packed = {0};
    uint32_t crews = shape.crews, patch_words = 0; /* in use in the present group */
    if (data->focused)
        sort_by_length(packets, data->crew);
    starts->count = 0;
    for (size_t k = 0; k < packets->count;) {
        if (crews == shape.crews || !data->focused) {
            APPEND(*starts, (uint32_t)packed.count);
            crews = patch_words = 0;
        }
        struct packet packet = packets->items[k];
        if (packet.crews > shape.crews - crews)
            packets->items[k] = split(&packet, shape.crews - crews, data->crew);
        else
            k++;
        packet.crews_before = crews;
        packet.patch = NO_PATCH;
        if (shape.patched)
            offer_patch(&packet, data, &patch_words);
        crews += packet.crews;
        APPEND(packed, packet);
    }
    APPEND(*starts, (uint32_t)packed.count);
    free(packets->items);
    *packets = packed;
}
