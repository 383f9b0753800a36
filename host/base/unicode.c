#include "base/unicode.h"

#include <ctype.h>
#include <stdint.h>

#include "base/text.h"
#include "system/text.h"

enum { REPLACEMENT_CHARACTER = 0xfffd };

/* Reads a character and moves past it. A byte that begins none is the replacement character. */
static uint32_t take_character(const char **text)
{
    const unsigned char *bytes = (const unsigned char *)(*text)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xc2 || bytes[0] > 0xf4)
        return REPLACEMENT_CHARACTER;
    const unsigned more = bytes[0] < 0xe0 ? 1 : bytes[0] < 0xf0 ? 2 : 3;
    uint32_t character = bytes[0] & (0x3fu >> more);
    for (unsigned k = 1; k <= more; k++) {
        if ((bytes[k] & 0xc0) != 0x80)
            return REPLACEMENT_CHARACTER;
        character = character << 6 | (bytes[k] & 0x3fu);
    }
    *text += more;
    return character;
}

static void add_character(struct text *text, uint32_t character)
{
    static const unsigned char FIRST_BITS[] = {0, 0xc0, 0xe0, 0xf0};
    const unsigned more = character < 0x80      ? 0
                          : character < 0x800   ? 1
                          : character < 0x10000 ? 2
                                                : 3;
    unsigned char bytes[4];
    for (unsigned k = more; k; k--, character >>= 6)
        bytes[k] = (unsigned char)(0x80 | (character & 0x3f));
    bytes[0] = (unsigned char)(FIRST_BITS[more] | character);
    text_append(text, bytes, more + 1);
}

char *unicode_lower(const char *text, struct arena *arena)
{
    struct text lower = {0};
    text_add(&lower, "");
    while (*text)
        add_character(&lower, system_lower_case(take_character(&text)));
    return arena_adopt(arena, lower.data);
}

static bool suits_file_name(uint32_t character)
{
    static const uint32_t UNFIT[][2] = {
        {0x80, 0xa0},     /* controls, and the no-break space */
        {0x2000, 0x200f}, /* spaces, and marks of no width */
        {0x2028, 0x202f}, /* line breaks, and changes of direction */
        {0x205f, 0x206f}, /* more of those */
        {0x3000, 0x3000}, /* the ideographic space */
        {0xfff0, 0xffff}, /* specials, such as the replacement character */
    };
    for (size_t k = 0; k < COUNT_OF(UNFIT); k++)
        if (character >= UNFIT[k][0] && character <= UNFIT[k][1])
            return false;
    return character >= 0x80 || character == '-' || isalnum((int)character);
}

char *unicode_file_name(const char *text, size_t most_bytes, struct arena *arena)
{
    struct text name = {0};
    size_t fitting = 0;
    text_add(&name, "");
    while (*text && name.length < most_bytes) {
        const uint32_t character = take_character(&text);
        add_character(&name, suits_file_name(character) ? character : '_');
        fitting = name.length <= most_bytes ? name.length : fitting;
    }
    name.data[fitting] = '\0';
    return arena_adopt(arena, name.data);
}
