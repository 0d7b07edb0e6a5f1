/* The named strategies. Users rely on their exact sequences, seeded ones too: the order of the
 * random draws is part of the contract. */
#include "strategy/named.h"

#include <string.h>

#include "strategy/random.h"
#include "strategy/sequence.h"

static void append_row(bj_sequence *out, uint32_t i)
{
    for (uint32_t j = i + 1; j < out->blocks; j++)
        bj_sequence_append(out, i, j);
}

static void append_shuffled_column(bj_sequence *out, uint32_t j, bj_random *random)
{
    uint32_t rows[BJ_MAX_SEQUENCE_BLOCKS];
    bj_random_permutation(random, j, rows);
    for (uint32_t k = 0; k < j; k++)
        bj_sequence_append(out, rows[k], j);
}

static void row_cyclic(bj_sequence *out)
{
    for (uint32_t i = 0; i < out->blocks; i++)
        append_row(out, i);
}

static void column_cyclic(bj_sequence *out)
{
    for (uint32_t j = 1; j < out->blocks; j++)
        for (uint32_t i = 0; i < j; i++)
            bj_sequence_append(out, i, j);
}

static void modulus(bj_sequence *out)
{
    uint32_t m = (uint32_t)out->blocks;
    for (uint32_t sum = 1; sum <= m; sum++) {
        for (uint32_t i = 0; i < m; i++) {
            uint32_t j = (sum + m - i) % m;
            if (i < j)
                bj_sequence_append(out, i, j);
        }
    }
}

/* An odd number of blocks sit on a circle, and each round pairs them across one of its diameters.
 * The block on that diameter meets the fixed block, or rests if there is none. */
static void round_robin(bj_sequence *out)
{
    uint32_t circle = (uint32_t)(out->blocks - 1) | 1;
    for (uint32_t round = 0; round < circle; round++) {
        if (circle < out->blocks)
            bj_sequence_append(out, round, circle);
        for (uint32_t k = 1; k <= circle / 2; k++)
            bj_sequence_append(out, (round + k) % circle, (round + circle - k) % circle);
    }
}

/* The order of LAPACK's dgesvj, with two blocks to a tile: each row of tiles begins with a look
 * ahead at the next diagonal tile, which is visited again when its own row comes. */
static void drmac_veselic(bj_sequence *out)
{
    for (uint32_t i = 0; i < out->blocks; i++) {
        if (i % 2 == 0 && i + 3 < out->blocks)
            bj_sequence_append(out, i + 2, i + 3);
        append_row(out, i);
    }
}

static void column_permuted(bj_sequence *out, bj_random *random)
{
    for (uint32_t j = 1; j < out->blocks; j++)
        append_shuffled_column(out, j, random);
}

static void row_permuted(bj_sequence *out, bj_random *random)
{
    uint32_t mirror[BJ_MAX_SEQUENCE_BLOCKS];
    for (uint32_t block = 0; block < out->blocks; block++)
        mirror[block] = (uint32_t)out->blocks - 1 - block;
    column_permuted(out, random);
    bj_sequence_rename(out, mirror);
}

/* Each pair moves forward past a few neighbours with which it commutes. */
static void transpose_at_random(bj_sequence *out, bj_random *random)
{
    for (size_t step = 1; step < out->length; step++) {
        bj_pair pair = out->pairs[step];
        size_t place = step;
        for (uint32_t moves = bj_random_below(random, 8); moves > 0 && place > 0; moves--) {
            bj_pair before = out->pairs[place - 1];
            if (before.i == pair.i || before.i == pair.j || before.j == pair.i ||
                before.j == pair.j)
                break;
            out->pairs[place--] = before;
        }
        out->pairs[place] = pair;
    }
}

/* A member of B_c, taken through every relation that B_sg is closed under. */
static void generalized_serial(bj_sequence *out, bj_random *random)
{
    uint32_t names[BJ_MAX_SEQUENCE_BLOCKS];
    column_permuted(out, random);
    if (bj_random_below(random, 2))
        bj_sequence_reverse(out);
    bj_random_permutation(random, (uint32_t)out->blocks, names);
    bj_sequence_rename(out, names);
    transpose_at_random(out, random);
    bj_sequence_shift(out, bj_random_below(random, (uint32_t)out->length));
    transpose_at_random(out, random);
}

/* A column of j pairs is followed by 1 to j / 2 repeats, so a sweep has under 3 M / 2 pairs. A
 * repeat never follows its own pair, where it would have nothing to do. */
static void quasi_cyclic(bj_sequence *out, bj_random *random)
{
    for (uint32_t j = 1; j < out->blocks; j++) {
        append_shuffled_column(out, j, random);
        uint32_t repeats = j < 2 ? 0 : 1 + bj_random_below(random, j / 2);
        while (repeats > 0) {
            uint32_t one = bj_random_below(random, j + 1);
            uint32_t other = bj_random_below(random, j + 1);
            if (one == other || bj_pair_equal(bj_pair_of(one, other), out->pairs[out->length - 1]))
                continue;
            bj_sequence_append(out, one, other);
            repeats--;
        }
    }
}

typedef struct {
    const char *text;
    const char *description;
    void (*fixed)(bj_sequence *out);
    void (*seeded)(bj_sequence *out, bj_random *random);
} named_strategy;

static const named_strategy strategies[] = {
    [BJ_ROW_CYCLIC] = {"row-cyclic", "Row by row from the top, each from left to right.",
                       .fixed = row_cyclic},
    [BJ_COLUMN_CYCLIC] = {"column-cyclic", "Column by column from the left, each from the top.",
                          .fixed = column_cyclic},
    [BJ_MODULUS] = {"modulus", "By i + j modulo m, in m rounds of pairs that share no block.",
                    .fixed = modulus},
    [BJ_ROUND_ROBIN] = {"round-robin",
                        "A tournament in the fewest rounds; outside the theory for even m from 4.",
                        .fixed = round_robin},
    [BJ_DRMAC_VESELIC] = {"drmac-veselic",
                          "LAPACK's quasi-cyclic order: by rows, with a look ahead at the next "
                          "diagonal tile.",
                          .fixed = drmac_veselic},
    [BJ_COLUMN_PERMUTED] = {"column-permuted",
                            "Column by column from the left, each shuffled: a member of B_c.",
                            .seeded = column_permuted},
    [BJ_ROW_PERMUTED] = {"row-permuted",
                         "Row by row from the bottom, each shuffled: a member of B_r.",
                         .seeded = row_permuted},
    [BJ_GENERALIZED_SERIAL] = {"generalized-serial",
                               "Shuffled columns, renamed, transposed and shifted: a member of "
                               "B_sg.",
                               .seeded = generalized_serial},
    [BJ_QUASI_CYCLIC] = {"quasi-cyclic",
                         "Shuffled columns, each followed by some repeats: a member of bar-B_c.",
                         .seeded = quasi_cyclic},
    [BJ_EXPLICIT_PAIRS] = {"explicit", "The given pairs, in the given order.", NULL, NULL},
};

static named_strategy look_up(bj_strategy_name name)
{
    if ((size_t)name > BJ_EXPLICIT_PAIRS)
        return (named_strategy){0};
    return strategies[bj_strategy_resolve(name)];
}

bj_strategy_name bj_strategy_resolve(bj_strategy_name name)
{
    return name == BJ_STRATEGY_DEFAULT ? BJ_ROW_CYCLIC : name;
}

const char *bj_strategy_name_text(bj_strategy_name name)
{
    return look_up(name).text;
}

const char *bj_strategy_description(bj_strategy_name name)
{
    return look_up(name).description;
}

bool bj_strategy_is_seeded(bj_strategy_name name)
{
    return look_up(name).seeded != NULL;
}

bool bj_strategy_name_parse(const char *text, bj_strategy_name *name)
{
    for (bj_strategy_name known = BJ_ROW_CYCLIC; known < BJ_EXPLICIT_PAIRS; known++) {
        if (strcmp(text, strategies[known].text) == 0) {
            *name = known;
            return true;
        }
    }
    return false;
}

size_t bj_strategy_max_length(const bj_strategy *strategy, size_t blocks)
{
    size_t pairs = bj_pair_count(blocks);
    switch (bj_strategy_resolve(strategy->name)) {
    case BJ_EXPLICIT_PAIRS:
        return strategy->pair_count;
    case BJ_DRMAC_VESELIC:
        return blocks < 4 ? pairs : pairs + blocks / 2 - 1;
    case BJ_QUASI_CYCLIC:
        return pairs + pairs / 2;
    default:
        return pairs;
    }
}

void bj_spell_named(bj_strategy_name name, uint64_t seed, bj_sequence *sequence)
{
    named_strategy strategy = look_up(name);
    if (strategy.seeded)
        strategy.seeded(sequence, &(bj_random){seed});
    else if (strategy.fixed)
        strategy.fixed(sequence);
}
