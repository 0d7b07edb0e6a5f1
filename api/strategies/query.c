#include "api/strategies/query.h"

#include "api/json/load.h"
#include "api/strategies/routes.h"
#include "api/strategies/strategy.h"
#include "api/strategies/values.h"

static bool take_block_count(size_t count, api_query *query, api_error *error)
{
    if (count > API_QUERY_MAX_BLOCKS)
        return api_refuse(error, 422, "too_large",
                          "%zu blocks are past this route's limit of %d. A job reports the class "
                          "of its strategy for up to %d.",
                          count, API_QUERY_MAX_BLOCKS, BJ_MAX_BLOCKS);
    query->blocks = count;
    return true;
}

static bool read_blocks(const json_t *value, api_query *query, api_error *error)
{
    int64_t count = 0;
    if (!api_whole_number(value, 1, INT64_MAX, &count))
        return api_refuse(error, 422, "invalid_field",
                          "'blocks' must be a whole number from 1 to %d.", API_QUERY_MAX_BLOCKS);
    if (!take_block_count((size_t)count, query, error))
        return false;
    for (size_t block = 0; block < query->blocks; block++)
        query->partition[block] = 1;
    return true;
}

static bool read_partition(const json_t *list, api_query *query, api_error *error)
{
    if (json_array_size(list) == 0)
        return api_refuse(error, 422, "invalid_partition",
                          "'partition' must be a list of block orders, such as [3, 2, 2].");
    if (!take_block_count(json_array_size(list), query, error))
        return false;
    int64_t room = BJ_MAX_ORDER;
    for (size_t block = 0; block < query->blocks; block++) {
        int64_t order = 0;
        if (!api_whole_number(json_array_get(list, block), 1, INT64_MAX, &order))
            return api_refuse(error, 422, "invalid_partition",
                              "Entry %zu of 'partition' must be a whole number from 1.", block + 1);
        if (order > room)
            return api_refuse(error, 422, "too_large",
                              "'partition' sums to more than the limit of %d.", BJ_MAX_ORDER);
        room -= order;
        query->partition[block] = (size_t)order;
    }
    return true;
}

static bool read_shape(api_query *query, api_error *error)
{
    const json_t *blocks = api_given(query->fields, "blocks");
    const json_t *partition = api_given(query->fields, "partition");
    if (!blocks && !partition)
        return api_refuse(error, 422, "invalid_field",
                          "Give 'blocks', the number of blocks, or 'partition', their orders.");
    if (blocks && !read_blocks(blocks, query, error))
        return false;
    if (blocks && json_is_array(partition) && json_array_size(partition) != query->blocks)
        return api_refuse(
            error, 422, "invalid_partition",
            "'blocks' is %zu, but 'partition' has %zu entries. One of them is enough.",
            query->blocks, json_array_size(partition));
    return !partition || read_partition(partition, query, error);
}

/* Jansson spends the most on a list of empty objects, and the largest answer has a gamma for each
 * of 32,385 pairs of orders. */
size_t api_strategies_memory(size_t body_size)
{
    return 96 * body_size + ((size_t)72 << 20);
}

json_t *api_query_answer(const char *body, size_t size, const char *known,
                         api_query_handler *handler, api_error *error)
{
    if (size > API_STRATEGIES_MAX_BODY) {
        api_error_set(error, 413, "body_too_large",
                      "The body has %zu bytes, past this route's limit of %zu.", size,
                      API_STRATEGIES_MAX_BODY);
        return NULL;
    }
    api_query query = {.fields = api_json_load(body, size, error)};
    if (!query.fields)
        return NULL;
    json_t *answer = NULL;
    if (!json_is_object(query.fields))
        api_error_set(error, 422, "invalid_field",
                      "The body must be a JSON object. Its fields are %s.", known);
    else if (api_only_fields(query.fields, "this request", known, error) &&
             read_shape(&query, error))
        answer = handler(&query, error);
    json_decref(query.fields);
    return answer;
}

static bool check_length(size_t length, size_t blocks, const char *field, api_error *error)
{
    size_t limit = API_QUERY_MAX_MEAN_VISITS * blocks * (blocks - 1) / 2;
    if (limit == 0 || limit > API_QUERY_MAX_PAIRS)
        limit = API_QUERY_MAX_PAIRS;
    if (length > limit)
        return api_refuse(error, 422, "too_large",
                          "'%s' has %zu pairs, past this route's limit of %zu for %zu blocks.",
                          field, length, limit, blocks);
    return true;
}

/* A request may hold two strategies, so the error says which is at fault. */
static bool build(const bj_strategy *strategy, size_t blocks, const char *field,
                  bj_sequence *sequence, api_error *error)
{
    bj_error failure;
    if (api_succeeded(bj_sequence_build(strategy, blocks, sequence, &failure), &failure, error))
        return true;
    return api_refuse(error, error->status, error->code, "In '%s', %s.", field, failure.detail);
}

bool api_query_sequence(const api_query *query, const char *field, bj_sequence *sequence,
                        api_error *error)
{
    *sequence = (bj_sequence){0};
    const json_t *value = api_given(query->fields, field);
    if (!value)
        return api_refuse(error, 422, "invalid_field",
                          "Give '%s': a name such as \"row-cyclic\", or an object with 'name' or "
                          "'pairs'.",
                          field);
    bj_strategy strategy;
    bool ok = api_strategy_parse(value, field, &strategy, error) &&
              check_length(strategy.pair_count, query->blocks, field, error) &&
              build(&strategy, query->blocks, field, sequence, error);
    api_strategy_free(&strategy);
    return ok;
}

bool api_succeeded(bj_status status, const bj_error *failure, api_error *error)
{
    if (status != BJ_OK)
        api_error_from_library(error, failure);
    return status == BJ_OK;
}

json_t *api_or_out_of_memory(json_t *answer, api_error *error)
{
    if (!answer)
        (void)api_out_of_memory(error);
    return answer;
}
