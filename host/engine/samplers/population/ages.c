#include "engine/samplers/population/ages.h"

enum { MOST_HALVINGS = 12 };

/* Each stage ends at four times the age at which the one before ends; the last, with the life. */
static uint32_t first_age(unsigned number)
{
    return number ? 1U << 2 * number : 0;
}

struct stage stage_of_life(const struct setup *setup, unsigned number)
{
    const uint32_t end = number + 1 < STAGES ? first_age(number + 1) : setup->length;
    return (struct stage){MIN(first_age(number), setup->length), MIN(end, setup->length)};
}

unsigned stage_at_age(uint32_t age)
{
    unsigned number = 0;
    while (number + 1 < STAGES && first_age(number + 1) <= age)
        number++;
    return number;
}

double stage_share(const struct setup *setup, unsigned number)
{
    const struct stage stage = stage_of_life(setup, number);
    return (double)(stage.end - stage.first) / setup->length;
}

static bool ends_a_leaf(struct halvings halvings, unsigned number)
{
    return number + 1 == STAGES || halvings.of_stage[number + 1] != halvings.of_stage[number];
}

double ages_cost(const struct setup *setup, const double variances[STAGES],
                 struct halvings halvings)
{
    double variance = 0, steps = 0;
    for (unsigned k = 0, first = 0; k < STAGES; k++) {
        const double lives = 1U << halvings.of_stage[k];
        const uint32_t end = stage_of_life(setup, k).end;
        variance += stage_share(setup, k) * variances[k] / lives;
        if (ends_a_leaf(halvings, k) && end > first) {
            steps += lives * (setup->burn_in + end) / setup->length;
            first = end;
        }
    }
    return variance * steps;
}

/* Halves all stages up to some age once more, for as long as that clearly lowers the cost. */
struct halvings ages_choose(const struct setup *setup, const double variances[STAGES])
{
    const double CLEARLY_LOWER = 0.9;
    struct halvings best = {0};
    double least = ages_cost(setup, variances, best);
    struct halvings reached = best;
    for (unsigned round = 0; round < MOST_HALVINGS; round++) {
        struct halvings tried = reached;
        double least_tried = INFINITY;
        for (unsigned k = 0; k + 1 < STAGES; k++) {
            tried.of_stage[k]++;
            const double cost = ages_cost(setup, variances, tried);
            if (cost < least_tried) {
                least_tried = cost;
                reached = tried;
            }
        }
        if (least_tried < CLEARLY_LOWER * least) {
            least = least_tried;
            best = reached;
        }
    }
    return best;
}

bool ages_lay_leaves(struct plan *plan, struct halvings halvings)
{
    for (unsigned k = 0; k < STAGES; k++)
        if (halvings.of_stage[k] > (k ? halvings.of_stage[k - 1] : MOST_HALVINGS))
            return false;
    const struct setup *setup = plan_setup(plan);
    struct lifetime *lifetimes = ARENA_NEW(&plan->arena, struct lifetime, STAGES);
    uint32_t *weights = NEW(uint32_t, STAGES), first = 0;
    struct copy copies[STAGES];
    size_t count = 0;
    for (unsigned k = 0; k < STAGES; k++) {
        const uint32_t end = stage_of_life(setup, k).end;
        if (!ends_a_leaf(halvings, k) || end == first)
            continue;
        copies[count] = plan_whole_copy(plan->scene, &plan->canvas);
        copies[count].mass = (double)(end - first) / setup->length;
        lifetimes[count] = (struct lifetime){setup->burn_in + first, end - first};
        weights[count++] = 1U << (halvings.of_stage[0] - halvings.of_stage[k]);
        first = end;
    }
    plan_set_leaves(plan, copies, count);
    plan_weigh_leaves(plan, weights);
    plan->lifetimes = lifetimes;
    return true;
}
