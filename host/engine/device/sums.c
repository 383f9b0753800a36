#include "engine/device/sums.h"

#include <stdlib.h>

enum { BYTES_A_READ = 1 << 20, KEPT_BYTES = 32 << 20 };

static size_t tile_sums(const struct sums *sums)
{
    return (size_t)TILE_CELLS * sums->channels;
}

static size_t part_tiles(const struct sums *sums)
{
    return ((size_t)1 << sums->part_bits) / TILE_CELLS;
}

void sums_adopt(struct sums *sums, const struct device *device, const struct kernel_data *data,
                const struct kernel_design *design)
{
    sums->device = device;
    sums->channels = data->channels;
    sums->part_count = design->parts;
    sums->most_carries = MOST_CARRIES(data->weighted);
    sums->part_bits = design->part_bits;
}

void sums_trim(struct sums *sums)
{
    for (unsigned k = 0; k < MOST_PARTS; k++)
        if (k > 0 || sums->parts[k].bytes > KEPT_BYTES)
            buffer_free(&sums->parts[k]);
}

void sums_release_band(struct sums *sums)
{
    for (unsigned k = 0; k < MOST_PARTS; k++)
        buffer_free(&sums->parts[k]);
}

void sums_free(struct sums *sums)
{
    sums_release_band(sums);
    buffer_free(&sums->carries);
    free(sums->owed.items);
    *sums = (struct sums){0};
}

uint64_t sums_most_tiles(const struct sums *sums)
{
    return MIN(device_most_tiles(&sums->device->info, sums->channels),
               (uint64_t)sums->part_count * part_tiles(sums));
}

/* The bytes that a band of so many tiles has in one of the parts. */
static size_t bytes_in_part(const struct sums *sums, size_t tiles, unsigned part)
{
    const size_t before = MIN(tiles, part * part_tiles(sums));
    return MIN(tiles - before, part_tiles(sums)) * device_tile_bytes(sums->channels);
}

bool sums_reserve(struct sums *sums, size_t tiles, struct error *error)
{
    tiles = MAX(tiles, 1);
    if (!buffer_grow(&sums->carries, sums->device, sums->most_carries * sizeof(struct carry),
                     error))
        return false;
    sums_trim(sums);
    if (sums->parts[0].bytes >= tiles * device_tile_bytes(sums->channels) &&
        tiles <= part_tiles(sums))
        return true;
    sums->are_zero = true;
    for (unsigned k = 0; k < sums->part_count && bytes_in_part(sums, tiles, k); k++)
        if (!buffer_make(&sums->parts[k], sums->device, bytes_in_part(sums, tiles, k), NULL, error))
            return false;
    return true;
}

bool sums_fill(struct sums *sums, size_t tiles, uint32_t sum, struct error *error)
{
    for (unsigned k = 0; k < sums->part_count; k++)
        if (!buffer_fill(&sums->parts[k], sums->device, 0, bytes_in_part(sums, tiles, k), sum,
                         error))
            return false;
    return true;
}

/* Fresh memory is not cleared again, so that a CPU touches only the pages that get hits. */
bool sums_clear(struct sums *sums, size_t tiles, struct error *error)
{
    sums->owed.count = sums->owed_in_order = 0;
    return sums->are_zero || sums_fill(sums, tiles, 0, error);
}

static int by_place(const void *first, const void *second)
{
    const struct owed *a = first, *b = second;
    return (a->place > b->place) - (a->place < b->place);
}

/* Sorts the carries, and merges those of one sum. */
static void put_owed_in_order(struct sums *sums)
{
    struct owed *owed = sums->owed.items;
    size_t kept = 0;
    if (sums->owed_in_order == sums->owed.count)
        return;
    qsort(owed, sums->owed.count, sizeof *owed, by_place);
    for (size_t k = 0; k < sums->owed.count; k++) {
        if (kept && owed[kept - 1].place == owed[k].place)
            owed[kept - 1].amount += owed[k].amount;
        else
            owed[kept++] = owed[k];
    }
    sums->owed.count = sums->owed_in_order = kept;
}

bool sums_fetch_carries(struct sums *sums, size_t count, struct error *error)
{
    if (count > sums->most_carries)
        return fail(error, STATUS_DEVICE,
                    "%s: %zu sums overflowed at once, and only %zu can be kept",
                    sums->device->info.name, count, sums->most_carries);
    struct carry *carries = NEW(struct carry, count);
    const bool ok =
        buffer_read(&sums->carries, sums->device, 0, count * sizeof *carries, carries, error);
    for (const struct carry *carry = carries; ok && carry < carries + count; carry++)
        APPEND(sums->owed, (struct owed){(uint64_t)carry->cell * sums->channels + carry->sum,
                                         (uint64_t)carry->amount_high << 32 | carry->amount_low});
    free(carries);
    if (sums->owed.count > 2 * sums->owed_in_order)
        put_owed_in_order(sums);
    return ok;
}

/* This loop and the next go in blocks of a fixed length, which compilers vectorise. */
static bool is_empty(const uint32_t *narrow, size_t count)
{
    uint32_t any = 0;
    for (size_t block = 0; block < count && !any; block += TILE)
        for (size_t k = 0; k < TILE; k++)
            any |= narrow[block + k];
    return !any;
}

static void widen(uint64_t *restrict wide, const uint32_t *restrict narrow, size_t count)
{
    for (size_t block = 0; block < count; block += TILE)
        for (size_t k = 0; k < TILE; k++)
            wide[block + k] = narrow[block + k];
}

/* Returns the tile's hits. */
static uint64_t add_tile(const struct sums *sums, const uint32_t *narrow, uint64_t **tile)
{
    const size_t count = tile_sums(sums);
    uint64_t hits = 0;
    if (is_empty(narrow, count))
        return 0;
    if (*tile) {
        for (size_t k = 0; k < count; k++)
            (*tile)[k] += narrow[k];
    } else {
        *tile = allocated(malloc(count * sizeof **tile));
        widen(*tile, narrow, count);
    }
    for (size_t k = 0; k < count; k += sums->channels)
        hits += narrow[k];
    return hits;
}

static size_t first_owed_from(const struct sums *sums, uint64_t place)
{
    size_t low = 0, high = sums->owed.count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (sums->owed.items[middle].place < place)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Returns the hits among what was added. */
static uint64_t add_owed(struct sums *sums, size_t first, size_t count, uint64_t **const *tiles)
{
    const size_t size = tile_sums(sums);
    uint64_t hits = 0;
    put_owed_in_order(sums);
    const size_t end = first_owed_from(sums, (first + count) * size);
    for (size_t k = first_owed_from(sums, first * size); k < end; k++) {
        const struct owed owed = sums->owed.items[k];
        uint64_t **tile = tiles[owed.place / size - first];
        if (!*tile)
            *tile = NEW(uint64_t, size);
        (*tile)[owed.place % size] += owed.amount;
        hits += owed.place % sums->channels ? 0 : owed.amount;
    }
    return hits;
}

bool sums_read(struct sums *sums, size_t first, size_t count, uint64_t **const *tiles,
               uint64_t *hits, struct error *error)
{
    const size_t bytes = device_tile_bytes(sums->channels);
    uint32_t *narrow = allocated(malloc(BYTES_A_READ));
    bool ok = true;
    for (size_t done = 0, now = 0; ok && done < count; done += now) {
        const size_t part = (first + done) / part_tiles(sums),
                     within = (first + done) % part_tiles(sums);
        now = MIN(MIN(count - done, BYTES_A_READ / bytes), part_tiles(sums) - within);
        ok = buffer_read(&sums->parts[part], sums->device, within * bytes, now * bytes, narrow,
                         error);
        for (size_t k = 0; ok && k < now; k++)
            *hits += add_tile(sums, narrow + k * tile_sums(sums), tiles[done + k]);
    }
    free(narrow);
    *hits += add_owed(sums, first, count, tiles);
    return ok;
}
