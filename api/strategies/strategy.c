#include "api/strategies/strategy.h"

#include <stdlib.h>

#include "api/buffer.h"
#include "api/strategies/values.h"

static bool read_name(const json_t *value, const char *field, bj_strategy *strategy,
                      api_error *error)
{
    const char *text = json_string_value(value);
    if (text && bj_strategy_name_parse(text, &strategy->name))
        return true;
    api_buffer names = {.cap = sizeof error->detail};
    for (bj_strategy_name name = BJ_ROW_CYCLIC; name < BJ_EXPLICIT_PAIRS; name++)
        api_buffer_printf(&names, "%s%s", names.size ? ", " : "", bj_strategy_name_text(name));
    const char *list = names.failed ? "those of GET /v1/strategies" : names.data;
    if (text)
        api_error_set(error, 422, "invalid_strategy",
                      "'%s' names the unknown strategy '%.64s'. Use one of %s.", field, text, list);
    else
        api_error_set(error, 422, "invalid_strategy", "'%s.name' must be a string: one of %s.",
                      field, list);
    api_buffer_free(&names);
    return false;
}

static bool read_block(const json_t *value, uint32_t *block)
{
    int64_t number = 0;
    if (!api_whole_number(value, 1, UINT32_MAX, &number))
        return false;
    *block = (uint32_t)(number - 1);
    return true;
}

/* Room for the list's entries at `size` bytes each, or NULL. `rule` says what the list must be. */
static void *room_for(const json_t *list, size_t size, const char *field, const char *rule,
                      api_error *error)
{
    void *room = json_is_array(list) ? calloc(json_array_size(list) + 1, size) : NULL;
    if (!json_is_array(list))
        api_error_set(error, 422, "invalid_strategy", "In '%s', %s.", field, rule);
    else if (!room)
        (void)api_out_of_memory(error);
    return room;
}

static bool read_pairs(const json_t *list, const char *field, bj_strategy *strategy,
                       api_error *error)
{
    const char *rule = "'pairs' must be a list such as [[1, 2], [1, 3], [2, 3]]";
    bj_pair *pairs = room_for(list, sizeof *pairs, field, rule, error);
    if (!pairs)
        return false;
    size_t count = json_array_size(list);
    *strategy = (bj_strategy){.name = BJ_EXPLICIT_PAIRS, .pairs = pairs, .pair_count = count};
    for (size_t step = 0; step < count; step++) {
        const json_t *pair = json_array_get(list, step);
        if (json_array_size(pair) != 2 || !read_block(json_array_get(pair, 0), &pairs[step].i) ||
            !read_block(json_array_get(pair, 1), &pairs[step].j))
            return api_refuse(error, 422, "invalid_strategy",
                              "Entry %zu of '%s.pairs' must be two block numbers, counted from 1.",
                              step + 1, field);
    }
    return true;
}

static bool read_permutation(const json_t *list, const char *field, bj_strategy *strategy,
                             api_error *error)
{
    const char *rule = "'permutation' must be a list such as [2, 3, 1]";
    uint32_t *images = room_for(list, sizeof *images, field, rule, error);
    if (!images)
        return false;
    strategy->permutation = images;
    strategy->permutation_count = json_array_size(list);
    for (size_t k = 0; k < strategy->permutation_count; k++)
        if (!read_block(json_array_get(list, k), &images[k]))
            return api_refuse(error, 422, "invalid_strategy",
                              "Entry %zu of '%s.permutation' must be a block number, counted "
                              "from 1.",
                              k + 1, field);
    return true;
}

static bool read_base(const json_t *object, const char *field, bj_strategy *strategy,
                      api_error *error)
{
    const json_t *name = api_given(object, "name");
    const json_t *pairs = api_given(object, "pairs");
    const json_t *seed = api_given(object, "seed");
    if (!name == !pairs)
        return api_refuse(error, 422, "invalid_strategy",
                          "'%s' needs either 'name' or 'pairs', and not both.", field);
    if (pairs && seed)
        return api_refuse(error, 422, "invalid_strategy",
                          "'%s.seed' goes with 'name', not with 'pairs'.", field);
    if (pairs)
        return read_pairs(pairs, field, strategy, error);

    int64_t number = 0;
    if (seed && !api_whole_number(seed, 0, INT64_MAX, &number))
        return api_refuse(error, 422, "invalid_strategy",
                          "'%s.seed' must be a whole number from 0 to 2^63 - 1.", field);
    strategy->seed = (uint64_t)number;
    return read_name(name, field, strategy, error);
}

static bool read_transforms(const json_t *object, const char *field, bj_strategy *strategy,
                            api_error *error)
{
    const json_t *reverse = api_given(object, "reverse");
    const json_t *permutation = api_given(object, "permutation");
    const json_t *shift = api_given(object, "shift");
    if (reverse && !json_is_boolean(reverse))
        return api_refuse(error, 422, "invalid_strategy", "'%s.reverse' must be true or false.",
                          field);
    strategy->reverse = json_is_true(reverse);
    if (shift && !api_whole_number(shift, INT64_MIN, INT64_MAX, &strategy->shift))
        return api_refuse(error, 422, "invalid_strategy", "'%s.shift' must be a whole number.",
                          field);
    return !permutation || read_permutation(permutation, field, strategy, error);
}

bool api_strategy_parse(const json_t *value, const char *field, bj_strategy *strategy,
                        api_error *error)
{
    *strategy = (bj_strategy){0};
    if (json_is_string(value))
        return read_name(value, field, strategy, error);
    if (!json_is_object(value))
        return api_refuse(error, 422, "invalid_strategy",
                          "'%s' must be a name such as \"row-cyclic\", or an object with 'name' "
                          "or 'pairs'.",
                          field);
    if (api_only_fields(value, field, "name, seed, pairs, reverse, permutation, shift", error) &&
        read_base(value, field, strategy, error) && read_transforms(value, field, strategy, error))
        return true;
    api_strategy_free(strategy);
    return false;
}

void api_strategy_free(bj_strategy *strategy)
{
    free((void *)strategy->pairs);
    free((void *)strategy->permutation);
    *strategy = (bj_strategy){0};
}

json_t *api_strategy_json(const bj_strategy *strategy)
{
    json_t *object =
        strategy->name == BJ_EXPLICIT_PAIRS
            ? json_pack("{so}", "pairs", api_pairs_json(strategy->pairs, strategy->pair_count))
            : json_pack("{ss}", "name", bj_strategy_name_text(strategy->name));
    if (bj_strategy_is_seeded(strategy->name))
        object = api_merge(object, json_pack("{sI}", "seed", (json_int_t)strategy->seed));
    if (strategy->reverse)
        object = api_merge(object, json_pack("{sb}", "reverse", true));
    if (strategy->permutation) {
        json_t *images = api_blocks_json(strategy->permutation, strategy->permutation_count);
        object = api_merge(object, json_pack("{so}", "permutation", images));
    }
    if (strategy->shift != 0)
        object = api_merge(object, json_pack("{sI}", "shift", (json_int_t)strategy->shift));
    return object;
}
