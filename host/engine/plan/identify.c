#include "engine/plan/identify.h"

#include "base/hash.h"
#include "engine/plan/formulas.h"
#include "model/expr/probe.h"

/* The probe's checksum for the arithmetic with which every .cwh of version 1 was made. */
#define ARITHMETIC_1 UINT64_C(0x0b5df39679f45153)

/*
 * The probe's `constants` for that arithmetic. Renew it only after an edit of math.cl that
 * changes no result of any function that was there before, such as adding a function.
 */
#define CONSTANTS_1 UINT64_C(0xc58125d0bf4445be)

/* The operations of a formula. Its numbers are in the tables. */
static uint64_t hash_program(uint64_t hash, const struct program *program)
{
    hash = hash_bytes(hash, &program->result_count, sizeof program->result_count);
    hash = hash_bytes(hash, program->results, program->result_count * sizeof *program->results);
    for (size_t i = 0; i < program->node_count; i++) {
        const struct expr_node *node = &program->nodes[i];
        const uint32_t words[] = {node->op, node->which, node->argument[0], node->argument[1],
                                  node->argument[2]};
        hash = hash_bytes(hash, words, sizeof words);
    }
    return hash;
}

/* What the tables do not say: the kind of system, and the operations of its formulas. */
static uint64_t hash_structure(const struct tables *tables)
{
    const struct scene *scene = tables->walked;
    const struct driver *driver = &scene->driver;
    const uint64_t kind[] = {scene->dimension,      driver->kind,        driver->state_count,
                             driver->holds != NULL, driver->joint_count, driver->turns != NULL,
                             tables->leg_bits};
    uint64_t hash = hash_bytes(HASH_START, kind, sizeof kind);
    if (scene->walk.scatter_axes < scene->dimension)
        hash = hash_bytes(hash, &scene->walk.scatter_axes, sizeof scene->walk.scatter_axes);
    for (size_t m = 0; m < scene->map_count; m++)
        if (!scene->maps[m].is_affine)
            hash = hash_program(hash, &scene->maps[m].program);
    const struct program *program;
    for (size_t k = 0; (program = lone_program(scene, k)); k++)
        hash = hash_program(hash, program);
    return hash;
}

/* Continues a hash with the tables, the grid and the leaves. */
static uint64_t hash_numbers(uint64_t hash, const struct plan *plan)
{
    const struct tables *tables = &plan->tables;
    const uint32_t grid[] = {plan->canvas.width, plan->canvas.height, plan->scene->look.channels,
                             plan->focused};
    hash = hash_bytes(hash, tables->words.items, tables->words.count * sizeof(uint32_t));
    hash = hash_bytes(hash, grid, sizeof grid);
    if (plan->sampler->weighs_each_hit)
        hash = hash_bytes(hash, &tables->setup.guiding, sizeof tables->setup.guiding);
    if (plan->weights)
        hash = hash_bytes(hash, plan->weights, plan->leaf_count * sizeof *plan->weights);
    hash = hash_bytes(hash, plan->leaves, plan->leaf_count * sizeof *plan->leaves);
    return hash_bytes(hash, plan->mass_before, (plan->leaf_count + 1) * sizeof *plan->mass_before);
}

/*
 * Both hashes depend on the probe's checksum and on the constants, so a build whose arithmetic
 * differs never mixes its counts with ours. For the arithmetic of version 1 they cancel out of the
 * fingerprint. `data` is made odd, since 0 stands for a file that has none.
 */
struct identity plan_identify(const struct plan *plan)
{
    const uint64_t arithmetic = probe_get()->checksum ^ probe_get()->constants ^ CONSTANTS_1;
    return (struct identity){
        .sampler = plan->sampler->id,
        .data = hash_numbers(hash_structure(&plan->tables) ^ arithmetic, plan) | 1,
        .fingerprint = hash_numbers(fingerprint_1_of_structure(&plan->tables), plan) ^
                       (arithmetic ^ ARITHMETIC_1),
    };
}
