#include "base/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/memory.h"

enum { LARGEST_JSON_FILE = 256 << 20 };

json_t *json_figure(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *json_figures(const double *values, size_t count)
{
    json_t *list = json_array();
    for (size_t k = 0; k < count; k++)
        json_array_append_new(list, json_figure(values[k]));
    return list;
}

json_t *json_count(uint64_t count)
{
    return json_integer((json_int_t)count);
}

json_t *json_text(const char *text)
{
    json_t *string = text ? json_string(text) : json_null();
    if (string || !text)
        return string;
    char *plain = allocated(strdup(text));
    for (char *at = plain; *at; at++)
        if ((unsigned char)*at > 127)
            *at = '?';
    string = json_string(plain);
    free(plain);
    return string;
}

const char *json_string_of(const json_t *object, const char *key)
{
    const char *word = json_string_value(json_object_get(object, key));
    return word ? word : "";
}

double json_amount(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

bool json_read(const char *path, json_t **value, struct error *error)
{
    struct text text = {0};
    const bool ok = file_read(path, LARGEST_JSON_FILE, &text, error);
    *value = ok ? json_loadb(text_string(&text), text.length, 0, NULL) : NULL;
    text_free(&text);
    return ok;
}

bool json_save(const char *path, json_t *value, struct error *error)
{
    char *text = allocated(json_dumps(value, JSON_INDENT(1)));
    const size_t length = strlen(text);
    text[length] = '\n';
    const bool ok = file_write(path, text, length + 1, error);
    free(text);
    json_decref(value);
    return ok;
}
