#include "readers/files/pasted.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

struct replacement {
    const char *typed, *plain;
};

static const struct replacement NAMED_ESCAPES[] = {{"&lt;", "<"},
                                                   {"&gt;", ">"},
                                                   {"&quot;", "\""},
                                                   {"&apos;", "'"},
                                                   {"&ldquo;", "\""},
                                                   {"&rdquo;", "\""},
                                                   {"&ndash;", "-"},
                                                   {"&minus;", "-"},
                                                   {"&nbsp;", " "},
                                                   {"&amp;", "&"},
                                                   {NULL}};

static const struct replacement CURLY_QUOTES[] = {{"\u201c", "\""},
                                                  {"\u201d", "\""},
                                                  {"\u201e", "\""},
                                                  {"\u2033", "\""},
                                                  {"\u2018", "'"},
                                                  {"\u2019", "'"},
                                                  {NULL}};

/* Soft hyphens, and the line breaks that a forum adds to text which it does not escape. */
static const struct replacement LITTER[] = {{"\u00ad", ""},  {"<br>", " "}, {"<br/>", " "},
                                            {"<br />", " "}, {"<wbr>", ""}, {NULL}};

enum { EN_DASH = 0x2013, MINUS_SIGN = 0x2212, NO_BREAK_SPACE = 0xa0 };

/* The ASCII character that an escape like &#60; or &#x3C; stands for, or 0. */
static char numbered_escape(const char *at, const char **end)
{
    if (at[0] != '&' || at[1] != '#')
        return 0;
    const bool is_hex = tolower((unsigned char)at[2]) == 'x';
    char *after = NULL;
    const long code = strtol(at + 2 + is_hex, &after, is_hex ? 16 : 10);
    if (*after != ';')
        return 0;
    *end = after + 1;
    if (code == 0x201c || code == 0x201d || code == 0x2033)
        return '"';
    if (code == EN_DASH || code == MINUS_SIGN)
        return '-';
    if (code == NO_BREAK_SPACE || (code > 0 && code < ' '))
        return ' ';
    return (char)(code > 0 && code < 0x7f ? code : 0);
}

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

/* With `is_page`, the text is HTML: its tags are dropped, and its numbered escapes undone. */
static void replace(struct text *text, const struct replacement *replacements, bool is_page)
{
    struct text out = {0};
    for (const char *at = text_string(text), *end = at; *at;) {
        const struct replacement *found = replacements;
        while (found->typed &&
               (*at != *found->typed || strncasecmp(at, found->typed, strlen(found->typed)) != 0))
            found++;
        const char escaped = numbered_escape(at, &end);
        if (found->typed) {
            text_add(&out, found->plain);
            at += strlen(found->typed);
        } else if (is_page && escaped) {
            text_append(&out, &escaped, 1);
            at = end;
        } else if (is_page && *at == '<') {
            at = pass_over_tag(at, &out);
        } else {
            text_append(&out, at++, 1);
        }
    }
    text_free(text);
    *text = out;
}

/* A word processor makes a dash of the minus in "0 -0.5". A dash in a name is left alone. */
static void mend_minus_signs(struct text *text)
{
    static const char DASH[] = "\u2013";
    for (char *at = text->data; (at = strstr(at, DASH)); at += strlen(DASH))
        if (isdigit((unsigned char)at[strlen(DASH)]) && at > text->data && strchr(" \n\"", at[-1]))
            memcpy(at, (char[]){' ', ' ', '-'}, strlen(DASH));
}

static bool is_in_reply(const char *text, const char *tag)
{
    const char *at = strcasestr(text, tag);
    while (at && at > text && at[-1] != '\n')
        at--;
    return at && *at == '>';
}

/* Blanks the > with which a reply begins each line that it quotes. */
static void remove_reply_marks(struct text *text)
{
    for (char *at = text->data; *at; at += *at == '\n') {
        memset(at, ' ', strspn(at, "> "));
        at += strcspn(at, "\n");
    }
}

/* Whether the first value of an xform begins with a typographer's quote. */
static bool has_curly_quotes(const char *text)
{
    const char *xform = strcasestr(text, "<xform"), *equals = xform ? strchr(xform, '=') : NULL;
    return equals && (unsigned char)equals[1 + strspn(equals + 1, " ")] >= 0x80;
}

static bool has_escaped_flame(const char *text)
{
    return !strcasestr(text, "<xform") && strcasestr(text, "xform") &&
           (strstr(text, "&lt;") || strstr(text, "&#60;") || strstr(text, "&#060;") ||
            strcasestr(text, "&#x3c;"));
}

void pasted_flame_mend(struct text *text)
{
    if (has_escaped_flame(text_string(text)))
        replace(text, NAMED_ESCAPES, true);
    if (!strcasestr(text_string(text), "<xform"))
        return;
    if (has_curly_quotes(text->data))
        replace(text, CURLY_QUOTES, false);
    mend_minus_signs(text);
    replace(text, LITTER, false);
    if (is_in_reply(text_string(text), "<xform") && is_in_reply(text_string(text), "<flame"))
        remove_reply_marks(text);
}
