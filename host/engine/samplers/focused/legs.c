#include "engine/samplers/focused/legs.h"

#include <stdlib.h>

#include "base/alias.h"

enum {
    FEWEST_LEGS = 128, /* from each state, if there are several states */
    MOST_LEGS = 1 << 16,
    /* Beyond this, a kernel gathers each of a move's numbers apart, and legs are quicker to load.
     */
    MOVES_IN_REGISTERS = 32
};
_Static_assert(MOST_LEGS / FEWEST_LEGS < END_TAKEN * END_TAKEN, "an end has room for any state");

#define LEG_COST 1.4 /* the time of a step by a leg, where one by a move takes 1 */

/* The legs from one state, for one gate. */
struct row {
    const struct scene *walked;
    const double *acceptance; /* of each state's points */
    struct leg *legs;
    size_t count;
};

/*
 * Writes to `legs` each way of making a leg one move longer, and returns their number. If `legs` is
 * NULL it only counts them.
 */
static size_t extend(const struct row *row, const struct leg *leg, struct leg *legs)
{
    size_t count = 0;
    for (size_t m = 0; m < row->walked->map_count; m++) {
        const struct map *move = &row->walked->maps[m];
        for (int taken = 0; taken < 2; taken++) {
            const double acceptance = row->acceptance[move->to];
            const double chance = leg->chance * scene_odds(row->walked, leg->state)[m] *
                                  (taken ? acceptance : 1 - acceptance);
            if (chance > 0 && legs)
                legs[count] = (struct leg){affine_compose(&move->affine, &leg->affine),
                                           tinting_compose(move->tinting, leg->tinting), move->to,
                                           taken, chance};
            count += chance > 0;
        }
    }
    return count;
}

static struct leg *likeliest_untaken(const struct row *row)
{
    struct leg *likeliest = NULL;
    for (struct leg *leg = row->legs; leg < row->legs + row->count; leg++)
        if (!leg->taken && (!likeliest || leg->chance > likeliest->chance))
            likeliest = leg;
    return likeliest;
}

/* Returns the chance that a leg of the row is taken. */
static double grow_row(struct row row, unsigned state, size_t room)
{
    row.legs[row.count++] =
        (struct leg){affine_identity(row.walked->dimension), {1, 0}, state, false, 1};
    /* A state that leads only to itself would otherwise never fill the row. */
    for (size_t round = 0; round < room; round++) {
        struct leg *likeliest = likeliest_untaken(&row);
        if (!likeliest || row.count - 1 + extend(&row, likeliest, NULL) > room)
            break;
        const struct leg stem = *likeliest;
        *likeliest = row.legs[--row.count];
        row.legs[row.count] = (struct leg){0};
        row.count += extend(&row, &stem, row.legs + row.count);
    }
    double taken = 0;
    for (size_t k = 0; k < row.count; k++)
        taken += row.legs[k].taken ? row.legs[k].chance : 0;
    return taken;
}

struct legs legs_grow(const struct recursion *recursion)
{
    const size_t states = recursion->count, moves = recursion->walked.map_count;
    const unsigned bits = bits_for(states > 1 ? MAX(FEWEST_LEGS, 2 * moves) : moves);
    if (driver_has_vertices(&recursion->walked.driver) || states * states << bits > MOST_LEGS)
        return (struct legs){0};
    struct leg *items = NEW(struct leg, states * states << bits);
    double *acceptance = NEW(double, states), saving = 0;
    for (size_t gate = 0; gate < states; gate++) {
        const double by_moves = gate_acceptance(recursion, gate, acceptance);
        double by_legs = 0;
        for (unsigned state = 0; state < states; state++) {
            const struct row row = {&recursion->walked, acceptance,
                                    items + ((gate * states + state) << bits)};
            by_legs +=
                recursion_before(recursion, gate, state) * grow_row(row, state, (size_t)1 << bits);
        }
        saving += by_moves > 0 ? recursion->mass[gate] * MAX(by_legs / by_moves, 1) : 0;
    }
    free(acceptance);
    if (saving > LEG_COST || moves > MOVES_IN_REGISTERS)
        return (struct legs){items, bits};
    free(items);
    return (struct legs){0};
}
