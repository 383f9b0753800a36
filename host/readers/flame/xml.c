#include "readers/flame/xml.h"

#include <ctype.h>
#include <expat.h>
#include <stdlib.h>
#include <string.h>

/* Expat 2.9 deprecates the first for the second. */
#if XML_MAJOR_VERSION * 100 + XML_MINOR_VERSION >= 209
#define XML_GetCurrentLineNumber XML_GetCurrentLineNumber64
#endif

enum { DEEPEST_KEPT = 3, MOST_ATTRIBUTES = 4096 };

static const char SPACES[] = " \t\n";
static const char NAME_ENDS[] = " \t\n=/<>\"'";

/*
 * Mending. Real files have values without quotes, bare ampersands, attributes that are given
 * twice or have names like "log#1#", and closing tags that close nothing. Lines are kept where they
 * are.
 */
struct mender {
    struct text out;
    LIST(const char *) open; /* the names of the open elements, in the source */
};

static void copy_escaped(struct text *out, const char *start, size_t length)
{
    static const char *const KNOWN[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&apos;", "&#"};
    for (const char *at = start; at < start + length; at++) {
        bool known = *at != '&';
        for (size_t k = 0; !known && k < COUNT_OF(KNOWN); k++)
            known = strncmp(at, KNOWN[k], strlen(KNOWN[k])) == 0;
        if (!known || *at == '<' || *at == '"')
            text_printf(out, "&#%d;", *at);
        else
            text_append(out, (unsigned char)*at < ' ' && *at != '\n' ? " " : at, 1);
    }
}

static const char *copy_spaces(struct text *out, const char *at)
{
    text_append(out, at, strspn(at, SPACES));
    return at + strspn(at, SPACES);
}

static const char *mend_value(struct text *out, const char *at)
{
    const bool quoted = *at == '"' || *at == '\'';
    const char *end = quoted ? strchrnul(at + 1, *at) : at + strcspn(at, " \t\n>");
    if (!quoted && end > at && end[-1] == '/' && *end == '>')
        end--;
    text_add(out, "\"");
    copy_escaped(out, at + quoted, (size_t)(end - at) - quoted);
    text_add(out, "\"");
    return end + (quoted && *end);
}

/* A name runs up to the = on its line, so it may have spaces and slashes. */
static size_t attribute_name_length(const char *at)
{
    size_t length = strcspn(at, "\n=<>\"'");
    if (at[length] != '=' || *at == '/')
        return strcspn(at, NAME_ENDS);
    while (length && strchr(SPACES, at[length - 1]))
        length--;
    return length;
}

/* An attribute becomes two, like n3="weight" v3="0.5", so that any name is legal, even twice. */
static const char *mend_attributes(struct text *out, const char *at)
{
    for (size_t number = 0, length; at = copy_spaces(out, at), (length = attribute_name_length(at));
         number++) {
        text_printf(out, " n%zu=\"", number);
        copy_escaped(out, at, length);
        text_printf(out, "\" v%zu", number);
        at = copy_spaces(out, at + length);
        if (*at != '=')
            break;
        text_add(out, "=");
        at = mend_value(out, copy_spaces(out, at + 1));
    }
    return at;
}

static const char *mend_closing_tag(struct mender *mender, const char *name)
{
    const size_t length = strcspn(name, NAME_ENDS);
    size_t depth = mender->open.count;
    while (depth && (strcspn(mender->open.items[depth - 1], NAME_ENDS) != length ||
                     strncasecmp(mender->open.items[depth - 1], name, length) != 0))
        depth--;
    while (depth && mender->open.count >= depth) {
        const char *open = mender->open.items[--mender->open.count];
        text_printf(&mender->out, "</%.*s>", (int)strcspn(open, NAME_ENDS), open);
    }
    const char *end = copy_spaces(&mender->out, name + length);
    return end + (*end == '>');
}

static const char *skip_keeping_lines(struct text *out, const char *at, const char *closer)
{
    const char *found = strstr(at, closer),
               *end = found ? found + strlen(closer) : strchr(at, '\0');
    for (; at < end; at++)
        text_add(out, *at == '\n' ? "\n" : "");
    return end;
}

static const char *mend_tag(struct mender *mender, const char *at)
{
    /* Expat 2.9 deprecates the first for the second. */
#if XML_MAJOR_VERSION * 100 + XML_MINOR_VERSION >= 209
#define XML_GetCurrentLineNumber XML_GetCurrentLineNumber64
#endif

    enum { DEEPEST = 4096 };
    if (at[1] == '/')
        return mend_closing_tag(mender, at + 2);
    if (!isalpha((unsigned char)at[1]) || mender->open.count == DEEPEST)
        return skip_keeping_lines(&mender->out, at, strncmp(at, "<!--", 4) == 0 ? "-->" : ">");
    const char *name = at + 1;
    text_append(&mender->out, at, 1 + strcspn(name, NAME_ENDS));
    at = mend_attributes(&mender->out, name + strcspn(name, NAME_ENDS));
    if (*at != '/')
        APPEND(mender->open, name);
    const size_t length = *at == '/' ? 1 + (at[1] == '>') : *at == '>';
    text_append(&mender->out, at, length);
    return at + length;
}

static struct text mend(const char *source)
{
    struct mender mender = {0};
    for (const char *at = source; *at;) {
        const size_t plain = strcspn(at, "<");
        copy_escaped(&mender.out, at, plain);
        at = at[plain] ? mend_tag(&mender, at + plain) : at + plain;
    }
    free(mender.open.items);
    return mender.out;
}

struct builder {
    struct xml *xml;
    XML_Parser parser;
    unsigned first_line, depth;
    size_t open[DEEPEST_KEPT + 1]; /* the element at each depth */
    struct text text;
};

static void on_start(void *context, const char *name, const char **pairs)
{
    struct builder *builder = context;
    struct arena *arena = &builder->xml->arena;
    if (++builder->depth > DEEPEST_KEPT)
        return;
    struct element element = {
        arena_format(arena, "%s", name), "", .parent = builder->open[builder->depth - 1],
        .line = builder->first_line + (unsigned)XML_GetCurrentLineNumber(builder->parser) - 1};
    size_t strings = 0;
    while (pairs[strings])
        strings++;
    element.attribute_count = strings / 4;
    element.attributes = ARENA_NEW(arena, struct attribute, element.attribute_count);
    for (size_t k = 0; k < element.attribute_count; k++)
        element.attributes[k] = (struct attribute){arena_format(arena, "%s", pairs[4 * k + 1]),
                                                   arena_format(arena, "%s", pairs[4 * k + 3])};
    builder->open[builder->depth] = builder->xml->elements.count;
    APPEND(builder->xml->elements, element);
    builder->text.length = 0;
}

static void on_text(void *context, const char *text, int length)
{
    text_append(&((struct builder *)context)->text, text, (size_t)length);
}

static void on_end(void *context, const char *name)
{
    struct builder *builder = context;
    (void)name;
    if (builder->depth <= DEEPEST_KEPT && builder->text.length)
        builder->xml->elements.items[builder->open[builder->depth]].text =
            arena_format(&builder->xml->arena, "%s", builder->text.data);
    builder->text.length = 0;
    builder->depth--;
}

bool xml_parse(struct xml *xml, const char *source, size_t length, const char *origin,
               unsigned line, struct error *error)
{
    char *own = allocated(strndup(source, length));
    struct text mended = mend(own);
    struct builder builder = {xml, allocated(XML_ParserCreate("UTF-8")), line};
    XML_SetUserData(builder.parser, &builder);
    XML_SetElementHandler(builder.parser, on_start, on_end);
    XML_SetCharacterDataHandler(builder.parser, on_text);
    bool ok = XML_Parse(builder.parser, text_string(&mended), (int)mended.length, XML_TRUE) ==
              XML_STATUS_OK;
    if (!ok)
        error_set(error, STATUS_INPUT, "%s:%u: the XML is broken or cut short here: %s", origin,
                  line + (unsigned)XML_GetCurrentLineNumber(builder.parser) - 1,
                  XML_ErrorString(XML_GetErrorCode(builder.parser)));
    for (size_t k = 0; ok && k < xml->elements.count; k++)
        if (xml->elements.items[k].attribute_count > MOST_ATTRIBUTES)
            ok = fail(error, STATUS_INPUT, "%s:%u: an element may have at most %d attributes",
                      origin, xml->elements.items[k].line, MOST_ATTRIBUTES);
    XML_ParserFree(builder.parser);
    text_free(&builder.text);
    text_free(&mended);
    free(own);
    return ok;
}

void xml_free(struct xml *xml)
{
    free(xml->elements.items);
    arena_free(&xml->arena);
}

const char *xml_attribute(const struct element *element, const char *name)
{
    for (size_t k = element->attribute_count; k--;)
        if (strcasecmp(element->attributes[k].name, name) == 0)
            return element->attributes[k].value;
    return NULL;
}

void xml_set_attribute(struct xml *xml, struct element *element, const char *name,
                       const char *value)
{
    for (size_t k = element->attribute_count; k--;) {
        if (strcasecmp(element->attributes[k].name, name) == 0) {
            element->attributes[k].value = value;
            return;
        }
    }
    struct attribute *more = ARENA_NEW(&xml->arena, struct attribute, element->attribute_count + 1);
    memcpy(more, element->attributes, element->attribute_count * sizeof *more);
    more[element->attribute_count++] = (struct attribute){name, value};
    element->attributes = more;
}
