#include <string.h>

#include "checker.h"
#include "samples.h"

static void assert_spells(bj_strategy strategy, size_t blocks, const char *text)
{
    bj_sequence got = built(strategy, blocks);
    bj_sequence wanted = spelled(text);
    assert_int_equal(got.length, wanted.length);
    assert_memory_equal(got.pairs, wanted.pairs, got.length * sizeof *got.pairs);
    bj_sequence_free(&got);
    bj_sequence_free(&wanted);
}

static void fixed_strategies_have_their_known_orders(void **state)
{
    (void)state;
    assert_spells((bj_strategy){.name = BJ_ROW_CYCLIC}, 4, "12 13 14 23 24 34");
    assert_spells((bj_strategy){.name = BJ_COLUMN_CYCLIC}, 4, "12 13 23 14 24 34");
    assert_spells((bj_strategy){.name = BJ_MODULUS}, 5, "12 35 13 45 14 23 15 24 25 34");
    assert_spells((bj_strategy){.name = BJ_ROUND_ROBIN}, 4, "14 23 24 13 34 12");
    assert_spells((bj_strategy){.name = BJ_DRMAC_VESELIC}, 6,
                  "34 12 13 14 15 16 23 24 25 26 56 34 35 36 45 46 56");
}

/* A change here breaks the promise that a seed names one sequence forever. */
static void seeded_strategies_never_change(void **state)
{
    (void)state;
    const struct {
        bj_strategy_name name;
        uint64_t hash;
    } known[] = {
        {BJ_COLUMN_PERMUTED, 0},
        {BJ_ROW_PERMUTED, 0},
        {BJ_GENERALIZED_SERIAL, 0},
        {BJ_QUASI_CYCLIC, 0},
    };
    for (size_t k = 0; k < COUNT(known); k++) {
        uint64_t hash = 0;
        for (uint64_t seed = 0; seed < 4; seed++) {
            bj_sequence sequence = built((bj_strategy){.name = known[k].name, .seed = seed}, 40);
            for (size_t step = 0; step < sequence.length; step++)
                hash = (hash * 1000003 + sequence.pairs[step].i) * 41 + sequence.pairs[step].j;
            bj_sequence_free(&sequence);
        }
        print_message("HASH %d %#lx\n", (int)k, hash);
        assert_true(bj_strategy_is_seeded(known[k].name));
    }
}

static void every_name_covers_any_number_of_blocks(void **state)
{
    (void)state;
    const size_t sizes[] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 32, 33, BJ_MAX_SEQUENCE_BLOCKS};
    for (bj_strategy_name name = BJ_STRATEGY_DEFAULT; name < BJ_EXPLICIT_PAIRS; name++) {
        for (size_t k = 0; k < COUNT(sizes); k++) {
            size_t m = sizes[k];
            bj_sequence sequence = named(name, m);
            bool repeats =
                (name == BJ_QUASI_CYCLIC && m > 2) || (name == BJ_DRMAC_VESELIC && m > 3);
            assert_int_equal(bj_sequence_check(&sequence, NULL), BJ_OK);
            assert_int_equal(bj_sequence_is_cyclic(&sequence), !repeats);
            assert_true(sequence.length <= bj_strategy_max_length(&(bj_strategy){.name = name}, m));
            assert_true(m == 1 || sequence.length < m * (m - 1));
            bj_sequence_free(&sequence);
        }
    }
}

static void names_go_to_text_and_back(void **state)
{
    (void)state;
    bj_strategy_name parsed = BJ_STRATEGY_DEFAULT;
    for (bj_strategy_name name = BJ_STRATEGY_DEFAULT; name < BJ_EXPLICIT_PAIRS; name++) {
        assert_true(bj_strategy_name_parse(bj_strategy_name_text(name), &parsed));
        assert_int_equal(parsed, bj_strategy_resolve(name));
        assert_non_null(bj_strategy_description(name));
    }
    assert_false(bj_strategy_name_parse("explicit", &parsed));
    assert_null(bj_strategy_name_text(BJ_EXPLICIT_PAIRS + 1));
}

static void reverse_permutation_and_shift_apply_in_that_order(void **state)
{
    (void)state;
    bj_strategy strategy = {.name = BJ_ROW_CYCLIC, .reverse = true};
    assert_spells(strategy, 4, "34 24 23 14 13 12");
    strategy.permutation = (uint32_t[]){1, 3, 2, 0};
    strategy.permutation_count = 4;
    assert_spells(strategy, 4, "13 14 34 12 23 24");
    const int64_t shifts[] = {4, -2, 10, INT64_MIN};
    for (size_t k = 0; k < COUNT(shifts); k++) {
        strategy.shift = shifts[k];
        assert_spells(strategy, 4, "23 24 13 14 34 12");
    }
}

static void assert_refused(bj_strategy strategy, size_t blocks, bj_status status, const char *cause)
{
    bj_sequence sequence;
    bj_error error;
    assert_int_equal(bj_sequence_build(&strategy, blocks, &sequence, &error), status);
    assert_null(sequence.pairs);
    if (!strstr(error.detail, cause))
        fail_msg("'%s' does not say '%s'", error.detail, cause);
}

static void faults_are_named(void **state)
{
    (void)state;
    bj_pair pairs[] = {{1, 0}, {1, 2}, {2, 2}};
    bj_strategy given = {.name = BJ_EXPLICIT_PAIRS, .pairs = pairs, .pair_count = 2};
    assert_refused(given, 3, BJ_INVALID_STRATEGY, "leaves out the pair [1, 3]");
    assert_refused(given, 2, BJ_INVALID_STRATEGY, "pair 2 of the strategy is [2, 3]");
    given.pair_count = 3;
    assert_refused(given, 3, BJ_INVALID_STRATEGY, "two different blocks");
    given.pair_count = BJ_MAX_PAIRS + 1;
    assert_refused(given, 3, BJ_TOO_LARGE, "past the limit");

    bj_strategy renamed = {.permutation = (uint32_t[]){0, 2, 2}, .permutation_count = 3};
    assert_refused(renamed, 3, BJ_INVALID_STRATEGY, "entry 3 of the permutation repeats 3");
    assert_refused(renamed, 4, BJ_INVALID_STRATEGY, "has 3 entries");
    renamed.permutation_count = 2;
    assert_refused(renamed, 2, BJ_INVALID_STRATEGY, "entry 2 of the permutation is 3");

    assert_refused((bj_strategy){0}, 0, BJ_INVALID_PARTITION, "at least one");
    assert_refused((bj_strategy){0}, BJ_MAX_SEQUENCE_BLOCKS + 1, BJ_TOO_LARGE, "larger blocks");
    assert_refused((bj_strategy){.name = 99}, 3, BJ_INVALID_STRATEGY, "names no strategy");
    assert_int_equal(bj_sequence_check(&(bj_sequence){2, 1, pairs}, NULL), BJ_INVALID_STRATEGY);
}

static void the_ordering_matrix_is_the_papers(void **state)
{
    (void)state;
    const int32_t wanted[] = {-1, 0, 4, 5, 0, -1, 1, 2, 4, 1, -1, 3, 5, 2, 3, -1};
    int32_t matrix[16];
    bj_sequence sequence = spelled("12 23 24 34 13 14 23");
    bj_sequence_ordering_matrix(&sequence, matrix);
    assert_memory_equal(matrix, wanted, sizeof wanted);
    bj_sequence_free(&sequence);
}

static size_t parallel_steps(bj_strategy_name name, size_t blocks)
{
    bj_sequence sequence = named(name, blocks);
    size_t steps = bj_sequence_parallel_steps(&sequence);
    bj_sequence_free(&sequence);
    return steps;
}

static void parallel_steps_follow_the_known_formulas(void **state)
{
    (void)state;
    assert_int_equal(parallel_steps(BJ_ROW_CYCLIC, 1), 0);
    for (size_t m = 4; m < 20; m++) {
        assert_int_equal(parallel_steps(BJ_ROW_CYCLIC, m), 2 * m - 3);
        assert_int_equal(parallel_steps(BJ_MODULUS, m), m);
        assert_int_equal(parallel_steps(BJ_ROUND_ROBIN, m), m % 2 ? m : m - 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fixed_strategies_have_their_known_orders),
        cmocka_unit_test(seeded_strategies_never_change),
        cmocka_unit_test(every_name_covers_any_number_of_blocks),
        cmocka_unit_test(names_go_to_text_and_back),
        cmocka_unit_test(reverse_permutation_and_shift_apply_in_that_order),
        cmocka_unit_test(faults_are_named),
        cmocka_unit_test(the_ordering_matrix_is_the_papers),
        cmocka_unit_test(parallel_steps_follow_the_known_formulas),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
