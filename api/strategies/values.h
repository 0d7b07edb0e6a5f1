/* Small JSON values that the strategy routes share. Those that return JSON return a new value, or
 * NULL without memory. */
#ifndef JACOBID_API_STRATEGIES_VALUES_H
#define JACOBID_API_STRATEGIES_VALUES_H

#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>

#include <blockjacobi/classes.h>

#include "api/error.h"

/* The field's value, borrowed; NULL if it is missing or null. */
const json_t *api_given(const json_t *object, const char *key);

/* Whether `value` is a whole number from `low` to `high`. 3.0 is one. */
bool api_whole_number(const json_t *value, int64_t low, int64_t high, int64_t *number);

/* Refuses a key of `object` that is not in `known`, a list like "name, seed". */
bool api_only_fields(const json_t *object, const char *owner, const char *known, api_error *error);

/* Appends `item` and takes it over. If either is NULL or memory runs out, releases both and
 * returns NULL, so a loop may say `array = api_push(array, item)` and check once. */
json_t *api_push(json_t *array, json_t *item);

/* Adds the fields of `more` and takes it over. Fails in the same way as api_push(). */
json_t *api_merge(json_t *object, json_t *more);

/* Both count blocks from 1. */
json_t *api_pairs_json(const bj_pair *pairs, size_t count);
json_t *api_blocks_json(const uint32_t *blocks, size_t count);

/* The rows of a matrix that is stored by rows. `entry` converts the one at a place. */
json_t *api_square_json(const void *matrix, size_t order,
                        json_t *(*entry)(const void *matrix, size_t place));

/* An object with `kind`, `class` and `convergence_proven`. */
json_t *api_class_json(const bj_sequence *sequence, bj_class which);

/* A witness says each pair up to seven times, so its sequences share the nodes of one table. */
json_t *api_pair_table(size_t blocks);
json_t *api_sequence_json(const json_t *table, const bj_sequence *sequence);

/* The links of a chain, each with the sequence that it reaches. */
json_t *api_chain_json(const json_t *table, const bj_chain *chain);

#endif
