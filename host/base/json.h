/* Helpers for jansson, whose own constructors refuse NaN and text that is not UTF-8. */
#pragma once

#include <jansson.h>
#include <stdint.h>

#include "base/error.h"

/* A number that is not finite becomes null. */
json_t *json_figure(double value);
json_t *json_figures(const double *values, size_t count);
json_t *json_count(uint64_t count);

/* null for NULL. Bytes that are not UTF-8, as a file's name may have, become question marks. */
json_t *json_text(const char *text);

/* A member of an object. If it is missing or of another type, these give "" and NaN. */
const char *json_string_of(const json_t *object, const char *key);
double json_amount(const json_t *object, const char *key);

/* Fails only if the file cannot be read. `*value` is NULL then, and also if it is not JSON. */
bool json_read(const char *path, json_t **value, struct error *error);

/* Replaces the file whole or not at all. Releases the value. */
bool json_save(const char *path, json_t *value, struct error *error);
