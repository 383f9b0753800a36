/*
 *     body    = { name "=" compare ";" } compare
 *     compare = sum [ ("<" | "<=" | ">" | ">=" | "==" | "!=") sum ]
 *     sum     = product { ("+" | "-") product }
 *     product = signed { ("*" | "/") signed }
 *     signed  = ("+" | "-") signed | atom [ "^" signed ]
 *     atom    = number | name | name "(" compare { "," compare } ")" | "(" compare ")"
 *
 * After the first error every rule returns zero and the input counts as used up.
 */
#include "expr/parse.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "expr/library.h"

enum { DEEPEST = 200, LONGEST_NAME = 63, MOST_ARGUMENTS = 3, HIGHEST_UNROLLED_POWER = 16 };

struct parser {
    struct expr_graph *graph;
    struct expr_scope *scope;
    const char *source, *at;
    unsigned depth;
    bool failed;
    struct error *error;
};

static const struct expr_value ZERO = {EXPR_ZERO, EXPR_ZERO};

static struct expr_value parse_body(struct parser *parser);
static struct expr_value parse_compare(struct parser *parser);
static struct expr_value parse_signed(struct parser *parser);

void expr_bind(struct expr_scope *scope, const char *name, struct expr_value value)
{
    APPEND(scope->bindings, (struct expr_binding){arena_format(&scope->names, "%s", name), value});
}

void expr_bind_real(struct expr_scope *scope, const char *name, expr_ref value)
{
    expr_bind(scope, name, (struct expr_value){value, EXPR_ZERO});
}

void expr_scope_free(struct expr_scope *scope)
{
    free(scope->bindings.items);
    arena_free(&scope->names);
    *scope = (struct expr_scope){0};
}

static size_t name_length(const char *at)
{
    size_t length = 0;
    while (isalpha((unsigned char)at[length]) || at[length] == '_' ||
           (length && isdigit((unsigned char)at[length])))
        length++;
    return length;
}

bool expr_is_name(const char *name)
{
    const size_t length = name_length(name);
    return length && length <= LONGEST_NAME && !name[length];
}

PRINTF_LIKE(2) static struct expr_value reject(struct parser *parser, const char *format, ...)
{
    char cause[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (!parser->failed)
        error_set(parser->error, STATUS_INPUT, "%s, at column %td of the expression \"%.60s%s\"",
                  cause, parser->at - parser->source + 1, parser->source,
                  strlen(parser->source) > 60 ? "..." : "");
    parser->failed = true;
    parser->at += strlen(parser->at);
    return ZERO;
}

static char peek(struct parser *parser)
{
    parser->at += strspn(parser->at, " \t\n");
    return *parser->at;
}

static bool take(struct parser *parser, const char *token)
{
    peek(parser);
    if (strncmp(parser->at, token, strlen(token)) != 0)
        return false;
    parser->at += strlen(token);
    return true;
}

static struct expr_value reject_token(struct parser *parser, const char *wanted)
{
    const char next = peek(parser);
    if (!next)
        return reject(parser, "%s is missing", wanted);
    if (next == ',' && isdigit((unsigned char)parser->at[1]))
        return reject(parser, "unexpected ','; write numbers with a point, not a decimal comma");
    if (!isprint((unsigned char)next))
        return reject(parser, "unexpected character where %s should be", wanted);
    return reject(parser, "unexpected '%c' where %s should be", next, wanted);
}

/* Values and what is done with them. */

static struct expr_value real(expr_ref re)
{
    return (struct expr_value){re, EXPR_ZERO};
}

static struct expr_value multiply(struct expr_graph *graph, struct expr_value a,
                                  struct expr_value b)
{
    const expr_ref re_re = expr_multiply(graph, a.re, b.re),
                   im_im = expr_multiply(graph, a.im, b.im);
    const expr_ref re_im = expr_multiply(graph, a.re, b.im),
                   im_re = expr_multiply(graph, a.im, b.re);
    const expr_ref re = expr_subtract(graph, re_re, im_im);
    return (struct expr_value){re, expr_add(graph, re_im, im_re)};
}

static struct expr_value combine(struct expr_graph *graph,
                                 expr_ref (*how)(struct expr_graph *, expr_ref, expr_ref),
                                 struct expr_value a, struct expr_value b)
{
    const expr_ref re = how(graph, a.re, b.re);
    return (struct expr_value){re, how(graph, a.im, b.im)};
}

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

static struct expr_value expand(struct parser *parser, const char *body,
                                const struct expr_value *arguments)
{
    struct expr_scope scope = {0};
    expr_bind(&scope, "a", arguments[0]);
    expr_bind(&scope, "b", arguments[1]);
    expr_bind(&scope, "c", arguments[2]);
    struct error cause;
    struct parser inner = {parser->graph, &scope, body, body, .error = &cause};
    const struct expr_value value = parse_body(&inner);
    expr_scope_free(&scope);
    return inner.failed ? reject(parser, "the formula is too long") : value;
}

/* Applies the function `name`, whose real case is `op` unless the library spells it out. */
static struct expr_value apply(struct parser *parser, const char *name, enum expr_op op,
                               const struct expr_value *arguments)
{
    const struct expr_function *function = find_function(name);
    if (arguments[0].im || arguments[1].im || arguments[2].im)
        return function && function->complex
                   ? expand(parser, function->complex, arguments)
                   : reject(parser, "'%s' takes real numbers, not complex ones", name);
    if (function && function->real)
        return expand(parser, function->real, arguments);
    return real(expr_apply(parser->graph, op, arguments[0].re, arguments[1].re, arguments[2].re));
}

static struct expr_value operate(struct parser *parser, const char *symbol, enum expr_op op,
                                 struct expr_value a, struct expr_value b)
{
    return apply(parser, symbol, op, (struct expr_value[MOST_ARGUMENTS]){a, b});
}

static struct expr_value divide(struct parser *parser, struct expr_value a, struct expr_value b)
{
    if (!a.im || b.im)
        return operate(parser, "/", OP_DIVIDE, a, b);
    const expr_ref re = expr_apply(parser->graph, OP_DIVIDE, a.re, b.re, EXPR_ZERO);
    return (struct expr_value){re, expr_apply(parser->graph, OP_DIVIDE, a.im, b.re, EXPR_ZERO)};
}

static struct expr_value whole_power(struct expr_graph *graph, struct expr_value base,
                                     long exponent)
{
    if (exponent == 1)
        return base;
    const struct expr_value root = whole_power(graph, base, exponent / 2);
    const struct expr_value square = multiply(graph, root, root);
    return exponent % 2 ? multiply(graph, square, base) : square;
}

/* The rules. */

static bool is_part_function(const char *name)
{
    return !strcmp(name, "re") || !strcmp(name, "im") || !strcmp(name, "complex");
}

static struct expr_value reject_function(struct parser *parser, const char *name)
{
    struct speller speller = {.word = name};
    for (size_t i = 0; i < EXPR_FUNCTION_COUNT; i++)
        speller_offer(&speller, EXPR_FUNCTIONS[i].name);
    for (int op = 0; op < OP_COUNT; op++)
        if (EXPR_OPERATIONS[op].name)
            speller_offer(&speller, EXPR_OPERATIONS[op].name);
    return reject(parser, "unknown function '%s'%s", name, speller_hint(&speller));
}

static struct expr_value parse_call(struct parser *parser, const char *name)
{
    const struct expr_function *function = find_function(name);
    const enum expr_op op = find_operation(name);
    if (!function && op == OP_COUNT && !is_part_function(name))
        return reject_function(parser, name);
    const unsigned arity = function         ? function->arity
                           : op < OP_COUNT  ? EXPR_OPERATIONS[op].arity
                           : name[0] == 'c' ? 2
                                            : 1;
    struct expr_value arguments[MOST_ARGUMENTS] = {{0}};
    unsigned count = 0;
    do
        arguments[count++] = parse_compare(parser);
    while (count < arity && take(parser, ","));
    if (!peek(parser))
        return reject_token(parser, "')'");
    if (count < arity || !take(parser, ")"))
        return reject(parser, "'%s' takes %u argument%s, then ')'", name, arity,
                      arity > 1 ? "s" : "");
    if (!is_part_function(name))
        return apply(parser, name, op, arguments);
    if (arity == 1)
        return real(name[0] == 'r' ? arguments[0].re : arguments[0].im);
    if (arguments[0].im || arguments[1].im)
        return reject(parser, "'complex' takes two real numbers");
    return (struct expr_value){arguments[0].re, arguments[1].re};
}

static struct expr_value look_up(struct parser *parser, const char *name)
{
    const struct expr_scope *scope = parser->scope;
    for (size_t i = scope->bindings.count; i--;)
        if (strcmp(scope->bindings.items[i].name, name) == 0)
            return scope->bindings.items[i].value;
    if (strcmp(name, "pi") == 0 || strcmp(name, "e") == 0)
        return real(expr_number(parser->graph, name[0] == 'p' ? M_PI : M_E));
    if (strcmp(name, "I") == 0)
        return (struct expr_value){EXPR_ZERO, expr_number(parser->graph, 1)};
    struct speller speller = {.word = name};
    speller_offer(&speller, "pi");
    for (size_t i = 0; i < scope->bindings.count; i++)
        speller_offer(&speller, scope->bindings.items[i].name);
    parser->at -= strlen(name);
    return reject(parser, "unknown name '%s'%s", name,
                  speller.best ? speller_hint(&speller) : " (define it under params)");
}

/* Copies the name that stands next, without taking it. */
static size_t peek_name(struct parser *parser, char name[LONGEST_NAME + 1])
{
    peek(parser);
    const size_t length = MIN(name_length(parser->at), LONGEST_NAME);
    memcpy(name, parser->at, length);
    name[length] = '\0';
    return length;
}

static struct expr_value parse_atom(struct parser *parser)
{
    char name[LONGEST_NAME + 1];
    if (peek_name(parser, name)) {
        parser->at += strlen(name);
        const bool called = parser->at[strspn(parser->at, " ")] == '(' && take(parser, "(");
        return called ? parse_call(parser, name) : look_up(parser, name);
    }
    if (take(parser, "(")) {
        const struct expr_value inside = parse_compare(parser);
        return take(parser, ")") ? inside : reject_token(parser, "')'");
    }
    char *end = NULL;
    const double number = strtod(parser->at, &end);
    if (end == parser->at)
        return reject_token(parser, "a number or a name");
    parser->at = end;
    return real(expr_number(parser->graph, number));
}

/* A small whole exponent, written as such, becomes multiplications: exact, and quick. */
static long take_whole_exponent(struct parser *parser)
{
    char *end = NULL;
    const long exponent = isdigit((unsigned char)peek(parser)) ? strtol(parser->at, &end, 10) : 0;
    if (exponent < 1 || exponent > HIGHEST_UNROLLED_POWER)
        return 0;
    const char next = end[strspn(end, " ")];
    if (next == '.' || next == '^' || isalpha((unsigned char)next) || strncmp(end, "**", 2) == 0)
        return 0;
    parser->at = end;
    return exponent;
}

static struct expr_value parse_power(struct parser *parser)
{
    const struct expr_value base = parse_atom(parser);
    if (!take(parser, "^") && !take(parser, "**"))
        return base;
    const long whole = take_whole_exponent(parser);
    return whole ? whole_power(parser->graph, base, whole)
                 : operate(parser, "^", OP_POWER, base, parse_signed(parser));
}

static struct expr_value parse_signed(struct parser *parser)
{
    if (parser->depth == DEEPEST)
        return reject(parser, "nested more than %d deep", DEEPEST);
    if (parser->graph->nodes.count > EXPR_MOST_NODES)
        return reject(parser, "too long: more than %d operations", EXPR_MOST_NODES);
    parser->depth++;
    struct expr_value value;
    if (take(parser, "-"))
        value = combine(parser->graph, expr_subtract, ZERO, parse_signed(parser));
    else
        value = take(parser, "+") ? parse_signed(parser) : parse_power(parser);
    parser->depth--;
    return value;
}

static struct expr_value parse_product(struct parser *parser)
{
    struct expr_value value = parse_signed(parser);
    for (;;) {
        if (take(parser, "*"))
            value = multiply(parser->graph, value, parse_signed(parser));
        else if (take(parser, "/"))
            value = divide(parser, value, parse_signed(parser));
        else
            return value;
    }
}

static struct expr_value parse_sum(struct parser *parser)
{
    struct expr_value value = parse_product(parser);
    for (;;) {
        if (take(parser, "+"))
            value = combine(parser->graph, expr_add, value, parse_product(parser));
        else if (take(parser, "-"))
            value = combine(parser->graph, expr_subtract, value, parse_product(parser));
        else
            return value;
    }
}

static struct expr_value parse_compare(struct parser *parser)
{
    static const struct {
        const char *symbol;
        enum expr_op op;
        bool swapped;
    } COMPARISONS[] = {{"<=", OP_AT_MOST, false}, {">=", OP_AT_MOST, true},
                       {"<", OP_LESS, false},     {">", OP_LESS, true},
                       {"==", OP_EQUAL, false},   {"!=", OP_UNEQUAL, false}};
    const struct expr_value left = parse_sum(parser);
    for (size_t i = 0; i < COUNT_OF(COMPARISONS); i++) {
        if (!take(parser, COMPARISONS[i].symbol))
            continue;
        const struct expr_value right = parse_sum(parser);
        const bool swapped = COMPARISONS[i].swapped;
        return operate(parser, COMPARISONS[i].symbol, COMPARISONS[i].op, swapped ? right : left,
                       swapped ? left : right);
    }
    return left;
}

static struct expr_value parse_body(struct parser *parser)
{
    char name[LONGEST_NAME + 1];
    for (size_t length; (length = peek_name(parser, name));) {
        const char *after = parser->at + length + strspn(parser->at + length, " ");
        if (after[0] != '=' || after[1] == '=')
            break;
        parser->at = after + 1;
        expr_bind(parser->scope, name, parse_compare(parser));
        if (!take(parser, ";"))
            return reject_token(parser, "';'");
    }
    const struct expr_value value = parse_compare(parser);
    return peek(parser) ? reject_token(parser, "an operator") : value;
}

bool expr_parse(struct expr_graph *graph, struct expr_scope *scope, const char *source,
                struct expr_value *value, struct error *error)
{
    struct parser parser = {graph, scope, source, source, .error = error};
    *value = parse_body(&parser);
    return !parser.failed;
}
