#include "checker.h"
#include "samples.h"

static bj_class class_of_named(bj_strategy_name name, size_t blocks)
{
    bj_sequence sequence = named(name, blocks);
    bj_class found = checked_class(&sequence, NULL);
    bj_sequence_free(&sequence);
    return found;
}

static bool is_covered(bj_strategy_name name, size_t blocks)
{
    return name != BJ_ROUND_ROBIN || blocks % 2 == 1 || blocks == 2;
}

static void named_strategies_are_in_their_classes(void **state)
{
    (void)state;
    const bj_strategy_name serial[] = {BJ_ROW_CYCLIC,      BJ_COLUMN_CYCLIC, BJ_DRMAC_VESELIC,
                                       BJ_COLUMN_PERMUTED, BJ_ROW_PERMUTED,  BJ_QUASI_CYCLIC};
    for (size_t m = 1; m <= 24; m++) {
        for (size_t k = 0; k < COUNT(serial); k++)
            assert_int_equal(class_of_named(serial[k], m), BJ_CLASS_SERIAL);
        assert_true(bj_class_is_proven(class_of_named(BJ_GENERALIZED_SERIAL, m)));
        assert_int_equal(class_of_named(BJ_MODULUS, m),
                         m < 4 ? BJ_CLASS_SERIAL : BJ_CLASS_GENERALIZED_SERIAL);
        if (m >= 4)
            assert_int_equal(class_of_named(BJ_ROUND_ROBIN, m),
                             m % 2 ? BJ_CLASS_GENERALIZED_SERIAL : BJ_CLASS_NONE);
    }
}

static bj_sequence renamed_and_shifted(const bj_sequence *sequence, bool reverse, size_t shift)
{
    uint32_t names[BJ_MAX_SEQUENCE_BLOCKS];
    random_permutation(names, sequence->blocks);
    return transformed(
        sequence, (bj_strategy){.reverse = reverse, .permutation = names, .shift = (int64_t)shift});
}

static void named_strategies_are_recognised_under_every_shift(void **state)
{
    (void)state;
    for (bj_strategy_name name = BJ_ROW_CYCLIC; name < BJ_EXPLICIT_PAIRS; name++) {
        for (size_t m = 2; m <= 12; m++) {
            bj_sequence plain = named(name, m);
            for (size_t k = 0; k < 2 * plain.length; k++) {
                bj_sequence changed = renamed_and_shifted(&plain, k % 2, k / 2);
                bj_class found = checked_class(&changed, NULL);
                assert_true(is_covered(name, m) ? bj_class_is_proven(found)
                                                : found == BJ_CLASS_NONE);
                bj_sequence_free(&changed);
            }
            bj_sequence_free(&plain);
        }
    }
}

static void the_largest_quasi_cyclic_strategies_are_recognised(void **state)
{
    (void)state;
    const bj_strategy_name names[] = {BJ_DRMAC_VESELIC, BJ_QUASI_CYCLIC};
    for (size_t k = 0; k < 2 * COUNT(names); k++) {
        bj_sequence plain = named(names[k / 2], BJ_MAX_SEQUENCE_BLOCKS);
        bj_sequence changed = renamed_and_shifted(&plain, k % 2, random_below(plain.length));
        bj_classification found;
        assert_int_equal(bj_classify(&changed, &found, NULL, NULL), BJ_OK);
        assert_int_equal(found.narrowest, BJ_CLASS_GENERALIZED_SERIAL);
        bj_sequence_free(&changed);
        bj_sequence_free(&plain);
    }
}

static void disguises_are_seen_through(void **state)
{
    (void)state;
    size_t with_two_shifts = 0;
    for (size_t trial = 0; trial < 200; trial++) {
        size_t m = 6 + random_below(20);
        bj_sequence plain = named(trial % 2 ? BJ_QUASI_CYCLIC : BJ_COLUMN_PERMUTED, m);
        bj_sequence renamed = renamed_and_shifted(&plain, random_below(2), 0);
        transpose_randomly(&renamed);
        assert_true(checked_class(&renamed, NULL) >= BJ_CLASS_PERMUTED_SERIAL);

        size_t shifts = 0;
        bj_sequence disguised = weakly_disguised(&renamed);
        assert_true(bj_class_is_proven(checked_class(&disguised, &shifts)));
        with_two_shifts += shifts == 2;
        shuffle(&disguised);
        assert_true(checked_class(&disguised, NULL) == BJ_CLASS_NONE || m < 8);
        bj_sequence_free(&disguised);
        bj_sequence_free(&renamed);
        bj_sequence_free(&plain);
    }
    assert_true(with_two_shifts > 0);
}

/* Says one pair twice, the second time up to five steps later. */
static bj_sequence with_an_echo(const bj_sequence *source)
{
    bj_pair pairs[64];
    size_t from = random_below(source->length);
    size_t to = (from + 1 + random_below(5)) % source->length;
    for (size_t step = 0; step <= source->length; step++)
        pairs[step] = source->pairs[step == to ? from : step - (step > to)];
    return transformed(&(bj_sequence){source->blocks, source->length + 1, pairs}, (bj_strategy){0});
}

/* Too long to enumerate. But a wrong yes fails its replay, and a wrong no would hardly survive
 * every relation that the class is closed under. */
static void near_misses_are_decided_alike_in_any_disguise(void **state)
{
    (void)state;
    size_t counts[BJ_CLASS_SERIAL + 1] = {0};
    for (size_t trial = 0; trial < 3000; trial++) {
        bj_sequence plain = named(trial % 2 ? BJ_QUASI_CYCLIC : BJ_MODULUS, 4 + trial % 5);
        bj_sequence spoiled = with_an_echo(&plain);
        bj_sequence renamed = renamed_and_shifted(&spoiled, random_below(2), 0);
        bj_sequence disguised = weakly_disguised(&renamed);
        bj_class found = checked_class(&spoiled, NULL);
        assert_int_equal(checked_class(&disguised, NULL) == BJ_CLASS_NONE, found == BJ_CLASS_NONE);
        counts[found]++;
        bj_sequence_free(&disguised);
        bj_sequence_free(&renamed);
        bj_sequence_free(&spoiled);
        bj_sequence_free(&plain);
    }
    assert_int_equal(counts[BJ_CLASS_UNKNOWN], 0);
    assert_true(counts[BJ_CLASS_NONE] > 100 && counts[BJ_CLASS_GENERALIZED_SERIAL] > 100);
}

/* A triangle that repeats thousands of times keeps as many starts alive, and leads nowhere. */
static void a_search_that_gives_up_says_unknown(void **state)
{
    (void)state;
    enum {
        LENGTH = 9000
    };
    static bj_pair pairs[LENGTH + 15];
    const bj_pair triangle[] = {{0, 1}, {0, 2}, {1, 2}};
    bj_sequence tail = named(BJ_ROUND_ROBIN, 6);
    for (size_t step = 0; step < COUNT(pairs); step++)
        pairs[step] = step < LENGTH ? triangle[step % 3] : tail.pairs[step - LENGTH];
    assert_int_equal(checked_class(&(bj_sequence){6, COUNT(pairs), pairs}, NULL), BJ_CLASS_UNKNOWN);
    assert_string_equal(bj_class_name(BJ_CLASS_UNKNOWN), "unknown");
    bj_sequence_free(&tail);
}

static bj_comparison compared(const bj_sequence *a, const bj_sequence *b)
{
    bj_comparison found;
    assert_int_equal(bj_compare(a, b, &found, NULL), BJ_OK);
    if (found.weak_equivalent) {
        replay_chain(a, &found.chain, b);
        for (size_t step = 0; step < b->length; step++)
            assert_memory_equal(&a->pairs[found.steps[step]], &b->pairs[step], sizeof(bj_pair));
    }
    return found;
}

static void long_sequences_compare_with_witnesses(void **state)
{
    (void)state;
    for (size_t trial = 0; trial < 100; trial++) {
        size_t m = 1 + trial % 25;
        bj_sequence a = named(trial % 2 ? BJ_QUASI_CYCLIC : BJ_MODULUS, m);
        shuffle(&a);
        bj_sequence b = weakly_disguised(&a);
        bj_comparison found = compared(&a, &b);
        assert_true(found.weak_equivalent);
        bj_comparison_free(&found);

        shuffle(&b);
        found = compared(&a, &b);
        assert_true(m < 7 || !(found.weak_equivalent || found.permutation_equivalent));
        bj_comparison_free(&found);
        bj_sequence_free(&a);
        bj_sequence_free(&b);
    }
}

static void a_periodic_sequence_gets_its_simplest_witness(void **state)
{
    (void)state;
    bj_sequence a = spelled("12 34 13 24 14 23 12 34 13 24 14 23");
    bj_sequence b = transformed(&a, (bj_strategy){.shift = 8});
    bj_comparison found = compared(&a, &b);
    assert_true(found.shift_equivalent && !found.equivalent);
    assert_int_equal(found.shift, 2);
    assert_int_equal(found.chain.length, 1);
    bj_comparison_free(&found);
    found = compared(&a, &a);
    assert_true(found.equivalent && found.shift == 0 && found.chain.length == 0);
    bj_comparison_free(&found);
    bj_sequence_free(&a);
    bj_sequence_free(&b);
}

static void broken_sequences_are_refused(void **state)
{
    (void)state;
    bj_sequence three = named(BJ_ROW_CYCLIC, 3);
    bj_sequence four = named(BJ_ROW_CYCLIC, 4);
    bj_comparison comparison;
    bj_classification found;
    assert_int_equal(bj_compare(&three, &four, &comparison, NULL), BJ_INVALID_ARGUMENT);
    four.length--;
    assert_int_equal(bj_compare(&four, &four, &comparison, NULL), BJ_INVALID_STRATEGY);
    assert_int_equal(bj_classify(&four, &found, NULL, NULL), BJ_INVALID_STRATEGY);
    bj_sequence_free(&three);
    bj_sequence_free(&four);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(named_strategies_are_in_their_classes),
        cmocka_unit_test(named_strategies_are_recognised_under_every_shift),
        cmocka_unit_test(the_largest_quasi_cyclic_strategies_are_recognised),
        cmocka_unit_test(disguises_are_seen_through),
        cmocka_unit_test(near_misses_are_decided_alike_in_any_disguise),
        cmocka_unit_test(a_search_that_gives_up_says_unknown),
        cmocka_unit_test(long_sequences_compare_with_witnesses),
        cmocka_unit_test(a_periodic_sequence_gets_its_simplest_witness),
        cmocka_unit_test(broken_sequences_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
