/* The promises of chaoswalk.h that the Python package does not reach. */
#include <errno.h>
#include <fenv.h>
#include <pthread.h>
#include <string.h>

#include "support.h"
#include "work/library/chaoswalk.h"

enum { THREADS = 4 };

static chaoswalk_job *small_fern(void)
{
    chaoswalk_job *job = chaoswalk_job_new("render");
    chaoswalk_job_add_file(job, "fern");
    chaoswalk_job_set(job, "size", "300x260");
    chaoswalk_job_set(job, "samples", "1000003");
    chaoswalk_job_keep(job, CHAOSWALK_COUNTS);
    return job;
}

static void assert_same(const chaoswalk_job *a, const chaoswalk_job *b, chaoswalk_product product)
{
    const chaoswalk_array *first = chaoswalk_job_result(a, product),
                          *second = chaoswalk_job_result(b, product);
    assert_int_equal(first->size, second->size);
    assert_memory_equal(first->data, second->data, first->size);
}

static void a_null_job_runs_as_a_lack_of_memory(void **state)
{
    (void)state;
    chaoswalk_job_set(NULL, "size", "1x1");
    chaoswalk_job_add_file(NULL, "fern");
    chaoswalk_job_keep(NULL, CHAOSWALK_COUNTS);
    chaoswalk_job_on_log(NULL, NULL, NULL);
    assert_int_equal(chaoswalk_job_run(NULL, NULL), CHAOSWALK_NO_MEMORY);
    assert_non_null(strstr(chaoswalk_job_error(NULL), "memory"));
    assert_null(chaoswalk_job_result(NULL, CHAOSWALK_COUNTS));
    chaoswalk_job_free(NULL);
    chaoswalk_session_free(NULL);
}

/* As from a failed ftell. One more byte, for the NUL, would make the size 0. */
static void a_size_of_minus_one_is_a_lack_of_memory(void **state)
{
    chaoswalk_job *job = chaoswalk_job_new("render");
    (void)state;
    chaoswalk_job_add_bytes(job, "a.yaml", "", SIZE_MAX);
    assert_int_equal(chaoswalk_job_run(job, NULL), CHAOSWALK_NO_MEMORY);
    chaoswalk_job_free(job);
}

static void assert_refused(chaoswalk_job *job, const char *words)
{
    assert_int_equal(chaoswalk_job_run(job, NULL), CHAOSWALK_BAD_INPUT);
    assert_non_null(strstr(chaoswalk_job_error(job), words));
    assert_null(chaoswalk_job_result(job, CHAOSWALK_COUNTS));
    chaoswalk_job_free(job);
}

static void misuse_is_bad_input(void **state)
{
    (void)state;
    assert_refused(chaoswalk_job_new("rendr"), "render");
    assert_refused(chaoswalk_job_new(NULL), "no command");
    assert_refused(chaoswalk_job_new("bench"), "only the program");
    assert_refused(chaoswalk_job_new("render"), "too few");

    chaoswalk_job *job = small_fern();
    chaoswalk_job_keep(job, (chaoswalk_product)(CHAOSWALK_PIXELS + 1));
    assert_refused(job, "does not know a product");

    job = small_fern();
    chaoswalk_job_set(job, "seed", NULL);
    assert_refused(job, "needs a value");

    job = chaoswalk_job_new("merge");
    chaoswalk_job_add_bytes(job, "a.cwh", "", 0);
    chaoswalk_job_add_bytes(job, "a.cwh", "", 0);
    assert_refused(job, "two operands");

    job = chaoswalk_job_new("distance");
    chaoswalk_job_add_file(job, "a.npy");
    chaoswalk_job_add_bytes(job, "a.npy", "", 0);
    assert_refused(job, "two operands");
}

static chaoswalk_job *develop_bytes(const void *histogram, size_t size)
{
    chaoswalk_job *job = chaoswalk_job_new("develop");
    chaoswalk_job_add_bytes(job, "fern.cwh", histogram, size);
    chaoswalk_job_keep(job, CHAOSWALK_COUNTS);
    chaoswalk_job_keep(job, CHAOSWALK_PICTURE);
    return job;
}

static void a_histogram_in_memory_develops_to_the_same_picture(void **state)
{
    chaoswalk_job *rendered = small_fern();
    (void)state;
    for (chaoswalk_product product = CHAOSWALK_HISTOGRAM; product <= CHAOSWALK_SCENE; product++)
        chaoswalk_job_keep(rendered, product);
    assert_int_equal(chaoswalk_job_run(rendered, NULL), CHAOSWALK_OK);
    const chaoswalk_array *histogram = chaoswalk_job_result(rendered, CHAOSWALK_HISTOGRAM),
                          *scene = chaoswalk_job_result(rendered, CHAOSWALK_SCENE);
    assert_int_equal(strlen(scene->data), scene->size);

    chaoswalk_job *developed = develop_bytes(histogram->data, histogram->size);
    assert_int_equal(chaoswalk_job_run(developed, NULL), CHAOSWALK_OK);
    assert_same(rendered, developed, CHAOSWALK_COUNTS);
    assert_same(rendered, developed, CHAOSWALK_PICTURE);
    assert_refused(develop_bytes(histogram->data, histogram->size - 1), "fern.cwh");
    chaoswalk_job_free(developed);
    chaoswalk_job_free(rendered);
}

struct gathered_rows {
    unsigned char pixels[300 * 260 * 3];
    size_t rows, calls, stop_after;
    pthread_t thread;
};

static int gather_rows(void *context, const chaoswalk_array *rows, size_t top, size_t height)
{
    struct gathered_rows *gathered = context;
    assert_true(pthread_equal(gathered->thread, pthread_self()));
    assert_true(top == gathered->rows && height == 260 && top + rows->rows <= height);
    assert_true(rows->type == CHAOSWALK_UINT8 && rows->columns == 300 && rows->channels == 3);
    assert_int_equal(rows->size, rows->rows * 300 * 3);
    memcpy(gathered->pixels + top * 300 * 3, rows->data, rows->size);
    gathered->rows += rows->rows;
    return ++gathered->calls == gathered->stop_after;
}

static void rows_arrive_in_order_and_can_cancel(void **state)
{
    static struct gathered_rows gathered;
    chaoswalk_job *job = small_fern();
    (void)state;
    gathered.thread = pthread_self();
    chaoswalk_job_set(job, "depth", "8");
    chaoswalk_job_on_rows(job, gather_rows, &gathered);
    assert_int_equal(chaoswalk_job_run(job, NULL), CHAOSWALK_OK);
    assert_true(gathered.rows == 260 && gathered.calls > 1);

    chaoswalk_job_on_rows(job, NULL, NULL);
    chaoswalk_job_keep(job, CHAOSWALK_PIXELS);
    assert_int_equal(chaoswalk_job_run(job, NULL), CHAOSWALK_OK);
    assert_memory_equal(gathered.pixels, chaoswalk_job_result(job, CHAOSWALK_PIXELS)->data,
                        sizeof gathered.pixels);

    gathered = (struct gathered_rows){.stop_after = 2, .thread = pthread_self()};
    chaoswalk_job_on_rows(job, gather_rows, &gathered);
    assert_int_equal(chaoswalk_job_run(job, NULL), CHAOSWALK_CANCELLED);
    assert_int_equal(gathered.calls, 2);
    assert_null(chaoswalk_job_result(job, CHAOSWALK_PIXELS));
    chaoswalk_job_free(job);

    job = chaoswalk_job_new("scenes");
    chaoswalk_job_on_rows(job, gather_rows, &gathered);
    assert_refused(job, "keeps no result");
}

static void only_pixels_have_8_bits(void **state)
{
    chaoswalk_job *job = small_fern();
    (void)state;
    chaoswalk_job_set(job, "depth", "8");
    chaoswalk_job_keep(job, CHAOSWALK_PICTURE);
    chaoswalk_job_keep(job, CHAOSWALK_PIXELS);
    assert_int_equal(chaoswalk_job_run(job, NULL), CHAOSWALK_OK);
    const chaoswalk_array *wide = chaoswalk_job_result(job, CHAOSWALK_PICTURE),
                          *narrow = chaoswalk_job_result(job, CHAOSWALK_PIXELS);
    assert_int_equal(wide->type, CHAOSWALK_UINT16);
    assert_int_equal(narrow->type, CHAOSWALK_UINT8);
    assert_int_equal(wide->size, 2 * narrow->size);
    for (size_t i = 0; i < narrow->size; i++)
        assert_in_range(((uint8_t *)narrow->data)[i] - ((uint16_t *)wide->data)[i] / 257, 0, 1);
    chaoswalk_job_free(job);
}

static void a_missing_file_has_an_errno(void **state)
{
    chaoswalk_job *job = chaoswalk_job_new("develop");
    (void)state;
    chaoswalk_job_add_file(job, "no/such.cwh");
    assert_int_equal(chaoswalk_job_run(job, NULL), CHAOSWALK_BAD_INPUT);
    assert_int_equal(chaoswalk_job_errno(job), ENOENT);
    chaoswalk_job_set(job, "sise", "1");
    assert_int_equal(chaoswalk_job_run(job, NULL), CHAOSWALK_BAD_INPUT);
    assert_int_equal(chaoswalk_job_errno(job), 0);
    chaoswalk_job_free(job);
}

static void note_progress(void *context, uint64_t done, uint64_t total)
{
    *(bool *)context = done > 0 && done < total;
}

static int has_begun(void *context)
{
    return *(bool *)context;
}

static void a_cancelled_job_can_run_again(void **state)
{
    chaoswalk_session *session = chaoswalk_session_new();
    chaoswalk_job *job = small_fern(), *fresh = small_fern();
    bool is_walking = false;
    (void)state;
    chaoswalk_job_set(job, "samples", "1e14");
    chaoswalk_job_on_progress(job, note_progress, &is_walking);
    chaoswalk_job_on_cancel(job, has_begun, &is_walking);
    assert_int_equal(chaoswalk_job_run(job, session), CHAOSWALK_CANCELLED);
    assert_null(chaoswalk_job_result(job, CHAOSWALK_COUNTS));

    chaoswalk_job_set(job, "samples", "1000003");
    chaoswalk_job_on_cancel(job, NULL, NULL);
    assert_int_equal(chaoswalk_job_run(job, session), CHAOSWALK_OK);
    assert_string_equal(chaoswalk_job_error(job), "");
    assert_int_equal(chaoswalk_job_run(fresh, NULL), CHAOSWALK_OK);
    assert_same(job, fresh, CHAOSWALK_COUNTS);
    chaoswalk_job_free(job);
    chaoswalk_job_free(fresh);
    chaoswalk_session_free(session);
}

/* The first question comes before the job starts. */
static int is_asked_again(void *context)
{
    return ++*(int *)context > 1;
}

static void a_long_orbit_can_be_cancelled(void **state)
{
    chaoswalk_job *job = chaoswalk_job_new("orbit");
    int questions = 0;
    (void)state;
    chaoswalk_job_add_file(job, "fern");
    chaoswalk_job_set(job, "steps", "1e7");
    chaoswalk_job_on_cancel(job, is_asked_again, &questions);
    assert_int_equal(chaoswalk_job_run(job, NULL), CHAOSWALK_CANCELLED);
    chaoswalk_job_free(job);
}

/* With one round, the only work is that of making the result. */
static void an_operator_can_be_cancelled_within_a_round(void **state)
{
    chaoswalk_job *job = small_fern();
    int questions = 0;
    (void)state;
    chaoswalk_job_set(job, "method", "operator");
    chaoswalk_job_set(job, "rounds", "1");
    chaoswalk_job_set(job, "size", "2000x2000");
    chaoswalk_job_on_cancel(job, is_asked_again, &questions);
    assert_int_equal(chaoswalk_job_run(job, NULL), CHAOSWALK_CANCELLED);
    chaoswalk_job_free(job);
}

static void *run_rounding_upwards(void *job)
{
    fesetround(FE_UPWARD);
    chaoswalk_job_run(job, NULL);
    return fegetround() == FE_UPWARD ? job : NULL;
}

/* This comes first, so that the threads are also the first to use the driver. */
static void threads_with_their_own_sessions_and_rounding_agree(void **state)
{
    chaoswalk_job *jobs[THREADS], *alone = small_fern();
    pthread_t threads[THREADS];
    (void)state;
    for (size_t k = 0; k < THREADS; k++) {
        jobs[k] = small_fern();
        assert_int_equal(pthread_create(&threads[k], NULL, run_rounding_upwards, jobs[k]), 0);
    }
    assert_int_equal(chaoswalk_job_run(alone, NULL), CHAOSWALK_OK);
    for (size_t k = 0; k < THREADS; k++) {
        void *kept_its_rounding = NULL;
        pthread_join(threads[k], &kept_its_rounding);
        assert_non_null(kept_its_rounding);
        assert_string_equal(chaoswalk_job_error(jobs[k]), "");
        assert_same(jobs[k], alone, CHAOSWALK_COUNTS);
        chaoswalk_job_free(jobs[k]);
    }
    chaoswalk_job_free(alone);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_with_their_own_sessions_and_rounding_agree),
        cmocka_unit_test(a_null_job_runs_as_a_lack_of_memory),
        cmocka_unit_test(a_size_of_minus_one_is_a_lack_of_memory),
        cmocka_unit_test(misuse_is_bad_input),
        cmocka_unit_test(a_histogram_in_memory_develops_to_the_same_picture),
        cmocka_unit_test(rows_arrive_in_order_and_can_cancel),
        cmocka_unit_test(only_pixels_have_8_bits),
        cmocka_unit_test(a_missing_file_has_an_errno),
        cmocka_unit_test(a_cancelled_job_can_run_again),
        cmocka_unit_test(a_long_orbit_can_be_cancelled),
        cmocka_unit_test(an_operator_can_be_cancelled_within_a_round),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
