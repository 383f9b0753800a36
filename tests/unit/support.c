#include "tests/unit/support.h"

#include <math.h>

#include "base/embedded.h"
#include "readers/scene/override.h"

void check_near(double got, double want, double tolerance, const char *file, int line)
{
    if (fabs(got - want) <= tolerance)
        return;
    print_error("%.17g is not within %g of %.17g\n", got, tolerance, want);
    _fail(file, line);
}

void check_success(bool succeeded, const struct error *error, const char *file, int line)
{
    if (succeeded)
        return;
    print_error("%s\n", error->message);
    _fail(file, line);
}

void recipe_of(struct recipe *recipe, const char *scene, const char *size, const char *sampling)
{
    const char *built_in = embedded_find(EMBEDDED_SCENES, scene);
    struct error error;
    *recipe = (struct recipe){0};
    assert_succeeds(recipe_parse(&recipe->document, "scene", built_in ? built_in : scene, &error),
                    &error);
    override_key(&recipe->document, "image", "size", size);
    override_key(&recipe->document, "render", "sampling", sampling);
    assert_succeeds(recipe_finish(recipe, &error), &error);
}
