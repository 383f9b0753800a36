#include "import/pasted.h"

#include <string.h>
#include <strings.h>

#include "base/memory.h"

struct replacement {
    const char *typed, *plain;
};

static const struct replacement ESCAPES[] = {
    {"&lt;", "<"},     {"&#60;", "<"},    {"&gt;", ">"},     {"&#62;", ">"},    {"&quot;", "\""},
    {"&#34;", "\""},   {"&#034;", "\""},  {"&#x22;", "\""},  {"&ldquo;", "\""}, {"&rdquo;", "\""},
    {"&#8220;", "\""}, {"&#8221;", "\""}, {"&#8243;", "\""}, {"&#39;", "'"},    {"&#039;", "'"},
    {"&#x27;", "'"},   {"&nbsp;", " "},   {"&#160;", " "},   {"&amp;", "&"},    {NULL}};

static const struct replacement TYPOGRAPHY[] = {
    {"\u201c", "\""}, {"\u201d", "\""}, {"\u201e", "\""}, {"\u2033", "\""},
    {"\u2018", "'"},  {"\u2019", "'"},  {"\u2013", "-"},  {NULL}};

/* A line break of the page becomes a space. Its other tags may stand in the middle of a word. */
static const char *pass_over_tag(const char *at, struct text *out)
{
    if (strncasecmp(at, "<br", 3) == 0 || strncasecmp(at, "</p>", 4) == 0 ||
        strncasecmp(at, "</div", 5) == 0)
        text_add(out, " ");
    for (; *at && *at != '>'; at++)
        text_add(out, *at == '\n' ? "\n" : "");
    return at + (*at == '>');
}

static void replace(struct text *text, const struct replacement *replacements, bool drops_tags)
{
    struct text out = {0};
    for (const char *at = text_string(text); *at;) {
        const struct replacement *found = replacements;
        while (found->typed &&
               (*at != *found->typed || strncmp(at, found->typed, strlen(found->typed)) != 0))
            found++;
        if (found->typed) {
            text_add(&out, found->plain);
            at += strlen(found->typed);
        } else if (drops_tags && *at == '<') {
            at = pass_over_tag(at, &out);
        } else {
            text_append(&out, at++, 1);
        }
    }
    text_free(text);
    *text = out;
}

/* Whether the first value of an xform begins with a typographer's quote. */
static bool has_curly_quotes(const char *text)
{
    const char *xform = strcasestr(text, "<xform"), *equals = xform ? strchr(xform, '=') : NULL;
    return equals && (unsigned char)equals[1 + strspn(equals + 1, " ")] >= 0x80;
}

void pasted_flame_mend(struct text *text)
{
    const char *all = text_string(text);
    if (!strcasestr(all, "<xform") && (strstr(all, "&lt;") || strstr(all, "&#60;")) &&
        strcasestr(all, "xform"))
        replace(text, ESCAPES, true);
    if (has_curly_quotes(text_string(text)))
        replace(text, TYPOGRAPHY, false);
}
