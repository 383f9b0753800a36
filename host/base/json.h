/* Values for jansson that its own constructors would refuse. */
#pragma once

#include <jansson.h>
#include <stdint.h>

/* null if it is not finite. */
json_t *json_figure(double value);
json_t *json_figures(const double *values, size_t count);
json_t *json_count(uint64_t count);

/* null for NULL. Bytes that are not UTF-8, as a file's name may have, become question marks. */
json_t *json_text(const char *text);
