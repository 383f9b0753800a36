/* The functions that are written in the expression language itself. */
#pragma once

#include <stddef.h>

struct expr_function {
    const char *name;
    unsigned arity;
    /*
     * In terms of the arguments a, b and c. NULL means that an operation of that name does the
     * real case, and that the complex case has no meaning.
     */
    const char *real, *complex;
};

extern const struct expr_function EXPR_FUNCTIONS[];
extern const size_t EXPR_FUNCTION_COUNT;
