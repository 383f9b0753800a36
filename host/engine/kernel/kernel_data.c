#include "engine/kernel/kernel_data.h"

#include "engine/plan/formulas.h"
#include "engine/plan/work.h"

struct kernel_data kernel_data_of(const struct plan *plan, struct arena *arena)
{
    const struct tables *tables = &plan->tables;
    const size_t number_count = formulas_numbers(tables, NULL) + 1; /* a buffer may not be empty */
    float *numbers = ARENA_NEW(arena, float, number_count);
    formulas_numbers(tables, numbers);
    return (struct kernel_data){.setup = tables->setup,
                                .channels = plan->scene->look.channels,
                                .columns = canvas_columns(&plan->canvas),
                                .crew = plan->sampler->crew,
                                .most_crews = work_most_crews(plan),
                                .focused = plan->focused,
                                .weighted = plan_is_weighted(plan),
                                .weighs_each_hit = plan->sampler->weighs_each_hit,
                                .words = tables->words.items,
                                .numbers = numbers,
                                .word_count = tables->words.count,
                                .number_count = number_count};
}
