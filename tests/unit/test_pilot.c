/* The pilot's box, which keeps only the extremes, against sorting every coordinate. */
#include <math.h>
#include <stdlib.h>

#include "base/sort.h"
#include "model/theory/pilot.h"
#include "tests/unit/support.h"

static void check_box(size_t count, double left_out, struct random *random)
{
    const struct scene scene = {.dimension = 1};
    struct pilot_point *points = NEW(struct pilot_point, count);
    double *sorted = NEW(double, count);
    size_t finite = 0;
    for (size_t i = 0; i < count; i++) {
        /* Few enough values for ties, and now and then one that is not finite. */
        const double value = (double)(random_bits(random) % 2000) - 1000;
        const bool bad = i % 17 == 16;
        points[i].point.at[0] = bad ? value * INFINITY : value;
        if (!bad)
            sorted[finite++] = value;
    }
    sort_numbers(sorted, finite);
    const size_t skipped = (size_t)(left_out * (double)(finite - 1));
    const struct box box =
        pilot_box(&(struct pilot){.points = points, .count = count}, &scene, left_out, false);
    assert_true(box.low[0] == sorted[skipped]);
    assert_true(box.high[0] == sorted[finite - 1 - skipped]);
    free(sorted);
    free(points);
}

static void test_box_is_that_of_the_sorted_points(void **state)
{
    struct random random = {.key = 1};
    (void)state;
    for (size_t count = 1; count < 10000; count += 1 + count / 2) {
        check_box(count, 0, &random);
        check_box(count, 0.005, &random);
        check_box(count, 0.3, &random);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_box_is_that_of_the_sorted_points)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
