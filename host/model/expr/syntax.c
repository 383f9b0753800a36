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
 * After a mistake the input counts as used up, until the end of the argument, the loop or the
 * function in which it stands.
 */
#include "model/expr/syntax.h"

#include <ctype.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NAME = 63, HIGHEST_UNROLLED_POWER = 16, MOST_BYTES = 64 << 20 };

const char *const JOIN_SYMBOLS[] = {"<=", ">=", "<", ">", "==", "!=", "+", "-", "*", "/", "^"};

static const char SPACES[] = " \t\n";

struct parser {
    struct arena *arena;
    const char *at;
    unsigned depth;
    size_t bytes; /* taken from the arena */
    bool failed;
};

typedef struct term *rule(struct parser *parser);
static rule parse_body, parse_compare, parse_signed;
static void parse_definitions(struct parser *parser, struct term *sequence);

/* Characters */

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

static char peek(struct parser *parser)
{
    parser->at += strspn(parser->at, SPACES);
    return *parser->at;
}

static bool take(struct parser *parser, const char *token)
{
    if (peek(parser) != *token || strncmp(parser->at, token, strlen(token)) != 0)
        return false;
    parser->at += strlen(token);
    return true;
}

/* Passes over text up to one of the `ends` that is not within brackets. */
static void skip_until(struct parser *parser, const char *ends)
{
    for (long open = 0; *parser->at && (open > 0 || !strchr(ends, *parser->at)); parser->at++)
        open +=
            (*parser->at == '(' || *parser->at == '{') - (*parser->at == ')' || *parser->at == '}');
}

static const char *copy_text(struct parser *parser, const char *start, size_t length)
{
    parser->bytes += length;
    return memcpy(ARENA_NEW(parser->arena, char, length + 1), start, length);
}

static size_t peek_name(struct parser *parser)
{
    peek(parser);
    return MIN(name_length(parser->at), LONGEST_NAME);
}

static const char *take_name(struct parser *parser)
{
    const size_t length = peek_name(parser);
    parser->at += length;
    return copy_text(parser, parser->at - length, length);
}

/* Terms and mistakes */

static struct term *new_term(struct parser *parser, enum term_kind kind, const char *text)
{
    struct term *term = ARENA_NEW(parser->arena, struct term, 1);
    *term = (struct term){.kind = kind, .text = text, .at = parser->at};
    parser->bytes += sizeof *term;
    return term;
}

static struct term *add_part(struct term *whole, struct term *part)
{
    *(whole->last ? &whole->last->next : &whole->first) = part;
    return whole->last = part;
}

static struct term *wrap(struct parser *parser, enum term_kind kind, struct term *part)
{
    struct term *whole = new_term(parser, kind, NULL);
    add_part(whole, part);
    return whole;
}

static struct term *give_up(struct parser *parser, enum term_kind kind, const char *wanted)
{
    struct term *mistake = new_term(parser, kind, wanted);
    parser->failed = true;
    parser->at += strlen(parser->at);
    return mistake;
}

/* Takes the symbol, which is given in quotes, or else adds the mistake to `whole`. */
static bool expect(struct parser *parser, const char *quoted, struct term *whole)
{
    const bool found = peek(parser) == quoted[1];
    if (found)
        parser->at++;
    else
        add_part(whole, give_up(parser, TERM_MISTAKE, quoted));
    return found;
}

/* If what began at `start` has not ended well, at one of the `ends`, goes on from there. */
static void recover(struct parser *parser, const char *start, const char *ends)
{
    if (parser->bytes > MOST_BYTES || (!parser->failed && *parser->at && strchr(ends, *parser->at)))
        return;
    parser->failed = false;
    parser->at = start;
    skip_until(parser, ends);
}

/* Every way in which the rules call themselves leads through here. */
static struct term *parse_deeper(struct parser *parser, rule *parse)
{
    if (parser->depth >= DEEPEST_TERM || parser->bytes > MOST_BYTES)
        return give_up(parser, TERM_TOO_LONG, NULL);
    parser->depth++;
    struct term *term = parse(parser);
    parser->depth--;
    return term;
}

/* Values */

/* What may follow an argument depends on the function, so that is checked in building. */
static struct term *parse_call(struct parser *parser, const char *name)
{
    struct term *call = new_term(parser, TERM_CALL, name);
    do {
        const char *start = parser->at;
        struct term *argument = add_part(call, wrap(parser, TERM_ARGUMENT, parse_compare(parser)));
        peek(parser);
        argument->at = parser->at;
        recover(parser, start, ",)");
        argument->end = parser->at;
    } while (take(parser, ","));
    parser->failed |= !take(parser, ")");
    call->end = parser->at;
    return call;
}

static struct term *parse_brackets(struct parser *parser)
{
    struct term *brackets = new_term(parser, TERM_BRACKETS, NULL);
    parse_definitions(parser, brackets);
    add_part(brackets, parse_compare(parser));
    expect(parser, "')'", brackets);
    return brackets;
}

static struct term *parse_atom(struct parser *parser)
{
    if (peek_name(parser)) {
        const char *name = take_name(parser);
        const bool called = parser->at[strspn(parser->at, " ")] == '(' && take(parser, "(");
        return called ? parse_call(parser, name) : new_term(parser, TERM_NAME, name);
    }
    if (take(parser, "("))
        return parse_brackets(parser);
    char *end = NULL;
    const double number = strtod(parser->at, &end);
    if (end == parser->at)
        return give_up(parser, TERM_MISTAKE, "a number or a name");
    struct term *term = new_term(parser, TERM_NUMBER, NULL);
    term->number = number;
    parser->at = end;
    return term;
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

static void add_link(struct parser *parser, struct term *chain, enum join join, rule *parse)
{
    struct term *link = add_part(chain, parse(parser));
    link->join = join;
    link->end = parser->at;
}

static struct term *parse_power(struct parser *parser)
{
    struct term *base = parse_atom(parser);
    if (!take(parser, "^") && !take(parser, "**"))
        return base;
    const long whole = take_whole_exponent(parser);
    struct term *power = wrap(parser, whole ? TERM_WHOLE_POWER : TERM_CHAIN, base);
    power->number = (double)whole;
    if (!whole)
        add_link(parser, power, JOIN_POWER, parse_signed);
    return power;
}

static struct term *parse_sign_and_power(struct parser *parser)
{
    if (take(parser, "-"))
        return wrap(parser, TERM_NEGATED, parse_signed(parser));
    return take(parser, "+") ? parse_signed(parser) : parse_power(parser);
}

static struct term *parse_signed(struct parser *parser)
{
    struct term *operand = new_term(parser, TERM_OPERAND, NULL);
    add_part(operand, parse_deeper(parser, parse_sign_and_power));
    return operand;
}

static bool take_join(struct parser *parser, enum join first, enum join last, enum join *join)
{
    for (*join = first; *join <= last; ++*join)
        if (take(parser, JOIN_SYMBOLS[*join]))
            return true;
    return false;
}

/* Operands with any of the joins from `first` to `last` between them. */
static struct term *parse_chain(struct parser *parser, enum join first, enum join last, rule *parse)
{
    struct term *operand = parse(parser), *chain = NULL;
    for (enum join join; take_join(parser, first, last, &join);) {
        chain = chain ? chain : wrap(parser, TERM_CHAIN, operand);
        add_link(parser, chain, join, parse);
        if (join <= JOIN_UNEQUAL) /* a < b < c would not mean what it seems to */
            break;
    }
    return chain ? chain : operand;
}

static struct term *parse_product(struct parser *parser)
{
    return parse_chain(parser, JOIN_MULTIPLY, JOIN_DIVIDE, parse_signed);
}

static struct term *parse_sum(struct parser *parser)
{
    return parse_chain(parser, JOIN_ADD, JOIN_SUBTRACT, parse_product);
}

static struct term *parse_compare(struct parser *parser)
{
    return parse_chain(parser, JOIN_AT_MOST, JOIN_UNEQUAL, parse_sum);
}

/* Definitions */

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

static struct term *parse_loop_body(struct parser *parser)
{
    struct term *body = new_term(parser, TERM_SEQUENCE, NULL);
    parse_definitions(parser, body);
    return body;
}

static void parse_loop(struct parser *parser, struct term *sequence)
{
    struct term *loop = new_term(parser, TERM_LOOP, take_name(parser));
    if (!expect(parser, "'<'", sequence))
        return;
    struct term *bound = add_part(add_part(sequence, loop), parse_sum(parser));
    loop->end = bound->end = parser->at;
    if (!expect(parser, "'{'", sequence))
        return;
    const char *start = parser->at;
    add_part(loop, parse_deeper(parser, parse_loop_body));
    if (peek(parser) != '}')
        add_part(loop, give_up(parser, TERM_MISTAKE, "'}'"));
    recover(parser, start, "}");
    loop->at = parser->at;
    if (expect(parser, "'}'", sequence))
        loop->end = parser->at;
}

/* From its list of parameters on. Messages quote only the function's own text. */
static void parse_function(struct parser *parser, struct term *function, const char *start)
{
    skip_until(parser, ";");
    const char *source = copy_text(parser, start, (size_t)(parser->at - start));
    struct parser inner = {parser->arena, source + 1, parser->depth, parser->bytes};
    do
        add_part(function, new_term(&inner, TERM_NAME, take_name(&inner)));
    while (take(&inner, ","));
    inner.at = strchr(inner.at, '=') + 1;
    add_part(function, parse_deeper(&inner, parse_body))->text = source;
    parser->bytes = inner.bytes;
}

/* Returns false, and takes nothing, if no definition stands next. */
static bool parse_definition(struct parser *parser, struct term *sequence)
{
    const size_t length = peek_name(parser);
    const char *after = parser->at + length + strspn(parser->at + length, " ");
    const char *equals = after + parameters_length(after);
    equals += strspn(equals, " ");
    if (length == 3 && strncmp(parser->at, "for", length) == 0 && name_length(after)) {
        parser->at = after;
        parse_loop(parser, sequence);
        return true;
    }
    if (!length || equals[0] != '=' || equals[1] == '=')
        return false;
    const enum term_kind kind = equals == after ? TERM_DEFINITION : TERM_FUNCTION;
    struct term *definition = add_part(sequence, new_term(parser, kind, take_name(parser)));
    parser->at = equals + 1;
    if (kind == TERM_FUNCTION)
        parse_function(parser, definition, after);
    else
        add_part(definition, parse_compare(parser));
    definition->end = parser->at + (*parser->at == ';');
    return expect(parser, "';'", sequence);
}

static void parse_definitions(struct parser *parser, struct term *sequence)
{
    while (parser->bytes <= MOST_BYTES && parse_definition(parser, sequence))
        continue;
}

static struct term *parse_body(struct parser *parser)
{
    struct term *body = new_term(parser, TERM_SEQUENCE, parser->at);
    parse_definitions(parser, body);
    add_part(body, parse_compare(parser));
    if (peek(parser))
        add_part(body, give_up(parser, TERM_MISTAKE, "an operator"));
    return body;
}

const struct term *syntax_parse(const char *source, struct arena *arena)
{
    return parse_body(&(struct parser){arena, source});
}

struct remembered {
    const struct term *syntax;
    struct arena arena;
    struct remembered *next;
};

/* The lists only grow, and need no lock. Two threads may both add a text, which does no harm. */
const struct term *syntax_of_constant(const char *source)
{
    static struct remembered *_Atomic lists[61];
    struct remembered *_Atomic *list = &lists[(uintptr_t)source % COUNT_OF(lists)];
    for (const struct remembered *known = *list; known; known = known->next)
        if (known->syntax->text == source)
            return known->syntax;
    struct remembered *fresh = NEW(struct remembered, 1);
    fresh->syntax = syntax_parse(source, &fresh->arena);
    while (!atomic_compare_exchange_weak(list, &fresh->next, fresh))
        continue;
    return fresh->syntax;
}
