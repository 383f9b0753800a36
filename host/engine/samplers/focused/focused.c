#include "engine/samplers/focused/focused.h"

#include <stdlib.h>

#include "base/alias.h"
#include "engine/reference/reference.h"
#include "engine/samplers/focused/legs.h"

enum { USUAL_LENGTH = 1024 };

const char *focused_lay_leaves(struct plan *plan, enum tree_order order)
{
    const char *obstacle = survey_obstacle_to_focus(&plan->survey);
    if (obstacle)
        return obstacle;
    const struct tree tree = tree_grow(&plan->survey, &plan->canvas, order);
    plan_set_leaves(plan, tree.copies, tree.count);
    plan->sample_cost = tree.cost * tree.mass;
    free(tree.copies);
    return tree.usable ? NULL : "its chain comes back to most states too seldom";
}

static const char *lay_leaves(struct plan *plan)
{
    return focused_lay_leaves(plan, TREE_BY_MASS);
}

static void put_leg(const struct leg *leg, const struct survey *survey, uint32_t *word)
{
    const struct affine affine = in_frame(leg->affine, survey->origin);
    for (unsigned row = 0; row < survey->scene->dimension; row++) {
        for (unsigned axis = 0; axis < survey->scene->dimension; axis++)
            put_float(word++, affine.m[row][axis]);
        put_float(word++, affine.m[row][SHIFT]);
    }
    put_float(&word[0], leg->tinting.keep);
    put_float(&word[1], leg->tinting.add);
}

static uint32_t end_of(const struct legs *legs, size_t leg)
{
    return (uint32_t)leg * END_LEG_UNIT + legs->items[leg].taken * (uint32_t)END_TAKEN +
           legs->items[leg].state;
}

static void put_leg_choices(const struct legs *legs, size_t first, uint32_t *column)
{
    const size_t count = (size_t)1 << legs->bits;
    double *chances = NEW(double, count);
    uint32_t *entries = NEW(uint32_t, count);
    for (size_t k = 0; k < count; k++)
        chances[k] = legs->items[first + k].chance;
    alias_build(chances, count, legs->bits, entries);
    for (size_t k = 0; k < count; k++, column += LEG_COLUMN_WORDS) {
        column[LEG_LIMIT] = (uint32_t)k << (32 - legs->bits) | entries[k] >> legs->bits;
        column[LEG_OWN_END] = end_of(legs, first + k);
        column[LEG_ALIAS_END] = end_of(legs, first + entries[k] % count);
    }
    free(chances);
    free(entries);
}

/* The alias tables, and then the legs. */
static void add_legs(struct tables *tables, const struct survey *survey, const struct legs *legs)
{
    const size_t count = survey->states.count * survey->states.count << legs->bits;
    const size_t leg_words = LEG_WORDS(survey->scene->dimension);
    tables->leg_bits = legs->bits;
    tables->setup.choices = tables_add(tables, count * (LEG_COLUMN_WORDS + leg_words));
    uint32_t *columns = tables->words.items + tables->setup.choices;
    for (size_t first = 0; first < count; first += (size_t)1 << legs->bits)
        put_leg_choices(legs, first, columns + first * LEG_COLUMN_WORDS);
    for (size_t k = 0; k < count; k++)
        put_leg(&legs->items[k], survey, columns + count * LEG_COLUMN_WORDS + k * leg_words);
}

void focused_build_tables(struct plan *plan)
{
    const struct survey *survey = &plan->survey;
    const uint32_t burn_in = burn_in_for(survey->pilot.exponent, 4 * TILE);
    const struct legs legs = legs_grow(&survey->recursion);
    tables_begin(&plan->tables, &survey->recursion.walked, true,
                 (struct lifetime){burn_in, CLAMP(16 * burn_in, USUAL_LENGTH, LONGEST_WALK)});
    if (legs.items)
        add_legs(&plan->tables, survey, &legs);
    else
        tables_add_choices(&plan->tables);
    tables_finish(&plan->tables, survey);
    free(legs.items);
}

const struct sampler FOCUSED_SAMPLER = {
    .id = SAMPLER_FOCUSED,
    .is_focused = true,
    .crew = USUAL_CREW,
    .lay_leaves = lay_leaves,
    .build_tables = focused_build_tables,
    .walk_packet = reference_walk_crews,
};
