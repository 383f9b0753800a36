/* A conveyor keeps its order and its bound, and stops at the first failure. */
#include "tests/unit/support.h"

#include <stdatomic.h>

#include "base/conveyor.h"

enum { ITEMS = 2000, CAPACITY = 3 };

struct tally {
    int failing; /* the number of the item that fails */
    atomic_int handled, released;
    bool in_order;
};

struct item {
    struct tally *tally;
    int number;
};

static bool handle(void *context, void *taken, struct error *error)
{
    struct tally *tally = context;
    const struct item *item = taken;
    tally->in_order = tally->in_order && item->number == tally->handled;
    tally->handled++;
    error_set(error, STATUS_FAILURE, "item %d", item->number);
    return item->number != tally->failing;
}

static void release(void *taken)
{
    ((struct item *)taken)->tally->released++;
}

static bool carry_all(struct tally *tally, struct error *error)
{
    static struct item items[ITEMS];
    struct conveyor conveyor;
    conveyor_start(&conveyor, (struct conveyor_worker){tally, handle, release}, CAPACITY);
    for (int k = 0; k < ITEMS; k++) {
        items[k] = (struct item){tally, k};
        const bool taken = conveyor_put(&conveyor, &items[k], 1, error);
        assert_true(k + 1 - tally->released <= CAPACITY);
        assert_true(taken ? k < tally->failing + CAPACITY : k >= tally->failing);
    }
    const bool finished = conveyor_finish(&conveyor, error);
    conveyor_abandon(&conveyor);
    assert_true(tally->in_order);
    assert_int_equal(tally->released, ITEMS);
    return finished;
}

static void items_are_handled_in_order(void **state)
{
    struct tally tally = {.failing = ITEMS, .in_order = true};
    struct error error;
    (void)state;
    assert_true(carry_all(&tally, &error));
    assert_int_equal(tally.handled, ITEMS);
}

static void a_failure_is_reported_and_ends_the_work(void **state)
{
    struct tally tally = {.failing = 700, .in_order = true};
    struct error error;
    (void)state;
    assert_false(carry_all(&tally, &error));
    assert_int_equal(tally.handled, 701);
    assert_string_equal(error.message, "item 700");
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(items_are_handled_in_order),
                                       cmocka_unit_test(a_failure_is_reported_and_ends_the_work)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
