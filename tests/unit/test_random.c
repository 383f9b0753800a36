/* Philox against Random123's own, on the host and on the device; and the alias tables. */
#include <Random123/philox.h>
#include <stdlib.h>

#include "base/alias.h"
#include "engine/device/arithmetic.h"
#include "model/expr/probe.h"
#include "tests/unit/support.h"
#include "work/render/team.h"

enum { COUNTERS = 256 };

static philox4x32_ctr_t oracle(const uint32_t *words, size_t stride, uint64_t key)
{
    const philox4x32_ctr_t counter = {
        {words[0], words[stride], words[2 * stride], words[3 * stride]}};
    return philox4x32(counter, ((philox4x32_key_t){{(uint32_t)key, (uint32_t)(key >> 32)}}));
}

/* A quarter of the words are all zeros or all ones, where carries go wrong. */
static uint32_t awkward_word(struct random *random)
{
    const uint64_t bits = random_bits(random);
    return bits % 8 == 0 ? 0 : bits % 8 == 1 ? UINT32_MAX : (uint32_t)(bits >> 32);
}

static void host_philox_is_random123s(void **state)
{
    struct random random = {.key = 5};
    (void)state;
    for (int trial = 0; trial < 1000; trial++) {
        struct philox_block counter;
        for (int k = 0; k < 4; k++)
            counter.word[k] = awkward_word(&random);
        const uint64_t key = random_bits(&random);
        const struct philox_block ours = philox(counter, key);
        const philox4x32_ctr_t theirs = oracle(counter.word, 1, key);
        assert_memory_equal(ours.word, theirs.v, sizeof ours.word);
    }
}

static void device_philox_is_random123s_at_every_width(void **state)
{
    static uint32_t in[4 * COUNTERS], out[PROBE_ANSWERS * COUNTERS];
    struct random random = {.key = 6};
    struct team team = {0};
    struct error error;
    (void)state;
    for (size_t i = 0; i < COUNT_OF(in); i++)
        in[i] = awkward_word(&random);
    assert_succeeds(team_open(&team, &error), &error);
    for (unsigned lanes = 1; lanes <= 16; lanes *= lanes == 1 ? 4 : 2) {
        const uint64_t key = random_bits(&random);
        assert_succeeds(
            arithmetic_probe(&team.members->device, lanes, in, COUNTERS, key, out, &error), &error);
        for (size_t i = 0; i < COUNT_OF(in); i++)
            assert_int_equal(out[i], oracle(in + i % COUNTERS, COUNTERS, key).v[i / COUNTERS]);
    }
    team_close(&team);
}

/*
 * Counts the words that pick each entry. Within a column those that pick the column itself come
 * first, so bisection finds how many they are.
 */
static void count_words(const uint32_t *table, unsigned bits, double *words)
{
    const uint32_t span = 1U << (32 - bits);
    for (uint32_t column = 0; column < 1U << bits; column++) {
        uint32_t low = 0, high = span;
        while (low < high) {
            const uint32_t middle = low + (high - low) / 2;
            if (alias_pick(table, bits, column * span + middle) == column)
                low = middle + 1;
            else
                high = middle;
        }
        words[column] += low;
        words[alias_pick(table, bits, column * span + span - 1)] += span - low;
    }
}

static void alias_tables_are_exact_to_32_bits(void **state)
{
    struct random random = {.key = 7};
    (void)state;
    for (size_t count = 1; count < 700; count += 1 + count / 2) {
        double weights[1024] = {0}, words[1024] = {0}, total = 0;
        uint32_t table[1024];
        for (size_t k = 0; k < count; k++)
            total += weights[k] = k % 5 == 1 ? 0 : k % 5 == 2 ? 1e-7 : random_uniform(&random);
        alias_build(weights, count, bits_for(count), table);
        count_words(table, bits_for(count), words);
        for (size_t k = 0; k < count; k++) {
            assert_near(words[k], weights[k] / total * 0x1p32, k % 5 == 2 ? 1 : (double)count);
            assert_true((words[k] > 0) == (weights[k] > 0));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(host_philox_is_random123s),
                                       cmocka_unit_test(device_philox_is_random123s_at_every_width),
                                       cmocka_unit_test(alias_tables_are_exact_to_32_bits)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
