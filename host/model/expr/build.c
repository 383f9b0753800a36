/*
 * A graph has neither calls nor loops: a function's terms are built again at each call, and a
 * loop's at each round. After the first error every term gives zero.
 */
#include "model/expr/build.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "model/expr/complex.h"
#include "model/expr/library.h"

enum { MOST_ARGUMENTS = 3 };

/* Calls and loops can take long without adding a node, so the operands built have a limit too. */
enum { MOST_OPERANDS = 8 * EXPR_MOST_NODES };

struct builder {
    struct expr_graph *graph;
    struct expr_scope *scope;
    const char *source, *at; /* for a message */
    unsigned depth, operands;
    bool failed;
    struct error *error;
};

static const struct expr_value ZERO = {EXPR_ZERO, EXPR_ZERO};

static struct expr_value build(struct builder *builder, const struct term *term);

/* Errors */

PRINTF_LIKE(2) static struct expr_value reject(struct builder *builder, const char *format, ...)
{
    char cause[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (!builder->failed)
        error_set(builder->error, STATUS_INPUT, "%s, at column %td of the expression \"%.60s%s\"",
                  cause, builder->at - builder->source + 1, builder->source,
                  strlen(builder->source) > 60 ? "..." : "");
    builder->failed = true;
    return ZERO;
}

static struct expr_value reject_token(struct builder *builder, const char *wanted)
{
    const char next = *builder->at;
    if (!next)
        return reject(builder, "%s is missing", wanted);
    if (next == ',' && isdigit((unsigned char)builder->at[1]))
        return reject(builder, "unexpected ','; write numbers with a point, not a decimal comma");
    if (!isprint((unsigned char)next))
        return reject(builder, "unexpected character where %s should be", wanted);
    return reject(builder, "unexpected '%c' where %s should be", next, wanted);
}

static struct expr_value reject_length(struct builder *builder)
{
    return reject(builder, "too long: more than %d operations", EXPR_MOST_NODES);
}

/* Counts an operand and a level of nesting, unless there are too many. The caller lowers `depth`.
 */
static bool go_deeper(struct builder *builder, const struct term *term)
{
    builder->at = term->at;
    if (builder->depth >= DEEPEST_TERM)
        reject(builder, "nested more than %d deep", DEEPEST_TERM);
    if (builder->graph->nodes.count > EXPR_MOST_NODES || builder->operands > MOST_OPERANDS)
        reject_length(builder);
    if (builder->failed)
        return false;
    builder->operands++;
    builder->depth++;
    return true;
}

/* Operations */

static const struct expr_function *find_function(const char *name)
{
    for (size_t i = 0; i < EXPR_FUNCTION_COUNT; i++)
        if (strcmp(EXPR_FUNCTIONS[i].name, name) == 0)
            return &EXPR_FUNCTIONS[i];
    return NULL;
}

static enum expr_op find_operation(const char *name)
{
    enum expr_op op = 0;
    while (op < OP_COUNT &&
           (!EXPR_OPERATIONS[op].name || strcmp(EXPR_OPERATIONS[op].name, name) != 0))
        op++;
    return op;
}

static struct expr_value expand(struct builder *builder, const char *body,
                                const struct expr_value *arguments)
{
    struct expr_scope scope = {0};
    expr_bind(&scope, "a", arguments[0]);
    expr_bind(&scope, "b", arguments[1]);
    expr_bind(&scope, "c", arguments[2]);
    struct error cause;
    struct expr_value value;
    const bool built = expr_build(builder->graph, &scope, syntax_of_constant(body), &value, &cause);
    expr_scope_free(&scope);
    return built ? value : reject(builder, "the formula is too long");
}

/* Applies the function `name`, whose real case is `op` unless the library spells it out. */
static struct expr_value apply(struct builder *builder, const char *name, enum expr_op op,
                               const struct expr_value *arguments)
{
    const struct expr_function *function = find_function(name);
    if (arguments[0].im || arguments[1].im || arguments[2].im)
        return function && function->complex
                   ? expand(builder, function->complex, arguments)
                   : reject(builder, "'%s' takes real numbers, not complex ones", name);
    if (function && function->real)
        return expand(builder, function->real, arguments);
    return complex_of(
        expr_apply(builder->graph, op, arguments[0].re, arguments[1].re, arguments[2].re));
}

static struct expr_value operate(struct builder *builder, const char *symbol, enum expr_op op,
                                 struct expr_value a, struct expr_value b)
{
    return apply(builder, symbol, op, (struct expr_value[MOST_ARGUMENTS]){a, b});
}

static struct expr_value divide(struct builder *builder, struct expr_value a, struct expr_value b)
{
    if (!a.im || b.im)
        return operate(builder, "/", OP_DIVIDE, a, b);
    const expr_ref re = expr_apply(builder->graph, OP_DIVIDE, a.re, b.re, EXPR_ZERO);
    return (struct expr_value){re, expr_apply(builder->graph, OP_DIVIDE, a.im, b.re, EXPR_ZERO)};
}

static struct expr_value join(struct builder *builder, enum join how, struct expr_value a,
                              struct expr_value b)
{
    const char *symbol = JOIN_SYMBOLS[how];
    switch (how) {
    case JOIN_AT_MOST:
        return operate(builder, symbol, OP_AT_MOST, a, b);
    case JOIN_AT_LEAST:
        return operate(builder, symbol, OP_AT_MOST, b, a);
    case JOIN_LESS:
        return operate(builder, symbol, OP_LESS, a, b);
    case JOIN_GREATER:
        return operate(builder, symbol, OP_LESS, b, a);
    case JOIN_EQUAL:
        return operate(builder, symbol, OP_EQUAL, a, b);
    case JOIN_UNEQUAL:
        return operate(builder, symbol, OP_UNEQUAL, a, b);
    case JOIN_ADD:
        return complex_add(builder->graph, a, b);
    case JOIN_SUBTRACT:
        return complex_subtract(builder->graph, a, b);
    case JOIN_MULTIPLY:
        return complex_multiply(builder->graph, a, b);
    case JOIN_DIVIDE:
        return divide(builder, a, b);
    default:
        return operate(builder, symbol, OP_POWER, a, b);
    }
}

static struct expr_value build_chain(struct builder *builder, const struct term *chain)
{
    struct expr_value value = build(builder, chain->first);
    for (const struct term *link = chain->first->next; link && !builder->failed;
         link = link->next) {
        const struct expr_value operand = build(builder, link);
        builder->at = link->end;
        value = join(builder, link->join, value, operand);
    }
    return value;
}

/* Calls */

/*
 * Builds the argument, or gives zero if it is not `wanted`, and moves on to the next. The builder's
 * place is then that of the character after it.
 */
static struct expr_value take_argument(struct builder *builder, const struct term **next,
                                       bool wanted)
{
    const struct term *argument = *next;
    const struct expr_value value = wanted ? build(builder, argument->first) : ZERO;
    builder->at = wanted ? argument->at : argument->end;
    *next = argument->next;
    return value;
}

static bool has_more_arguments(const struct builder *builder, const struct term *next)
{
    return next && !builder->failed && *builder->at == ',';
}

static bool expect_argument(struct builder *builder, const struct term *next)
{
    if (has_more_arguments(builder, next))
        return true;
    reject_token(builder, "','");
    return false;
}

static bool expect_end_of_call(struct builder *builder)
{
    if (*builder->at != ')')
        reject_token(builder, "')'");
    return !builder->failed;
}

static bool is_part_function(const char *name)
{
    return !strcmp(name, "re") || !strcmp(name, "im") || !strcmp(name, "complex");
}

static struct expr_value reject_function(struct builder *builder, const char *name)
{
    struct speller speller = {.word = name};
    for (size_t i = 0; i < EXPR_FUNCTION_COUNT; i++)
        speller_offer(&speller, EXPR_FUNCTIONS[i].name);
    for (int op = 0; op < OP_COUNT; op++)
        if (EXPR_OPERATIONS[op].name)
            speller_offer(&speller, EXPR_OPERATIONS[op].name);
    return reject(builder, "unknown function '%s'%s", name, speller_hint(&speller));
}

static struct expr_value build_library_call(struct builder *builder, const struct term *call)
{
    const char *name = call->text;
    const struct term *next = call->first;
    const struct expr_function *function = find_function(name);
    const enum expr_op op = find_operation(name);
    if (!function && op == OP_COUNT && !is_part_function(name))
        return reject_function(builder, name);
    const unsigned arity = function         ? function->arity
                           : op < OP_COUNT  ? EXPR_OPERATIONS[op].arity
                           : name[0] == 'c' ? 2
                                            : 1;
    struct expr_value arguments[MOST_ARGUMENTS] = {{0}};
    unsigned count = 0;
    do
        arguments[count++] = take_argument(builder, &next, true);
    while (count < arity && has_more_arguments(builder, next));
    if (!*builder->at)
        return reject_token(builder, "')'");
    if (count < arity || *builder->at != ')')
        return reject(builder, "'%s' takes %u argument%s, then ')'", name, arity,
                      arity > 1 ? "s" : "");
    builder->at = call->end;
    if (!is_part_function(name))
        return apply(builder, name, op, arguments);
    if (arity == 1)
        return complex_of(name[0] == 'r' ? arguments[0].re : arguments[0].im);
    if (arguments[0].im || arguments[1].im)
        return reject(builder, "'complex' takes two real numbers");
    return (struct expr_value){arguments[0].re, arguments[1].re};
}

static struct expr_value take_alternative(struct builder *builder, const struct term **next,
                                          bool wanted)
{
    return expect_argument(builder, *next) ? take_argument(builder, next, wanted) : ZERO;
}

/* when(c, a, b) is if(c, a, b), but builds only one side if the condition is a number. */
static struct expr_value build_when(struct builder *builder, const struct term *next)
{
    const expr_ref condition = take_argument(builder, &next, true).re;
    double holds = 0;
    const bool known = expr_is_number(builder->graph, condition, &holds);
    const struct expr_value first = take_alternative(builder, &next, !known || holds != 0);
    const struct expr_value second = take_alternative(builder, &next, !known || holds == 0);
    expect_end_of_call(builder);
    return complex_choose(builder->graph, condition, first, second);
}

/* pick(k, a, b, ...) is a table: entry k, counted from 0, or else the nearest end. */
static struct expr_value build_pick(struct builder *builder, const struct term *next)
{
    struct expr_graph *graph = builder->graph;
    const expr_ref index = take_argument(builder, &next, true).re;
    double wanted = 0;
    const bool known = expr_is_number(graph, index, &wanted);
    struct expr_value picked = ZERO;
    for (unsigned k = 0; k == 0 || has_more_arguments(builder, next); k++) {
        const bool reached = k == 0 || wanted >= k, passed = wanted >= k + 1 && next && next->next;
        const struct expr_value entry =
            take_alternative(builder, &next, !known || (reached && !passed));
        if (known || k == 0) {
            picked = reached ? entry : picked;
            continue;
        }
        const expr_ref short_of =
            expr_apply(graph, OP_LESS, index, expr_number(graph, k), EXPR_ZERO);
        picked = complex_choose(graph, short_of, picked, entry);
    }
    expect_end_of_call(builder);
    return picked;
}

/* Calls a function that the expression has defined. It sees the names that came before it. */
static struct expr_value build_own_call(struct builder *builder, const struct term *next,
                                        const struct term *function, struct scope_view before)
{
    struct expr_scope scope = {.outer = before};
    const struct term *parameter = function->first, *body = function->last;
    do {
        expr_bind(&scope, parameter->text, take_argument(builder, &next, true));
        parameter = parameter->next;
    } while (parameter != body && expect_argument(builder, next));
    struct expr_value value = ZERO;
    if (expect_end_of_call(builder)) {
        struct builder inner = *builder;
        inner.scope = &scope;
        inner.source = body->text;
        value = build(&inner, body);
        builder->operands = inner.operands;
        builder->failed = inner.failed;
    }
    expr_scope_free(&scope);
    return value;
}

static struct expr_value build_call(struct builder *builder, const struct term *call)
{
    struct scope_view before;
    const struct expr_binding *own = expr_scope_find(builder->scope, call->text, &before);
    if (own && own->kind == BINDING_FUNCTION)
        return build_own_call(builder, call->first, own->function, before);
    if (strcmp(call->text, "when") == 0)
        return build_when(builder, call->first);
    if (strcmp(call->text, "pick") == 0)
        return build_pick(builder, call->first);
    return build_library_call(builder, call);
}

/* Names and definitions */

static struct expr_value look_up(struct builder *builder, const char *name)
{
    const struct expr_scope *scope = builder->scope;
    const struct expr_binding *binding = expr_scope_find(scope, name, NULL);
    if (binding && binding->kind == BINDING_FUNCTION)
        return reject(builder, "'%s' is a function, and needs its arguments", name);
    if (binding)
        return binding->kind == BINDING_DRAW ? complex_of(expr_uniform(builder->graph))
                                             : binding->value;
    if (strcmp(name, "pi") == 0 || strcmp(name, "e") == 0)
        return complex_of(expr_number(builder->graph, name[0] == 'p' ? M_PI : M_E));
    if (strcmp(name, "I") == 0)
        return (struct expr_value){EXPR_ZERO, expr_number(builder->graph, 1)};
    struct speller speller = {.word = name};
    speller_offer(&speller, "pi");
    for (size_t i = 0; i < scope->bindings.count; i++)
        speller_offer(&speller, scope->bindings.items[i].name);
    builder->at -= strlen(name);
    return reject(builder, "unknown name '%s'%s", name,
                  speller.best ? speller_hint(&speller) : " (define it under params)");
}

static void build_loop(struct builder *builder, const struct term *loop)
{
    const struct term *bound = loop->first, *body = bound->next;
    const expr_ref limit = build(builder, bound).re;
    double rounds = 0;
    builder->at = bound->end;
    if (!expr_is_number(builder->graph, limit, &rounds))
        reject(builder, "a loop's bound must not depend on the point");
    for (unsigned round = 0; body && round < rounds && go_deeper(builder, loop); round++) {
        expr_bind_real(builder->scope, loop->text, expr_number(builder->graph, round));
        build(builder, body);
        builder->depth--;
    }
    if (body && body->next && rounds > 0)
        build(builder, body->next);
}

static struct expr_value define(struct builder *builder, const struct term *term)
{
    struct expr_scope *scope = builder->scope;
    if (term->kind == TERM_LOOP)
        build_loop(builder, term);
    else if (term->kind == TERM_FUNCTION)
        expr_scope_add(scope,
                       (struct expr_binding){term->text, BINDING_FUNCTION, .function = term});
    else
        expr_bind(scope, term->text, build(builder, term->first));
    builder->at = term->end;
    if (scope->bindings.count > EXPR_MOST_NODES)
        reject(builder, "too long: more than %d definitions", EXPR_MOST_NODES);
    return ZERO;
}

static struct expr_value build_sequence(struct builder *builder, const struct term *sequence)
{
    const size_t known = builder->scope->bindings.count;
    struct expr_value value = ZERO;
    for (const struct term *part = sequence->first; part; part = part->next)
        value = build(builder, part);
    if (sequence->kind == TERM_BRACKETS)
        builder->scope->bindings.count = known;
    return value;
}

/* Any term */

static struct expr_value build_operand(struct builder *builder, const struct term *operand)
{
    if (!go_deeper(builder, operand))
        return ZERO;
    const struct expr_value value = build(builder, operand->first);
    builder->depth--;
    return value;
}

static struct expr_value build(struct builder *builder, const struct term *term)
{
    if (builder->failed)
        return ZERO;
    builder->at = term->at;
    switch (term->kind) {
    case TERM_MISTAKE:
        return reject_token(builder, term->text);
    case TERM_NUMBER:
        return complex_of(expr_number(builder->graph, term->number));
    case TERM_NAME:
        return look_up(builder, term->text);
    case TERM_CALL:
        return build_call(builder, term);
    case TERM_OPERAND:
        return build_operand(builder, term);
    case TERM_NEGATED:
        return complex_subtract(builder->graph, ZERO, build(builder, term->first));
    case TERM_WHOLE_POWER:
        return complex_power(builder->graph, build(builder, term->first), (long)term->number);
    case TERM_CHAIN:
        return build_chain(builder, term);
    case TERM_SEQUENCE:
    case TERM_BRACKETS:
        return build_sequence(builder, term);
    case TERM_DEFINITION:
    case TERM_FUNCTION:
    case TERM_LOOP:
        return define(builder, term);
    default:
        return reject_length(builder);
    }
}

bool expr_build(struct expr_graph *graph, struct expr_scope *scope, const struct term *syntax,
                struct expr_value *value, struct error *error)
{
    struct builder builder = {graph, scope, syntax->text, .error = error};
    *value = build(&builder, syntax);
    return !builder.failed;
}

bool expr_read(struct expr_graph *graph, struct expr_scope *scope, const char *source,
               struct expr_value *value, struct error *error)
{
    return expr_build(graph, scope, syntax_parse(source, &scope->arena), value, error);
}
