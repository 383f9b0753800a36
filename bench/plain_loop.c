/* Barnsley's fern as anyone would first write it, on one core: plain_loop SIDE SAMPLES. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static const float MAPS[4][6] = {{0, 0, 0, 0, 0.16F, 0},
                                 {0.85F, 0.04F, 0, -0.04F, 0.85F, 1.6F},
                                 {0.2F, -0.26F, 0, 0.23F, 0.22F, 1.6F},
                                 {-0.15F, 0.28F, 0, 0.26F, 0.24F, 0.44F}};

int main(int count, char **words)
{
    if (count != 3)
        return 2;
    const size_t side = strtoul(words[1], NULL, 10);
    const float scale = (float)side / 11;
    uint32_t *hits = calloc(side * side, sizeof *hits);
    uint64_t random = 1, lit = 0;
    float x = 0, y = 0;
    if (!hits)
        return 1;
    for (uint64_t left = (uint64_t)strtod(words[2], NULL); left; left--) {
        random = random * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
        const uint64_t percent = (random >> 32) * 100 >> 32;
        const float *map = MAPS[(percent >= 1) + (percent >= 86) + (percent >= 93)], old_x = x;
        x = map[0] * x + map[1] * y + map[2];
        y = map[3] * old_x + map[4] * y + map[5];
        hits[(size_t)((10.5F - y) * scale) * side + (size_t)((x + 5.3F) * scale)]++;
    }
    for (size_t i = 0; i < side * side; i++)
        lit += hits[i] > 0;
    printf("%llu pixels lit\n", (unsigned long long)lit);
    free(hits);
    return 0;
}
