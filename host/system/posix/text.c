#include "system/text.h"

#include <iconv.h>
#include <locale.h>
#include <wctype.h>

#include "system/thread.h"

int64_t system_to_utf8(const char *encoding, const char *bytes, size_t length, char *utf8)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return -1;
    char *in = (char *)bytes, *out = utf8;
    size_t room = 3 * length;
    const bool whole = iconv(converter, &in, &length, &out, &room) != (size_t)-1;
    iconv_close(converter);
    return whole ? out - utf8 : -1;
}

static locale_t found_locale;

static void find_locale(void)
{
    static const char *const NAMES[] = {"C.UTF-8", "en_US.UTF-8", "UTF-8", NULL};
    for (const char *const *name = NAMES; *name && !found_locale; name++)
        found_locale = newlocale(LC_CTYPE_MASK, *name, (locale_t)0);
}

/* A locale whose characters are UTF-8, or 0 if the system has none. It is never freed. */
static locale_t utf8_locale(void)
{
    static struct once once = ONCE_INITIALIZER;
    once_run(&once, find_locale);
    return found_locale;
}

uint32_t system_lower_case(uint32_t character)
{
    const locale_t locale = utf8_locale();
    return (uint32_t)(locale ? towlower_l((wint_t)character, locale) : towlower((wint_t)character));
}

void *system_enter_utf8_locale(void)
{
    return uselocale(utf8_locale());
}

void system_leave_utf8_locale(void *usual)
{
    uselocale(usual);
}
