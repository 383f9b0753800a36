#include "readers/flame/reader.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_LIST = 1000 };

static const char SPACES[] = " \t\n";

void flame_reject(struct flame_reader *reader, const struct element *element, const char *format,
                  ...)
{
    char cause[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (!reader->failed)
        error_set(reader->error, STATUS_INPUT, "%s:%u: %s", reader->document->origin, element->line,
                  cause);
    reader->failed = true;
}

void flame_note(struct text *list, const char *name)
{
    const size_t length = strlen(name);
    for (const char *at = text_string(list); length && (at = strstr(at, name)); at++)
        if ((at == list->data || at[-1] == ' ') && (at[length] == ',' || !at[length]))
            return;
    if (list->length >= LONGEST_LIST)
        return;
    text_add_item(list, name);
    if (list->length >= LONGEST_LIST)
        text_add(list, ", and perhaps more");
}

void flame_note_ignored(struct flame_reader *reader, const char *name)
{
    flame_note(&reader->ignored, name);
}

void flame_note_unknown(struct flame_reader *reader, const struct element *xform, const char *name)
{
    if (!reader->unknown.length)
        reader->unknown_line = xform->line;
    flame_note(&reader->unknown, name);
}

const char *flame_text(const struct element *element, const char *name)
{
    for (size_t k = 0; k < element->attribute_count; k++)
        if (strcasecmp(element->attributes[k].name, name) == 0)
            element->attributes[k].is_read = true;
    return xml_attribute(element, name);
}

bool flame_text_is(const struct element *element, const char *name, const char *value)
{
    const char *text = flame_text(element, name);
    return text && strcasecmp(text, value) == 0;
}

size_t flame_numbers(struct flame_reader *reader, const struct element *element, const char *name,
                     double *numbers, size_t most)
{
    const char *value = flame_text(element, name);
    size_t count = 0;
    for (const char *at = value; at && count < most && at[strspn(at, SPACES)]; count++) {
        char word[400];
        at += strspn(at, SPACES);
        const size_t length = strcspn(at, SPACES);
        snprintf(word, sizeof word, "%.*s", (int)MIN(length, sizeof word), at);
        double number = 0;
        if (length >= sizeof word || !parse_number(word, &number)) {
            flame_reject(reader, element, "%s=\"%.60s\" must be finite numbers%s", name, value,
                         strchr(value, ',') ? ", with a decimal point and not a comma" : "");
            break;
        }
        numbers[count] = number;
        at += length;
    }
    return count;
}

static size_t count_words(const char *text)
{
    size_t count = 0;
    for (; text && text[strspn(text, SPACES)]; count++) {
        text += strspn(text, SPACES);
        text += strcspn(text, SPACES);
    }
    return count;
}

size_t flame_tuple(struct flame_reader *reader, const struct element *element, const char *name,
                   double *numbers, size_t count)
{
    const size_t given = count_words(xml_attribute(element, name));
    if (given && given != count)
        flame_note_ignored(reader, arena_format(&reader->xml.arena,
                                                "%s (it should have %zu numbers and has %zu)", name,
                                                count, given));
    return flame_numbers(reader, element, name, numbers, count);
}

double flame_number(struct flame_reader *reader, const struct element *element, const char *name,
                    double fallback)
{
    flame_numbers(reader, element, name, &fallback, 1);
    return fallback;
}

double flame_setting(struct flame_reader *reader, const char *name, double fallback)
{
    return flame_number(reader, reader->flame, name, fallback);
}

double flame_setting_within(struct flame_reader *reader, const char *name, double fallback,
                            double least, double most)
{
    const double given = flame_setting(reader, name, fallback), taken = CLAMP(given, least, most);
    if (taken != given)
        flame_note_ignored(reader, arena_format(&reader->xml.arena, "%s %s %g", name,
                                                given < least ? "below" : "above", taken));
    return taken;
}
