#include "picture/tone/rows.h"

#include <stdlib.h>

struct rows *rows_make(const struct look *look, uint32_t top)
{
    const struct rectangle part = look_part(look);
    struct rows *rows = NEW(struct rows, 1);
    *rows = (struct rows){top, MIN(ROWS_AT_ONCE, part.height - top), part.width};
    const size_t count = (size_t)rows->count * rows->width * look_samples(look);
    rows->samples = allocated(malloc(count * sizeof *rows->samples));
    if (look->depth == 32)
        rows->linear = allocated(malloc(count * sizeof *rows->linear));
    return rows;
}

void rows_free(struct rows *rows)
{
    free(rows->samples);
    free(rows->inks);
    free(rows->linear);
    free(rows);
}

uint64_t rows_bytes(const struct look *look)
{
    const uint64_t samples = look_samples(look);
    const uint64_t pixel = samples * sizeof(uint16_t) +
                           (look->profile ? (samples + 1) * sizeof(uint16_t) : 0) +
                           (look->depth == 32 ? samples * sizeof(float) : 0);
    return pixel * ROWS_AT_ONCE * look_part(look).width;
}

char *picture_description(const struct picture *picture, struct arena *arena)
{
    return arena_format(arena, RECIPE_HEADING RECIPE_VERSION_LABEL "%d\n%s", RECIPE_VERSION,
                        picture->recipe);
}
