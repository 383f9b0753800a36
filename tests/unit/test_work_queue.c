/* A work queue keeps its order and its bound, and stops at the first failure. */
#include "tests/unit/support.h"

#include <stdatomic.h>

#include "base/work_queue.h"

enum { ITEMS = 2000, CAPACITY = 3 };

struct ledger {
    int failing; /* the number of the item that fails */
    atomic_int handled, released;
    bool in_order;
};

struct item {
    struct ledger *ledger;
    int number;
};

static bool handle(void *context, void *taken, struct error *error)
{
    struct ledger *ledger = context;
    const struct item *item = taken;
    ledger->in_order = ledger->in_order && item->number == ledger->handled;
    ledger->handled++;
    error_set(error, STATUS_FAILURE, "item %d", item->number);
    return item->number != ledger->failing;
}

static void release(void *taken)
{
    ((struct item *)taken)->ledger->released++;
}

static bool carry_all(struct ledger *ledger, struct error *error)
{
    static struct item items[ITEMS];
    struct work_queue work_queue;
    work_queue_start(&work_queue, (struct work_queue_worker){ledger, handle, release}, CAPACITY);
    for (int k = 0; k < ITEMS; k++) {
        items[k] = (struct item){ledger, k};
        const bool taken = work_queue_put(&work_queue, &items[k], 1, error);
        assert_true(k + 1 - ledger->released <= CAPACITY);
        assert_true(taken ? k < ledger->failing + CAPACITY : k >= ledger->failing);
    }
    const bool finished = work_queue_finish(&work_queue, error);
    work_queue_abandon(&work_queue);
    assert_true(ledger->in_order);
    assert_int_equal(ledger->released, ITEMS);
    return finished;
}

static void items_are_handled_in_order(void **state)
{
    struct ledger ledger = {.failing = ITEMS, .in_order = true};
    struct error error;
    (void)state;
    assert_true(carry_all(&ledger, &error));
    assert_int_equal(ledger.handled, ITEMS);
}

static void a_failure_is_reported_and_ends_the_work(void **state)
{
    struct ledger ledger = {.failing = 700, .in_order = true};
    struct error error;
    (void)state;
    assert_false(carry_all(&ledger, &error));
    assert_int_equal(ledger.handled, 701);
    assert_string_equal(error.message, "item 700");
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(items_are_handled_in_order),
                                       cmocka_unit_test(a_failure_is_reported_and_ends_the_work)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
