/*
 * The points that legs lead to must have the gate's measure. Their mean is compared with the one
 * that the invariance equation gives.
 */
#include <stdlib.h>
#include <string.h>

#include "engine/plan/survey.h"
#include "engine/samplers/focused/legs.h"
#include "tests/unit/support.h"

enum { MOST = 4, ROUNDS = 4000 };

#define THREE_MAPS "maps: [{affine: [[0.5, 0]]}, {affine: [[-0.3, 0.9]]}, {affine: [[0.4, 0.6]]}]\n"

static const char *const SCENES[] = {
    THREE_MAPS "driver: {type: markov, transition: [[0, 1, 0], [0, 0, 1], [1, 0, 0]]}",
    THREE_MAPS "driver: {type: markov, transition: [[0.9, 0.1, 0], [0, 0.9, 0.1], [0.2, 0, 0.8]]}",
    THREE_MAPS "driver: {type: markov, transition: [[0.5, 0.5, 0], [0, 0.1, 0.9], [0, 0.9, 0.1]]}",
    THREE_MAPS "driver: {type: semi-markov, transition: [[0, 0.9, 0.1], [1, 0, 0], [0.8, 0.2, 0]],"
               " hold: [{pmf: [0.2, 0.3, 0.5]}, {geometric: 0.3}, {pmf: [0, 1]}]}",
};

static double image_of_mean(const struct affine *map, double mass, double moment)
{
    return map->m[0][0] * moment + map->m[0][SHIFT] * mass;
}

static void means_by_moves(const struct recursion *recursion, double gates[MOST])
{
    for (int round = 0; round < ROUNDS; round++) {
        double next[MOST] = {0};
        for (size_t m = 0; m < recursion->first_move[recursion->count]; m++) {
            const struct move *move = &recursion->moves[m];
            for (size_t g = 0; g < recursion->count; g++)
                next[g] += recursion_before(recursion, g, move->state) * move->chance *
                           image_of_mean(&move->affine, 1, gates[move->gate]);
        }
        memcpy(gates, next, sizeof next);
    }
}

/* Each round moves only half of the mass, so that a periodic chain converges too. */
static double mean_by_legs(const struct recursion *recursion, struct legs legs, size_t gate)
{
    const size_t states = recursion->count;
    double mass[MOST] = {0}, moment[MOST] = {0}, taken_mass = 0, taken_moment = 0;
    for (size_t s = 0; s < states; s++)
        mass[s] = recursion_before(recursion, gate, s);
    for (int round = 0; round < ROUNDS; round++) {
        double next_mass[MOST] = {0}, next_moment[MOST] = {0};
        taken_mass = taken_moment = 0;
        for (size_t k = 0; k < states << legs.bits; k++) {
            const struct leg *leg = &legs.items[(gate * states << legs.bits) + k];
            const size_t from = k >> legs.bits;
            const double moved =
                leg->chance * image_of_mean(&leg->affine, mass[from], moment[from]);
            next_mass[leg->state] += leg->chance * mass[from];
            next_moment[leg->state] += moved;
            taken_mass += leg->taken * leg->chance * mass[from];
            taken_moment += leg->taken * moved;
        }
        for (size_t s = 0; s < states; s++) {
            mass[s] = (mass[s] + next_mass[s]) / 2;
            moment[s] = (moment[s] + next_moment[s]) / 2;
        }
    }
    return taken_moment / taken_mass;
}

static void legs_keep_the_mean_of_each_gate(void **state)
{
    (void)state;
    for (size_t k = 0; k < COUNT_OF(SCENES); k++) {
        struct arena arena = {0};
        struct recipe recipe;
        struct survey survey;
        struct error error;
        double means[MOST] = {0};
        recipe_of(&recipe, SCENES[k], "64x64", "focused");
        assert_succeeds(survey_make(&survey, &recipe.scene, &arena, &error), &error);
        const struct legs legs = legs_grow(&survey.recursion);
        assert_non_null(legs.items);
        means_by_moves(&survey.recursion, means);
        for (size_t gate = 0; gate < survey.states.count; gate++)
            if (survey.states.share[gate] > 0)
                assert_near(mean_by_legs(&survey.recursion, legs, gate), means[gate], 1e-12);
        free(legs.items);
        arena_free(&arena);
        recipe_free(&recipe);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(legs_keep_the_mean_of_each_gate)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
