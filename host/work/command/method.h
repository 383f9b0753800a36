/* `render --method operator` and `--method set`. */
#pragma once

#include "work/command/command.h"

enum method { METHOD_CHAOS, METHOD_OPERATOR, METHOD_SET };

/* The methods other than the chaos game. */
bool render_by_operator(const struct arguments *arguments, const struct request *request,
                        enum method method, json_t **report, struct error *error);
