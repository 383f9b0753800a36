/* Prints the kernel that a discrete GPU would get for a scene. It needs no device. */
#include <stdio.h>

#include "engine/kernel/source.h"
#include "engine/samplers/planning.h"
#include "readers/scene/override.h"
#include "work/render/recipe.h"

static const struct device GPU = {
    .info = {.is_gpu = true,
             .has_wide_atomics = true,
             .memory = UINT64_C(8) << 30,
             .largest_buffer = UINT64_C(2) << 30},
    .tuning = {.group_size = 256, .batch = 1},
};

static bool print_source(struct recipe *recipe, struct plan *plan, char **words,
                         struct error *error)
{
    if (!recipe_load(&recipe->document, &(struct source){.input = {words[0]}}, error))
        return false;
    override_key(&recipe->document, "image", "size", words[1]);
    override_key(&recipe->document, "render", "sampling", words[2]);
    if (!recipe_finish(recipe, error))
        return false;
    if (!plan_make(plan, &recipe->scene, error))
        return false;
    if (recipe->scene.sampling == SAMPLING_GUIDED)
        plan_set_sampler(plan,
                         sampler_find(plan->focused ? SAMPLER_GUIDED_LEAVES : SAMPLER_POPULATION));
    struct kernel_design designs[MOST_DESIGNS];
    kernel_designs(plan, (struct kernel_choice){KERNEL_PORTABLE}, &GPU, designs);
    struct text source = {0};
    source_of_walk(&GPU.info, plan, &designs[0], &source);
    fputs(source.data, stdout);
    text_free(&source);
    return true;
}

int main(int count, char **words)
{
    struct recipe recipe = {0};
    struct plan plan = {0};
    struct error error = {STATUS_INPUT, "usage: kernel_source SCENE SIZE SAMPLING"};
    const bool ok = count == 4 && print_source(&recipe, &plan, words + 1, &error);
    if (!ok)
        fprintf(stderr, "%s\n", error.message);
    plan_free(&plan);
    recipe_free(&recipe);
    return ok ? 0 : (int)error.status;
}
