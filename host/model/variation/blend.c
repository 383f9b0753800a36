#include "model/variation/blend.h"

#include <string.h>

#include "base/text.h"
#include "model/expr/build.h"
#include "model/expr/complex.h"

enum { MEMORY_OF_A_USE = 4 };

static const char *const MEMORY_NAMES[MEMORY_OF_A_USE] = {"m1", "m2", "m3", "m4"};

/*
 * sgn(holds)      1 if the condition holds, else -1
 * dir(t)          the unit vector at the angle t from the y axis
 * some_turns(n)   2 pi k/n, for a random whole k from 0 to abs(n) - 1
 * any_turns(n)    the same for a random whole k of any size, which matters if n is not whole
 */
static const char FUNCTIONS[] =
    "sgn(holds) = if(holds, 1, -1); dir(t) = sin(t) + I*cos(t);"
    "some_turns(n) = floor(draw*abs(n))*(2*pi/n);"
    "any_turns(n) = when(frac(n) == 0, some_turns(n), mod(floor(draw*32768), n)*(2*pi/n)); 0";
static const char POINT_NAMES[] = "x = re(z); y = im(z); r2 = norm(z); r = sqrt(r2); eps = 1e-10;"
                                  "theta = atan2(y, x); phi = atan2(x, y); rho2 = r2 + depth^2; z";

/* What one variation gives. */
struct contribution {
    struct expr_value plane;
    expr_ref depth, clears_sum;
    bool has_depth, is_added;
};

/* Our own definitions fail only if the graph is full, and then the next formula reports that. */
static void define(struct blend *blend, const char *source)
{
    struct expr_value unused;
    struct error ignored;
    expr_build(blend->graph, &blend->scope, syntax_of_constant(source), &unused, &ignored);
}

static void bind_number(struct blend *blend, const char *name, double number)
{
    expr_bind_real(&blend->scope, name, expr_number(blend->graph, number));
}

static expr_ref value_of(const struct blend *blend, const char *name)
{
    return expr_scope_find(&blend->scope, name, NULL)->value.re;
}

void blend_begin(struct blend *blend, const expr_ref coefficients[2][3])
{
    static const char *const NAMES[2][3] = {{"A", "C", "E"}, {"B", "D", "F"}};
    const enum dialect dialect = blend->rules->dialect;
    for (int i = 0; i < 6; i++)
        expr_bind_real(&blend->scope, NAMES[i / 3][i % 3], coefficients[i / 3][i % 3]);
    bind_number(blend, "APO", dialect == DIALECT_APOPHYSIS);
    bind_number(blend, "FR", dialect == DIALECT_FRACTORIUM);
    bind_number(blend, "JW", rules_are_jwildfires(blend->rules));
    bind_number(blend, "JW9", dialect == DIALECT_JWILDFIRE);
    bind_number(blend, "in_space", blend->in_space);
    expr_bind_real(&blend->scope, "none", EXPR_ZERO);
    expr_bind_real(&blend->scope, "clear", EXPR_ZERO);
    expr_bind_real(&blend->scope, "adds", EXPR_ZERO);
    expr_scope_add(&blend->scope, (struct expr_binding){"draw", BINDING_DRAW});
    define(blend, FUNCTIONS);
    blend->entry = blend->state->plane;
    blend->entry_depth = blend->state->depth;
}

void blend_end(struct blend *blend)
{
    expr_scope_free(&blend->scope);
}

static bool is_term_of_sum(struct variation_use use)
{
    return use.stage == STAGE_SUM && use.named == STAGE_SUM;
}

/* All terms of the sum are taken at one point, so its r, theta and so on are worked out once. */
static void bind_point(struct blend *blend, struct variation_use use)
{
    struct blend_state *state = blend->state;
    const bool term = is_term_of_sum(use);
    if (use.stage == STAGE_SUM && !blend->summing) {
        blend->summing = true;
        state->plane = complex_of(EXPR_ZERO);
        state->depth = EXPR_ZERO;
    }
    if (term && blend->scope_has_entry)
        return;
    expr_bind(&blend->scope, "z", term ? blend->entry : state->plane);
    expr_bind_real(&blend->scope, "depth", term ? blend->entry_depth : state->depth);
    define(blend, POINT_NAMES);
    blend->scope_has_entry = term;
}

static void bind_draws(struct blend *blend)
{
    static const char *const DRAWS[] = {"u", "v", "xi", "g1", "g2", "g3", "g4"};
    for (size_t i = 0; i < COUNT_OF(DRAWS); i++)
        expr_bind_real(&blend->scope, DRAWS[i], expr_uniform(blend->graph));
    define(blend, "g = g1 + g2 + g3 + g4 - 2; g");
}

static void bind_parameters(struct blend *blend, const struct variation *variation,
                            parameter_source *source, void *context)
{
    static const char *const LETTERS[] = {"a", "b", "c", "d", "e", "f"};
    struct variation_parameter parameters[MOST_VARIATION_PARAMETERS];
    const size_t count = variation_parameters(variation, parameters);
    for (size_t i = 0; i < count; i++) {
        const expr_ref value = source(context, parameters[i].name, parameters[i].usual);
        expr_bind_real(&blend->scope, arena_format(&blend->scope.arena, "_%s", parameters[i].name),
                       value);
        if (i < COUNT_OF(LETTERS))
            expr_bind_real(&blend->scope, LETTERS[i], value);
    }
    expr_bind_real(&blend->scope, "w", source(context, "w", 1));
}

static void bind_surroundings(struct blend *blend, struct variation_use use)
{
    struct expr_scope *scope = &blend->scope;
    const struct blend_state *state = blend->state;
    expr_bind(scope, "sum", is_term_of_sum(use) ? state->plane : complex_of(EXPR_ZERO));
    expr_bind_real(scope, "sum_depth", is_term_of_sum(use) ? state->depth : EXPR_ZERO);
    expr_bind(scope, "entry", blend->entry);
    expr_bind_real(scope, "entry_depth", blend->entry_depth);
    expr_bind_real(scope, "color", state->color);
    bind_number(blend, "prefixed", use.named != STAGE_SUM);
    bind_number(blend, "post", use.named == STAGE_POST);
    bind_number(blend, "preserved", use.named == STAGE_SUM && blend->rules->preserve_depth);
}

/* The first place in the walker's memory that is not given out. */
static unsigned free_place(const struct variation_rules *rules)
{
    return MAX(rules->memory_used, rules_are_jwildfires(rules) ? MEMORY_HIDDEN + 1 : 0);
}

unsigned rules_take_memory(struct variation_rules *rules)
{
    rules->memory_used = free_place(rules) + 1;
    return rules->memory_used - 1;
}

static expr_ref memory_at(const struct blend *blend, unsigned place)
{
    return place < MOST_MEMORY ? blend->state->memory[place] : EXPR_ZERO;
}

static void bind_memory(struct blend *blend)
{
    expr_bind_real(&blend->scope, "hide", memory_at(blend, MEMORY_HIDDEN));
    for (unsigned k = 0; k < MEMORY_OF_A_USE; k++)
        expr_bind_real(&blend->scope, MEMORY_NAMES[k],
                       memory_at(blend, free_place(blend->rules) + k));
}

/* If the formula has redefined the name, stores it at that place in memory and returns true. */
static bool remember(struct blend *blend, const char *name, unsigned place)
{
    if (value_of(blend, name) == memory_at(blend, place))
        return false;
    if (place < MOST_MEMORY)
        blend->state->memory[place] = value_of(blend, name);
    blend->rules->memory_used = MAX(blend->rules->memory_used, place + 1);
    return true;
}

static bool take_memory(struct blend *blend, struct error *error)
{
    const unsigned first = free_place(blend->rules);
    if (remember(blend, "hide", MEMORY_HIDDEN))
        blend->rules->hides = true;
    for (unsigned k = 0; k < MEMORY_OF_A_USE; k++)
        remember(blend, MEMORY_NAMES[k], first + k);
    if (blend->rules->memory_used > MOST_MEMORY)
        return fail(error, STATUS_INPUT,
                    "too many variations keep numbers between steps; a walker has room for %d",
                    MOST_MEMORY);
    return true;
}

/* For a variation that has no depth of its own. */
static bool carries_depth(const struct variation_rules *rules, struct variation_use use)
{
    const unsigned traits = use.variation->traits;
    const bool plain = use.named == STAGE_SUM;
    if (plain &&
        (rules->preserve_depth || (rules->dialect == DIALECT_APOPHYSIS && traits & CARRIES_IN_APO)))
        return true;
    return traits & CARRIES && !rules_are_jwildfires(rules) && (plain || !(traits & ADDED));
}

/* The variation's formula, with each $NAME replaced by that text in brackets. */
static struct text whole_formula(const struct blend *blend, const struct variation *variation,
                                 void *context)
{
    struct variation_text texts[MOST_VARIATION_TEXTS];
    const size_t count = variation_texts(variation, texts);
    struct text whole = {0};
    const char *at = variation->formula;
    for (size_t k = 0; k < count; k++) {
        const char *given = blend->texts ? blend->texts(context, texts[k].name) : NULL;
        const size_t before = strcspn(at, "$");
        text_printf(&whole, "%.*s(%s)", (int)before, at, given ? given : texts[k].usual);
        at += before + 1 + strlen(texts[k].name);
    }
    text_add(&whole, at);
    return whole;
}

static bool build_formula(struct blend *blend, const struct variation *variation, void *context,
                          struct expr_value *value, struct error *error)
{
    if (!variation->texts)
        return expr_build(blend->graph, &blend->scope, syntax_of_constant(variation->formula),
                          value, error);
    struct text formula = whole_formula(blend, variation, context);
    const bool ok = expr_read(blend->graph, &blend->scope, formula.data, value, error);
    text_free(&formula);
    return ok;
}

static bool contribute(struct blend *blend, struct variation_use use, void *context,
                       struct contribution *part, struct error *error)
{
    struct expr_graph *graph = blend->graph;
    const expr_ref undefined = expr_number(graph, 0);
    expr_bind_real(&blend->scope, "new_depth", undefined);
    bind_memory(blend);
    const expr_ref weight = value_of(blend, "w"), depth = value_of(blend, "depth");
    if (!build_formula(blend, use.variation, context, &part->plane, error))
        return fail_within(
            error,
            use.variation->texts
                ? "a formula of %s cannot be read"
                : "this map has too many variations, or %s has a parameter that it cannot take",
            use.variation->name);
    const bool own_depth = value_of(blend, "new_depth") != undefined;
    const bool scaled = !(use.variation->traits & WEIGHT_INSIDE);
    if (scaled)
        part->plane = complex_multiply(graph, complex_of(weight), part->plane);
    part->has_depth = blend->in_space && (own_depth || carries_depth(blend->rules, use));
    if (part->has_depth)
        part->depth = own_depth ? value_of(blend, "new_depth") : depth;
    if (scaled || !own_depth)
        part->depth = expr_multiply(graph, weight, part->depth);
    part->clears_sum = value_of(blend, "clear");
    part->is_added = use.variation->traits & ADDED || value_of(blend, "adds") != EXPR_ZERO;
    blend->state->color = value_of(blend, "color");
    return take_memory(blend, error);
}

/*
 * A plain variation is added to the sum, or to the point if the map moves it to another stage. One
 * with a prefix replaces the point, unless it is ADDED.
 */
static void combine(struct blend *blend, struct variation_use use, const struct contribution *part)
{
    struct expr_graph *graph = blend->graph;
    struct blend_state *state = blend->state;
    if (use.named == STAGE_SUM) {
        state->plane = complex_choose(graph, part->clears_sum, complex_of(EXPR_ZERO), state->plane);
        state->depth = expr_choose(graph, part->clears_sum, EXPR_ZERO, state->depth);
    }
    if (use.named == STAGE_SUM || part->is_added) {
        state->plane = complex_add(graph, state->plane, part->plane);
        state->depth = expr_add(graph, state->depth, part->depth);
    } else {
        state->plane = part->plane;
        state->depth = part->has_depth ? part->depth : state->depth;
    }
    if (use.stage == STAGE_PRE) {
        blend->entry = state->plane;
        blend->entry_depth = state->depth;
    }
}

bool blend_apply(struct blend *blend, struct variation_use use, parameter_source *source,
                 void *context, struct error *error)
{
    struct contribution part = {0};
    bind_point(blend, use);
    const size_t shared_names = blend->scope.bindings.count;
    bind_draws(blend);
    bind_parameters(blend, use.variation, source, context);
    bind_surroundings(blend, use);
    const bool ok = contribute(blend, use, context, &part, error);
    blend->scope.bindings.count = shared_names;
    if (ok)
        combine(blend, use, &part);
    return ok;
}
