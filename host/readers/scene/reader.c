#include "readers/scene/reader.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/quantity.h"

enum { LONGEST_NAME = 16384 };

void reject(struct reader *reader, const struct node *node, const char *format, ...)
{
    if (reader->failed)
        return;
    reader->failed = true;
    char cause[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    const char *origin = node ? node->origin : reader->scene->origin;
    if (node && node->line)
        error_set(reader->error, STATUS_INPUT, "%s:%u: %s", origin, node->line, cause);
    else
        error_set(reader->error, STATUS_INPUT, "%s: %s", origin, cause);
}

void reject_for(struct reader *reader, const struct node *node, const struct error *cause)
{
    reject(reader, node, "%s%s%s", node && node->key && node->line ? node->key : "",
           node && node->key && node->line ? ": " : "", cause->message);
}

static const char *name_of(const struct node *node)
{
    return node->key ? node->key : "this value";
}

static void reject_word(struct reader *reader, const struct node *node, const char *complaint,
                        const char *word, const char *const *known)
{
    struct speller speller = {.word = word};
    struct text list = {0};
    for (; *known; known++) {
        speller_offer(&speller, *known);
        text_add_item(&list, *known);
    }
    const char *hint = node->key == word && isdigit((unsigned char)word[0])
                           ? " (a decimal comma? write 0.5, not 0,5)"
                           : speller_hint(&speller);
    reject(reader, node, "%s '%.60s'%s; there are: %s", complaint, word, hint, text_string(&list));
    text_free(&list);
}

bool expect_keys(struct reader *reader, const struct node *node, const char *what,
                 const char *const *keys)
{
    for (size_t k = 0; reader->allowed && node && !reader->failed && keys[k]; k++)
        APPEND(reader->allowed->keys,
               (struct allowed_key){node, arena_format(&reader->allowed->arena, "%s", keys[k])});
    if (node && node->kind != NODE_MAPPING && (node->kind == NODE_LIST || *node->text))
        reject(reader, node, "%s must be a mapping, like {%s: ...}", what, keys[0]);
    for (const struct node *child = node ? node->first : NULL; child && !reader->failed;
         child = child->next) {
        const char *const *key = keys;
        while (*key && strcmp(*key, child->key) != 0)
            key++;
        if (!*key)
            reject_word(reader, child, arena_format(reader->arena, "%s has no key", what),
                        child->key, keys);
    }
    return !reader->failed;
}

bool expect_list(struct reader *reader, const struct node *node, const char *what, size_t count)
{
    if (!node || node->kind != NODE_LIST || !node->count)
        reject(reader, node, "%s must be a list that is not empty, like [a, b]", what);
    else if (count && node->count != count)
        reject(reader, node, "%s has %zu items and needs %zu%s", what, node->count, count,
               node->count > count && node->first->kind == NODE_SCALAR
                   ? " (a decimal comma? write 0.5, not 0,5)"
                   : "");
    return node && !reader->failed;
}

const struct node *require(struct reader *reader, const struct node *mapping, const char *key,
                           const char *what)
{
    const struct node *node = node_find(mapping, key);
    if (!node)
        reject(reader, mapping, "%s needs '%s'", what, key);
    return node;
}

const char *read_text(struct reader *reader, const struct node *node, const char *fallback)
{
    if (node && node->kind != NODE_SCALAR)
        reject(reader, node, "%s must be a single value, not a list or a mapping", name_of(node));
    else if (node && !*node->text)
        reject(reader, node, "%s is empty (in YAML # starts a comment, so a colour needs quotes)",
               name_of(node));
    /* Every member of a family gets a copy of its name. */
    else if (node && node_has_key(node, "name") && strlen(node->text) > LONGEST_NAME)
        reject(reader, node, "a map's name has at most %d bytes", LONGEST_NAME);
    if (!node || reader->failed)
        return fallback;
    /* YAML's | and > leave a line end after the value. */
    const bool ends_line = node->text[strlen(node->text) - 1] == '\n';
    return ends_line ? trim(arena_format(reader->arena, "%s", node->text)) : node->text;
}

static char *without_underscores(struct arena *arena, const char *text)
{
    char *copy = arena_format(arena, "%s", text), *end = copy;
    for (; *text; text++)
        if (*text != '_')
            *end++ = *text;
    *end = '\0';
    return copy;
}

static int base_of(const char *digits)
{
    if (digits[0] != '0')
        return 10;
    return digits[1] == 'x' ? 16 : digits[1] == 'o' ? 8 : digits[1] == 'b' ? 2 : 10;
}

const char *read_numeral(struct reader *reader, const struct node *node, const char *fallback)
{
    const char *text = read_text(reader, node, fallback);
    if (!text)
        return NULL;
    const char *start = text + (*text == '-' || *text == '+'), *sign = *text == '-' ? "-" : "";
    const int base = base_of(start);
    if (!isdigit((unsigned char)*start) || (base == 10 && !strchr(text, '_')))
        return text;
    char *digits = without_underscores(reader->arena, start), *end = NULL;
    double number = 0;
    if (base == 10)
        return parse_number(digits, &number) ? arena_format(reader->arena, "%s%s", sign, digits)
                                             : text;
    errno = 0;
    const unsigned long long whole = strtoull(digits + 2, &end, base);
    const bool valid = isxdigit((unsigned char)digits[2]) && !*end && !errno;
    return valid ? arena_format(reader->arena, "%s%llu", sign, whole) : text;
}

uint64_t read_seed(struct reader *reader, const struct node *node)
{
    uint64_t seed = 0;
    double number = 0;
    const char *text = read_numeral(reader, node, "0");
    if (parse_whole(text, &seed))
        return seed;
    /* Accept forms like 7.0, but not so large that a double may have lost digits. */
    if (parse_number(text, &number) && number >= 0 && number < 1e14 && number == floor(number))
        return (uint64_t)number;
    reject(reader, node, "the seed must be a whole number from 0 to 2^64 - 1");
    return 0;
}

double read_number(struct reader *reader, const struct node *node, double fallback)
{
    double number = fallback;
    if (!node || reader->failed || parse_number(node->text, &number))
        return number;
    struct formula formula;
    formula_begin(&formula, reader);
    const expr_ref value = formula_read_real(&formula, reader, node);
    number = formula.graph.nodes.items[value].number;
    formula_end(&formula);
    return reader->failed ? fallback : number;
}

double read_between(struct reader *reader, const struct node *node, double fallback, double least,
                    double most)
{
    const double number = read_number(reader, node, fallback);
    if (node && (number < least || number > most))
        reject(reader, node, "%s is %g; it must be from %.10g to %.10g", name_of(node), number,
               least, most);
    return reader->failed ? fallback : number;
}

uint32_t read_whole(struct reader *reader, const struct node *node, uint32_t fallback,
                    uint32_t least, uint32_t most)
{
    const double number = read_between(reader, node, fallback, least, most);
    if (node && number != floor(number))
        reject(reader, node, "%s is %g; it must be a whole number", name_of(node), number);
    return (uint32_t)number;
}

double read_chance(struct reader *reader, const struct node *node, double fallback)
{
    const double chance = read_number(reader, node, fallback);
    /* Rounding may leave an intended zero, such as 1 - 0.9 - 0.1, a little negative. */
    if (chance < -1e-14)
        reject(reader, node, "a probability cannot be negative, and this is %g", chance);
    return fmax(chance, 0);
}

unsigned read_choice(struct reader *reader, const struct node *node, unsigned fallback,
                     const char *const *choices)
{
    const char *word = read_text(reader, node, NULL);
    if (!word)
        return fallback;
    double number = 0;
    const struct decimal shortest =
        parse_number(word, &number) ? decimal_of(number) : (struct decimal){""};
    for (unsigned i = 0; choices[i]; i++)
        if (strcasecmp(choices[i], word) == 0 ||
            strcmp(choices[i], shortest.digits) == 0) /* 8.0 is 8 */
            return i;
    reject_word(reader, node, arena_format(reader->arena, "%s cannot be", name_of(node)), word,
                choices);
    return fallback;
}

bool read_flag(struct reader *reader, const struct node *node, bool fallback)
{
    return read_choice(reader, node, fallback,
                       WORDS("false", "true", "no", "yes", "off", "on", "0", "1", "n", "y")) %
           2;
}

void normalise(struct reader *reader, const struct node *node, const char *what, double *chances,
               size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += chances[i];
    /* The tolerance accepts three chances written as 0.33. */
    if (!(fabs(sum - 1) <= 0.0101))
        reject(reader, node, "%s must sum to 1, not %.6g", what, sum);
    for (size_t i = 0; i < count && !reader->failed; i++)
        chances[i] /= sum;
}

void formula_begin(struct formula *formula, const struct reader *reader)
{
    *formula = (struct formula){0};
    expr_graph_init(&formula->graph);
    for (size_t i = 0; i < reader->parameters.count; i++)
        expr_bind_real(&formula->scope, reader->parameters.items[i].name,
                       expr_number(&formula->graph, reader->parameters.items[i].value));
}

void formula_bind_point(struct formula *formula, const expr_ref point[AXES], unsigned dimension)
{
    static const char *const NAMES[AXES] = {"x", "y", "z"};
    for (unsigned axis = 0; axis < MIN(dimension, AXES); axis++)
        expr_bind_real(&formula->scope, NAMES[axis], point[axis]);
}

void formula_bind_inputs(struct formula *formula, unsigned dimension, expr_ref point[AXES])
{
    for (unsigned axis = 0; axis < AXES; axis++)
        point[axis] = axis < dimension ? expr_input(&formula->graph, INPUT_X + axis) : EXPR_ZERO;
    formula_bind_point(formula, point, dimension);
}

static bool is_infinite(const struct formula *formula, expr_ref ref)
{
    const struct expr_node *node = &formula->graph.nodes.items[ref];
    return node->op == OP_NUMBER && !isfinite(node->number);
}

struct expr_value formula_read(struct formula *formula, struct reader *reader,
                               const struct node *node)
{
    struct expr_value value = {EXPR_ZERO, EXPR_ZERO};
    struct error cause;
    const char *source = read_numeral(reader, node, NULL);
    double number = 0;
    if (!source)
        return value;
    const bool is_parsed = node->syntax && node->syntax->text == source;
    if (!is_parsed && parse_number(source, &number))
        return (struct expr_value){expr_number(&formula->graph, number), EXPR_ZERO};
    const struct term *syntax =
        is_parsed ? node->syntax : syntax_parse(source, &formula->scope.arena);
    if (!expr_build(&formula->graph, &formula->scope, syntax, &value, &cause))
        reject_for(reader, node, &cause);
    if (is_infinite(formula, value.re) || is_infinite(formula, value.im))
        reject(reader, node, "\"%.60s\" is not finite; is there a division by zero?", source);
    return value;
}

expr_ref formula_read_real(struct formula *formula, struct reader *reader, const struct node *node)
{
    const struct expr_value value = formula_read(formula, reader, node);
    if (value.im != EXPR_ZERO)
        reject(reader, node, "\"%.60s\" is complex; take its re() or im()", node->text);
    return value.re;
}

struct program formula_extract(struct formula *formula, struct reader *reader,
                               const expr_ref *results, unsigned count)
{
    const struct program program = program_extract(&formula->graph, results, count, reader->arena);
    formula_end(formula);
    return program;
}

void formula_end(struct formula *formula)
{
    expr_graph_free(&formula->graph);
    expr_scope_free(&formula->scope);
}
