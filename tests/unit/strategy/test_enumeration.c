/* Every sequence of a given length, with its classes worked out from the definitions alone: join
 * those one transposition or one shift apart, and see which parts hold a renamed serial one. A
 * sequence is coded as a number in base M. */
#include <stdlib.h>

#include "checker.h"
#include "samples.h"

enum {
    MAX_LENGTH = 8,
    SERIAL_NEARBY = 1,
    ONE_SHIFT_AWAY = 2,
    SOME_SHIFTS_AWAY = 4
};

static const bj_pair all_pairs[] = {{0, 1}, {0, 2}, {1, 2}, {0, 3}, {1, 3}, {2, 3}};

typedef struct {
    size_t blocks, length, base, codes;
    size_t *equivalent, *weak; /* Union-find forests. */
    unsigned char *marks;      /* At their roots. */
} universe;

typedef struct {
    bj_pair pairs[MAX_LENGTH];
} word;

/* False if the word leaves a pair out. */
static bool decode(const universe *u, size_t code, word *w)
{
    unsigned seen = 0;
    for (size_t step = 0; step < u->length; step++, code /= u->base) {
        w->pairs[step] = all_pairs[code % u->base];
        seen |= 1U << code % u->base;
    }
    return seen == (1U << u->base) - 1;
}

static size_t encode(const universe *u, const word *w, size_t shift, const uint32_t *names)
{
    size_t code = 0;
    for (size_t step = u->length; step-- > 0;) {
        bj_pair pair = w->pairs[(step + shift) % u->length];
        if (names)
            pair = renamed_pair(pair, names);
        code = code * u->base + pair.j * (pair.j - 1) / 2 + pair.i;
    }
    return code;
}

static bj_sequence sequence_of(const universe *u, word *w)
{
    return (bj_sequence){u->blocks, u->length, w->pairs};
}

static size_t root(size_t *parent, size_t code)
{
    while (parent[code] != code)
        code = parent[code] = parent[parent[code]];
    return code;
}

static void unite(size_t *parent, size_t a, size_t b)
{
    size_t top = root(parent, a);
    parent[root(parent, b)] = top;
}

static void join_neighbours(universe *u, size_t code, const word *w)
{
    unite(u->weak, code, encode(u, w, 1, NULL));
    for (size_t step = 1; step < u->length; step++) {
        word swapped = *w;
        swapped.pairs[step] = w->pairs[step - 1];
        swapped.pairs[step - 1] = w->pairs[step];
        if (commute(w->pairs[step - 1], w->pairs[step])) {
            unite(u->equivalent, code, encode(u, &swapped, 0, NULL));
            unite(u->weak, code, encode(u, &swapped, 0, NULL));
        }
    }
}

/* The index-th of the 4^4 maps, if it permutes the blocks and fixes any that is left over. */
static bool nth_permutation(size_t index, size_t blocks, uint32_t *names)
{
    unsigned seen = 0;
    for (size_t block = 0; block < 4; block++, index /= 4) {
        names[block] = index % 4;
        seen |= 1U << names[block];
    }
    return seen == 15 && (blocks == 4 || names[3] == 3);
}

static bool is_serial(const universe *u, word *w)
{
    bj_sequence sequence = sequence_of(u, w);
    return in_family(&sequence, false, false) || in_family(&sequence, false, true) ||
           in_family(&sequence, true, false) || in_family(&sequence, true, true);
}

static void mark_renamings(universe *u, const word *w)
{
    uint32_t names[4];
    for (size_t index = 0; index < 256; index++) {
        if (nth_permutation(index, u->blocks, names)) {
            u->marks[root(u->equivalent, encode(u, w, 0, names))] |= SERIAL_NEARBY;
            u->marks[root(u->weak, encode(u, w, 0, names))] |= SOME_SHIFTS_AWAY;
        }
    }
}

static universe enumerate(size_t blocks, size_t length)
{
    universe u = {.blocks = blocks, .length = length, .base = blocks == 3 ? 3 : 6, .codes = 1};
    for (size_t step = 0; step < length; step++)
        u.codes *= u.base;
    u.equivalent = test_calloc(u.codes, sizeof *u.equivalent);
    u.weak = test_calloc(u.codes, sizeof *u.weak);
    u.marks = test_calloc(u.codes, sizeof *u.marks);
    word w;
    for (size_t code = 0; code < u.codes; code++)
        u.equivalent[code] = u.weak[code] = code;
    for (size_t code = 0; code < u.codes; code++)
        if (decode(&u, code, &w))
            join_neighbours(&u, code, &w);
    for (size_t code = 0; code < u.codes; code++)
        if (decode(&u, code, &w) && is_serial(&u, &w))
            mark_renamings(&u, &w);
    for (size_t code = 0; code < u.codes; code++)
        if (decode(&u, code, &w) && u.marks[root(u.equivalent, code)] & SERIAL_NEARBY)
            for (size_t shift = 1; shift < length; shift++)
                u.marks[root(u.equivalent, encode(&u, &w, shift, NULL))] |= ONE_SHIFT_AWAY;
    return u;
}

static void forget(universe *u)
{
    test_free(u->equivalent);
    test_free(u->weak);
    test_free(u->marks);
}

static bj_class class_by_definition(universe *u, size_t code, word *w)
{
    if (is_serial(u, w))
        return BJ_CLASS_SERIAL;
    if (u->marks[root(u->equivalent, code)] & SERIAL_NEARBY)
        return BJ_CLASS_PERMUTED_SERIAL;
    return u->marks[root(u->weak, code)] & SOME_SHIFTS_AWAY ? BJ_CLASS_GENERALIZED_SERIAL
                                                            : BJ_CLASS_NONE;
}

static void classify_all(size_t blocks, size_t length, size_t *counts)
{
    universe u = enumerate(blocks, length);
    word w;
    for (size_t code = 0; code < u.codes; code++) {
        if (!decode(&u, code, &w))
            continue;
        bj_sequence sequence = sequence_of(&u, &w);
        size_t shifts = 0;
        bj_class found = checked_class(&sequence, &shifts);
        assert_int_equal(found, class_by_definition(&u, code, &w));
        if (found == BJ_CLASS_GENERALIZED_SERIAL)
            assert_int_equal(shifts, u.marks[root(u.equivalent, code)] & ONE_SHIFT_AWAY ? 1 : 2);
        counts[found]++;
    }
    forget(&u);
}

static void all_720_orderings_of_4_blocks(void **state)
{
    (void)state;
    size_t counts[BJ_CLASS_SERIAL + 1] = {0};
    classify_all(4, 6, counts);
    assert_int_equal(counts[BJ_CLASS_SERIAL], 48);
    assert_int_equal(counts[BJ_CLASS_PERMUTED_SERIAL], 288 - 48);
    assert_int_equal(counts[BJ_CLASS_GENERALIZED_SERIAL], 624 - 288);
    assert_int_equal(counts[BJ_CLASS_NONE], 720 - 624);
}

static void all_short_quasi_cyclic_sequences(void **state)
{
    (void)state;
    size_t counts[BJ_CLASS_SERIAL + 1] = {0};
    for (size_t length = 3; length <= 7; length++)
        classify_all(3, length, counts);
    classify_all(4, 7, counts);
    for (bj_class which = BJ_CLASS_NONE; which <= BJ_CLASS_SERIAL; which++)
        assert_true(counts[which] > 0);
}

/* Swaps the pair at `step` with each later one in turn. Block 0 must meet its partners in rising
 * order. */
static void classify_completions(bj_sequence *sequence, size_t step, uint32_t met, size_t *counts)
{
    if (step == sequence->length)
        counts[checked_class(sequence, NULL)]++;
    for (size_t other = step; other < sequence->length; other++) {
        bj_pair pair = sequence->pairs[other];
        if (pair.i == 0 && pair.j != met + 1)
            continue;
        swap_steps(sequence, step, other);
        classify_completions(sequence, step + 1, met + (pair.i == 0), counts);
        swap_steps(sequence, step, other);
    }
}

/* Of the 120 renamings of an ordering, two start with (0, 1) and have block 0 meet its partners in
 * rising order. B_spg and B_sg are closed under renaming, so those stand for 60 each. */
static void the_classes_of_5_blocks_have_their_known_sizes(void **state)
{
    (void)state;
    size_t counts[BJ_CLASS_SERIAL + 1] = {0};
    bj_sequence sequence = named(BJ_ROW_CYCLIC, 5);
    classify_completions(&sequence, 1, 1, counts);
    size_t without_shifts = counts[BJ_CLASS_SERIAL] + counts[BJ_CLASS_PERMUTED_SERIAL];
    assert_int_equal(60 * without_shifts, 90240);
    assert_int_equal(60 * counts[BJ_CLASS_GENERALIZED_SERIAL], 1034880 - 90240);
    assert_int_equal(60 * counts[BJ_CLASS_NONE], 3628800 - 1034880);
    bj_sequence_free(&sequence);
}

static void compare_two(universe *u, size_t code_a, word *a, size_t code_b, word *b)
{
    bj_sequence first = sequence_of(u, a);
    bj_sequence second = sequence_of(u, b);
    bj_comparison found;
    assert_int_equal(bj_compare(&first, &second, &found, NULL), BJ_OK);
    assert_int_equal(found.equivalent, root(u->equivalent, code_a) == root(u->equivalent, code_b));
    assert_int_equal(found.weak_equivalent, root(u->weak, code_a) == root(u->weak, code_b));
    if (found.weak_equivalent)
        replay_chain(&first, &found.chain, &second);

    size_t shift = 0;
    while (shift < u->length && encode(u, a, shift, NULL) != code_b)
        shift++;
    assert_int_equal(found.shift_equivalent ? found.shift : u->length, shift);

    bool renames = false;
    uint32_t names[4];
    for (size_t index = 0; index < 256; index++)
        renames |= nth_permutation(index, u->blocks, names) && encode(u, a, 0, names) == code_b;
    assert_int_equal(found.permutation_equivalent, renames);
    assert_true(!renames || encode(u, a, 0, found.permutation) == code_b);
    bj_comparison_free(&found);
}

static void compare_some_with_all(size_t blocks, size_t length, size_t samples)
{
    universe u = enumerate(blocks, length);
    word a;
    word b;
    while (samples > 0) {
        size_t code_a = random_below(u.codes);
        if (!decode(&u, code_a, &a))
            continue;
        for (size_t code_b = 0; code_b < u.codes; code_b++)
            if (decode(&u, code_b, &b))
                compare_two(&u, code_a, &a, code_b, &b);
        samples--;
    }
    forget(&u);
}

static void relations_agree_with_their_definitions(void **state)
{
    (void)state;
    compare_some_with_all(3, 6, 20);
    compare_some_with_all(4, 6, 40);
    compare_some_with_all(4, 7, 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_720_orderings_of_4_blocks),
        cmocka_unit_test(the_classes_of_5_blocks_have_their_known_sizes),
        cmocka_unit_test(all_short_quasi_cyclic_sequences),
        cmocka_unit_test(relations_agree_with_their_definitions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
