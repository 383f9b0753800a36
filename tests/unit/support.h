/* What the unit tests share. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#undef fail

#include "work/render/recipe.h"

#define assert_near(got, want, tolerance) check_near(got, want, tolerance, __FILE__, __LINE__)
void check_near(double got, double want, double tolerance, const char *file, int line);

#define assert_succeeds(call, error) check_success(call, error, __FILE__, __LINE__)
void check_success(bool succeeded, const struct error *error, const char *file, int line);

/* `scene` is YAML, or the name of a built-in scene. */
void recipe_of(struct recipe *recipe, const char *scene, const char *size, const char *sampling);
