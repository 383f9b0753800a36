/*
 *     body       = { definition } compare
 *     definition = name [ "(" name { "," name } ")" ] "=" compare ";"
 *                | "for" name "<" sum "{" { definition } "}"
 *     compare    = sum [ ("<" | "<=" | ">" | ">=" | "==" | "!=") sum ]
 *     sum        = product { ("+" | "-") product }
 *     product    = signed { ("*" | "/") signed }
 *     signed     = ("+" | "-") signed | atom [ "^" signed ]
 *     atom       = number | name | name "(" compare { "," compare } ")" | "(" body ")"
 *
 * A graph has neither calls nor loops: a function's text is parsed again at each call, and a
 * loop's at each round. After the first error every rule returns zero and the input counts as
 * used up.
 */
#include "model/expr/parse.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "model/expr/complex.h"
#include "model/expr/library.h"

enum { DEEPEST = 200, LONGEST_NAME = 63, MOST_ARGUMENTS = 3, HIGHEST_UNROLLED_POWER = 16 };

/* Calls and loops can take long without adding a node, so the terms that are read have a limit. */
enum { MOST_TERMS = 8 * EXPR_MOST_NODES };

static const char SPACES[] = " \t\n";

struct parser {
    struct expr_graph *graph;
    struct expr_scope *scope;
    const char *source, *at;
    unsigned depth, terms;
    bool failed;
    struct error *error;
};

static const struct expr_value ZERO = {EXPR_ZERO, EXPR_ZERO};

static struct expr_value parse_body(struct parser *parser);
static struct expr_value parse_compare(struct parser *parser);
static struct expr_value parse_signed(struct parser *parser);
static void parse_definitions(struct parser *parser);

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
    parser->at += strspn(parser->at, SPACES);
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

static bool expect(struct parser *parser, const char *token)
{
    char quoted[8];
    if (take(parser, token))
        return true;
    snprintf(quoted, sizeof quoted, "'%s'", token);
    reject_token(parser, quoted);
    return false;
}

/* Passes over text up to one of the `ends` that is not within brackets. */
static void skip_until(struct parser *parser, const char *ends)
{
    for (long open = 0; *parser->at && (open > 0 || !strchr(ends, *parser->at)); parser->at++)
        open +=
            (*parser->at == '(' || *parser->at == '{') - (*parser->at == ')' || *parser->at == '}');
}

/* Counts a term and a level of nesting, unless there are too many. The caller lowers `depth`. */
static bool go_deeper(struct parser *parser)
{
    if (parser->depth >= DEEPEST)
        reject(parser, "nested more than %d deep", DEEPEST);
    if (parser->graph->nodes.count > EXPR_MOST_NODES || parser->terms > MOST_TERMS)
        reject(parser, "too long: more than %d operations", EXPR_MOST_NODES);
    if (parser->failed)
        return false;
    parser->terms++;
    parser->depth++;
    return true;
}

/* Values and what is done with them. */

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
    return complex_of(
        expr_apply(parser->graph, op, arguments[0].re, arguments[1].re, arguments[2].re));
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

static struct expr_value parse_library_call(struct parser *parser, const char *name)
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
        return complex_of(name[0] == 'r' ? arguments[0].re : arguments[0].im);
    if (arguments[0].im || arguments[1].im)
        return reject(parser, "'complex' takes two real numbers");
    return (struct expr_value){arguments[0].re, arguments[1].re};
}

static struct expr_value look_up(struct parser *parser, const char *name)
{
    const struct expr_scope *scope = parser->scope;
    const struct expr_binding *binding = expr_scope_find(scope, name, NULL);
    if (binding && binding->kind == BINDING_FUNCTION)
        return reject(parser, "'%s' is a function, and needs its arguments", name);
    if (binding)
        return binding->kind == BINDING_DRAW ? complex_of(expr_uniform(parser->graph))
                                             : binding->value;
    if (strcmp(name, "pi") == 0 || strcmp(name, "e") == 0)
        return complex_of(expr_number(parser->graph, name[0] == 'p' ? M_PI : M_E));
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

/* The next argument after its comma, or zero if it is not `wanted` and so is only passed over. */
static struct expr_value parse_alternative(struct parser *parser, bool wanted)
{
    if (!expect(parser, ","))
        return ZERO;
    if (wanted)
        return parse_compare(parser);
    skip_until(parser, ",)");
    return ZERO;
}

/* when(c, a, b) is if(c, a, b), but reads only one side if the condition is a number. */
static struct expr_value parse_when(struct parser *parser)
{
    const expr_ref condition = parse_compare(parser).re;
    double holds = 0;
    const bool known = expr_is_number(parser->graph, condition, &holds);
    const struct expr_value first = parse_alternative(parser, !known || holds != 0);
    const struct expr_value second = parse_alternative(parser, !known || holds == 0);
    expect(parser, ")");
    return complex_choose(parser->graph, condition, first, second);
}

static bool is_last_alternative(const struct parser *parser)
{
    struct parser ahead = *parser;
    take(&ahead, ",");
    skip_until(&ahead, ",)");
    return *ahead.at != ',';
}

/* pick(k, a, b, ...) is a table: entry k, counted from 0, or else the nearest end. */
static struct expr_value parse_pick(struct parser *parser)
{
    struct expr_graph *graph = parser->graph;
    const expr_ref index = parse_compare(parser).re;
    double wanted = 0;
    const bool known = expr_is_number(graph, index, &wanted);
    struct expr_value picked = ZERO;
    for (unsigned k = 0; !parser->failed && (k == 0 || peek(parser) == ','); k++) {
        const bool reached = k == 0 || wanted >= k,
                   passed = wanted >= k + 1 && !is_last_alternative(parser);
        const struct expr_value entry = parse_alternative(parser, !known || (reached && !passed));
        if (known || k == 0) {
            picked = reached ? entry : picked;
            continue;
        }
        const expr_ref short_of =
            expr_apply(graph, OP_LESS, index, expr_number(graph, k), EXPR_ZERO);
        picked = complex_choose(graph, short_of, picked, entry);
    }
    expect(parser, ")");
    return picked;
}

/* Calls a function that the expression has defined. It sees the names that came before it. */
static struct expr_value parse_own_call(struct parser *parser, struct expr_binding function,
                                        struct scope_view before)
{
    struct expr_scope scope = {.outer = before};
    struct parser inner = {parser->graph, &scope, function.definition, function.definition + 1,
                           .error = parser->error};
    char name[LONGEST_NAME + 1];
    do {
        inner.at += peek_name(&inner, name);
        expr_bind(&scope, name, parse_compare(parser));
    } while (take(&inner, ",") && expect(parser, ","));
    struct expr_value value = ZERO;
    if (expect(parser, ")") && !parser->failed) {
        inner.at = strchr(inner.at, '=') + 1;
        inner.depth = parser->depth;
        inner.terms = parser->terms;
        value = parse_body(&inner);
        parser->terms = inner.terms;
    }
    expr_scope_free(&scope);
    if (inner.failed) {
        parser->failed = true;
        parser->at += strlen(parser->at);
    }
    return value;
}

static struct expr_value parse_call(struct parser *parser, const char *name)
{
    struct scope_view before;
    const struct expr_binding *own = expr_scope_find(parser->scope, name, &before);
    if (own && own->kind == BINDING_FUNCTION)
        return parse_own_call(parser, *own, before);
    if (strcmp(name, "when") == 0)
        return parse_when(parser);
    return strcmp(name, "pick") == 0 ? parse_pick(parser) : parse_library_call(parser, name);
}

/* What is defined within brackets is known only there. */
static struct expr_value parse_brackets(struct parser *parser)
{
    const size_t known = parser->scope->bindings.count;
    parse_definitions(parser);
    const struct expr_value inside = parse_compare(parser);
    parser->scope->bindings.count = known;
    return expect(parser, ")") ? inside : ZERO;
}

static struct expr_value parse_atom(struct parser *parser)
{
    char name[LONGEST_NAME + 1];
    if (peek_name(parser, name)) {
        parser->at += strlen(name);
        const bool called = parser->at[strspn(parser->at, " ")] == '(' && take(parser, "(");
        return called ? parse_call(parser, name) : look_up(parser, name);
    }
    if (take(parser, "("))
        return parse_brackets(parser);
    char *end = NULL;
    const double number = strtod(parser->at, &end);
    if (end == parser->at)
        return reject_token(parser, "a number or a name");
    parser->at = end;
    return complex_of(expr_number(parser->graph, number));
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
    return whole ? complex_power(parser->graph, base, whole)
                 : operate(parser, "^", OP_POWER, base, parse_signed(parser));
}

static struct expr_value parse_signed(struct parser *parser)
{
    if (!go_deeper(parser))
        return ZERO;
    struct expr_value value;
    if (take(parser, "-"))
        value = complex_subtract(parser->graph, ZERO, parse_signed(parser));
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
            value = complex_multiply(parser->graph, value, parse_signed(parser));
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
            value = complex_add(parser->graph, value, parse_product(parser));
        else if (take(parser, "-"))
            value = complex_subtract(parser->graph, value, parse_product(parser));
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

/* The length of "(a, b)" at the start of the text, or 0 if it is no list of names. */
static size_t parameters_length(const char *start)
{
    const char *at = start;
    for (char opener = '('; *at == opener; opener = ',') {
        at += 1 + strspn(at + 1, SPACES);
        if (!name_length(at))
            return 0;
        at += name_length(at);
        at += strspn(at, SPACES);
    }
    return at > start && *at == ')' ? (size_t)(at - start) + 1 : 0;
}

static void parse_loop(struct parser *parser)
{
    char counter[LONGEST_NAME + 1];
    double rounds = 0;
    parser->at += peek_name(parser, counter);
    if (!expect(parser, "<"))
        return;
    if (!expr_is_number(parser->graph, parse_sum(parser).re, &rounds))
        reject(parser, "a loop's bound must not depend on the point");
    if (!expect(parser, "{"))
        return;
    const char *start = parser->at;
    skip_until(parser, "}");
    for (unsigned round = 0; round < rounds && go_deeper(parser); round++) {
        parser->at = start;
        expr_bind_real(parser->scope, counter, expr_number(parser->graph, round));
        parse_definitions(parser);
        parser->depth--;
    }
    expect(parser, "}");
}

/* Returns false, and takes nothing, if no definition stands next. */
static bool parse_definition(struct parser *parser)
{
    char name[LONGEST_NAME + 1];
    const size_t length = peek_name(parser, name);
    const char *after = parser->at + length + strspn(parser->at + length, " ");
    const char *equals = after + parameters_length(after);
    equals += strspn(equals, " ");
    if (strcmp(name, "for") == 0 && name_length(after)) {
        parser->at = after;
        parse_loop(parser);
        return true;
    }
    if (!length || equals[0] != '=' || equals[1] == '=')
        return false;
    parser->at = equals + 1;
    if (equals == after) {
        expr_bind(parser->scope, name, parse_compare(parser));
    } else {
        skip_until(parser, ";");
        const char *text =
            arena_format(&parser->scope->names, "%.*s", (int)(parser->at - after), after);
        expr_scope_add(parser->scope,
                       (struct expr_binding){name, BINDING_FUNCTION, .definition = text});
    }
    expect(parser, ";");
    return true;
}

static void parse_definitions(struct parser *parser)
{
    while (parse_definition(parser))
        if (parser->scope->bindings.count > EXPR_MOST_NODES)
            reject(parser, "too long: more than %d definitions", EXPR_MOST_NODES);
}

static struct expr_value parse_body(struct parser *parser)
{
    parse_definitions(parser);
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
