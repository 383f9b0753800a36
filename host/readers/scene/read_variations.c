/* A map's `variations`: their names, their parameters and their stages. */
#include "readers/scene/motion.h"

/* One entry of the mapping: `linear: 0.5`, or `julian: {w: 0.5, power: 3}`. */
struct entry {
    struct reader *reader;
    struct formula *formula;
    const struct node *node;
};

static expr_ref read_parameter(void *context, const char *name, double usual)
{
    const struct entry *entry = context;
    const bool is_bare_weight = entry->node->kind == NODE_SCALAR && name[0] == 'w' && !name[1];
    const struct node *given = is_bare_weight ? entry->node : node_find(entry->node, name);
    return given ? formula_read_real(entry->formula, entry->reader, given)
                 : expr_number(&entry->formula->graph, usual);
}

static bool brackets_pair_up(const char *text)
{
    int open = 0;
    for (; *text && open >= 0; text++)
        open += (*text == '(') - (*text == ')');
    return open == 0;
}

static const char *read_formula_text(void *context, const char *name)
{
    const struct entry *entry = context;
    const struct node *node = node_find(entry->node, name);
    const char *text = read_text(entry->reader, node, NULL);
    if (text && !brackets_pair_up(text))
        reject(entry->reader, node, "the brackets of %s do not pair up", name);
    return text;
}

static void check_keys(struct reader *reader, const struct node *node,
                       const struct variation *variation)
{
    struct variation_parameter parameters[MOST_VARIATION_PARAMETERS];
    const char *keys[MOST_VARIATION_PARAMETERS + MOST_VARIATION_TEXTS + 3] = {"w"};
    const size_t count = variation_parameters(variation, parameters);
    for (size_t i = 0; i < count; i++)
        keys[i + 1] = parameters[i].name;
    keys[count + 1] = "stage";
    struct variation_text texts[MOST_VARIATION_TEXTS];
    for (size_t i = variation_texts(variation, texts); i--;)
        keys[count + 2 + i] = texts[i].name;
    expect_keys(reader, node, node->key, keys);
}

static void check_entries(struct reader *reader, const struct node *list)
{
    if (list->kind != NODE_MAPPING)
        reject(reader, list,
               "variations must be a mapping, like {linear: 0.5, julian: {w: 0.5, power: 3}}");
    for (const struct node *node = list->first; node && !reader->failed; node = node->next) {
        const struct variation *variation = variation_use_of(node->key).variation;
        if (variation && node->kind != NODE_SCALAR)
            check_keys(reader, node, variation);
        if (variation)
            continue;
        struct speller speller = {.word = node->key};
        for (variation = VARIATIONS; variation->name; variation++)
            speller_offer(&speller, variation->name);
        reject(reader, node, "there is no variation '%s'%s", node->key, speller_hint(&speller));
    }
}

void read_variations(struct reader *reader, struct formula *formula, const struct node *variations,
                     const expr_ref coefficients[2][3], struct motion *motion)
{
    struct blend_state *state = &motion->state;
    struct blend blend = {&formula->graph, &reader->variation_rules, state, motion->dimension == 3,
                          read_formula_text};
    state->plane = (struct expr_value){motion->image[0], motion->image[1]};
    state->depth = motion->image[2];
    check_entries(reader, variations);
    blend_begin(&blend, coefficients);
    for (enum variation_stage stage = STAGE_PRE; stage <= STAGE_POST; stage++) {
        for (const struct node *node = variations->first; node && !reader->failed;
             node = node->next) {
            struct variation_use use = variation_use_of(node->key);
            struct error cause;
            use.stage = read_choice(reader, node_find(node, "stage"), use.named, STAGE_NAMES);
            if (use.stage != stage)
                continue;
            if (!blend_apply(&blend, use, read_parameter, &(struct entry){reader, formula, node},
                             &cause))
                reject(reader, node, "%s", cause.message);
        }
    }
    blend_end(&blend);
    motion->image[0] = state->plane.re;
    motion->image[1] = state->plane.im;
    motion->image[2] = state->depth;
}
