#include "model/expr/scope.h"

#include <stdlib.h>
#include <string.h>

void expr_scope_add(struct expr_scope *scope, struct expr_binding binding)
{
    APPEND(scope->bindings, binding);
}

void expr_bind(struct expr_scope *scope, const char *name, struct expr_value value)
{
    expr_scope_add(scope, (struct expr_binding){name, BINDING_VALUE, value});
}

void expr_bind_real(struct expr_scope *scope, const char *name, expr_ref value)
{
    expr_bind(scope, name, (struct expr_value){value, EXPR_ZERO});
}

const struct expr_binding *expr_scope_find(const struct expr_scope *scope, const char *name,
                                           struct scope_view *before)
{
    for (struct scope_view view = {scope, scope->bindings.count}; view.scope;
         view = view.scope->outer) {
        while (view.count--) {
            const struct expr_binding *binding = &view.scope->bindings.items[view.count];
            if (binding->name[0] != name[0] || strcmp(binding->name, name) != 0)
                continue;
            if (before)
                *before = view;
            return binding;
        }
    }
    return NULL;
}

void expr_scope_free(struct expr_scope *scope)
{
    free(scope->bindings.items);
    arena_free(&scope->arena);
    *scope = (struct expr_scope){0};
}
