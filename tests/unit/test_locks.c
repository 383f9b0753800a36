/* Locks and leases keep out other threads. tests/test_disks.py tries them between processes. */
#include <errno.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

#include "support.h"

#include "base/file.h"
#include "base/lease.h"
#include "base/parallel.h"

enum { THREADS = 8, TURNS = 400 };

struct contest {
    atomic_int inside, clashes, entries;
};

static void enter(struct contest *contest)
{
    if (++contest->inside != 1)
        contest->clashes++;
    usleep(50);
    contest->entries++;
    contest->inside--;
}

static void enter_by_lock(void *contest, size_t turn, unsigned thread)
{
    struct lock lock = {0};
    struct error error;
    (void)turn;
    (void)thread;
    if (lock_take(&lock, "prize", true, &error) == LOCK_TAKEN)
        enter(contest);
    lock_release(&lock);
}

static void enter_by_lease(void *contest, size_t turn, unsigned thread)
{
    struct lease *lease = NULL;
    (void)turn;
    (void)thread;
    while (lease_take(&lease, "prize.lease") == EAGAIN)
        usleep(200);
    if (lease) {
        enter(contest);
        lease_release(lease);
    }
}

static void one_thread_at_a_time(void **state)
{
    parallel_task *const ways[] = {enter_by_lock, enter_by_lease};
    (void)state;
    for (size_t k = 0; k < COUNT_OF(ways); k++) {
        struct contest contest = {0};
        parallel_for(TURNS, THREADS, ways[k], &contest);
        assert_int_equal(contest.entries, TURNS);
        assert_int_equal(contest.clashes, 0);
    }
}

static void a_refused_attempt_does_not_free_the_lock(void **state)
{
    struct lock first = {0}, second = {0};
    struct error error;
    (void)state;
    assert_int_equal(lock_take(&first, "prize", false, &error), LOCK_TAKEN);
    assert_int_equal(lock_take(&second, "prize", false, &error), LOCK_BUSY);
    assert_int_equal(lock_take(&second, "prize", false, &error), LOCK_BUSY);
    lock_release(&first);
    assert_int_equal(lock_take(&second, "prize", false, &error), LOCK_TAKEN);
    lock_release(&second);
    assert_false(file_exists("prize.lock"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_thread_at_a_time),
        cmocka_unit_test(a_refused_attempt_does_not_free_the_lock),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
