#include "engine/samplers/population/wander.h"

#include <stdlib.h>

enum { PARTS_A_SIDE = 8, PARTS = PARTS_A_SIDE * PARTS_A_SIDE, PERIODS = 4 };

/* What each scout has put into a part, in each period of its longest life. */
struct part {
    double masses[PERIODS][SCOUTS];
    size_t lit_cells;
};

static size_t part_of_cell(const struct sketch *sketch, size_t cell)
{
    const size_t width = sketch->canvas.width, height = sketch->canvas.height;
    return cell / width * PARTS_A_SIDE / height * PARTS_A_SIDE +
           cell % width * PARTS_A_SIDE / width;
}

static void sum_masses(const struct steps *steps, const struct sketch *sketch, struct part *parts)
{
    uint8_t *part_numbers = NEW(uint8_t, sketch_size(sketch));
    for (size_t cell = 0; cell < sketch_size(sketch); cell++) {
        part_numbers[cell] = (uint8_t)part_of_cell(sketch, cell);
        parts[part_numbers[cell]].lit_cells += sketch->cells[cell].mass > 0;
    }
    for (size_t scout = 0; scout < SCOUTS; scout++) {
        for (size_t age = 0; age < steps->longest_life; age++) {
            const size_t period = age * PERIODS / steps->longest_life;
            const struct step *row = steps_row(steps, scout, age);
            for (size_t slot = 0; slot < POPULATION; slot++)
                if (row[slot].place != NOT_IN_VIEW)
                    parts[part_numbers[row[slot].place]].masses[period][scout] += row[slot].weight;
        }
    }
    free(part_numbers);
}

/*
 * The covariance between two periods that are not neighbours, in which any passing noise cancels.
 * So does the settling of the walkers, since a scout is compared with the others at the same age.
 */
static double wander_of_part(const struct part *part)
{
    const double *early = part->masses[1], *late = part->masses[PERIODS - 1];
    double early_mean = 0, late_mean = 0, products = 0;
    for (size_t k = 0; k < SCOUTS; k++) {
        early_mean += early[k] / SCOUTS;
        late_mean += late[k] / SCOUTS;
    }
    for (size_t k = 0; k < SCOUTS; k++)
        products += (early[k] - early_mean) * (late[k] - late_mean);
    const double mean = (early_mean + late_mean) / 2;
    return mean > 0 ? products / (SCOUTS - 1) / (mean * mean) : 0;
}

double wander_of(const struct steps *steps, const struct sketch *sketch)
{
    struct part parts[PARTS] = {0};
    sum_masses(steps, sketch, parts);
    double sum = 0, lit_cells = 0;
    for (size_t k = 0; k < PARTS; k++) {
        sum += (double)parts[k].lit_cells * wander_of_part(&parts[k]);
        lit_cells += (double)parts[k].lit_cells;
    }
    return lit_cells > 0 ? sum / lit_cells : 0;
}
