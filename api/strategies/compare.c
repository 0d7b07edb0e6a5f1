#include <blockjacobi/relations.h>

#include "api/strategies/query.h"
#include "api/strategies/routes.h"
#include "api/strategies/values.h"

static json_t *steps_json(const uint32_t *steps, size_t count)
{
    json_t *list = json_array();
    for (size_t k = 0; k < count; k++)
        list = api_push(list, json_integer(steps[k]));
    return list;
}

static json_t *weak_json(const bj_chain *chain, size_t blocks)
{
    json_t *table = api_pair_table(blocks);
    json_t *links = api_chain_json(table, chain);
    json_decref(table);
    return json_pack("{sI so}", "shifts", (json_int_t)chain->shifts, "chain", links);
}

/* A field for each relation: null unless it holds. */
static json_t *witnesses_json(const bj_comparison *found, const bj_sequence *a)
{
    json_t *equivalent = found->equivalent
                             ? json_pack("{so}", "steps", steps_json(found->steps, a->length))
                             : json_null();
    json_t *shift = found->shift_equivalent ? json_pack("{sI}", "shift", (json_int_t)found->shift)
                                            : json_null();
    json_t *weak = found->weak_equivalent ? weak_json(&found->chain, a->blocks) : json_null();
    json_t *permutation =
        found->permutation_equivalent
            ? json_pack("{so}", "permutation", api_blocks_json(found->permutation, a->blocks))
            : json_null();
    return json_pack("{so so so so}", "equivalent", equivalent, "shift_equivalent", shift,
                     "weak_equivalent", weak, "permutation_equivalent", permutation);
}

static json_t *comparison_json(const bj_comparison *found, const bj_sequence *a)
{
    return json_pack("{sb sb sb sb so}", "equivalent", found->equivalent, "shift_equivalent",
                     found->shift_equivalent, "weak_equivalent", found->weak_equivalent,
                     "permutation_equivalent", found->permutation_equivalent, "witnesses",
                     witnesses_json(found, a));
}

static json_t *compare(const api_query *query, api_error *error)
{
    bj_sequence a = {0};
    bj_sequence b = {0};
    bj_comparison found = {0};
    bj_error failure;
    json_t *answer = NULL;
    if (api_query_sequence(query, "a", &a, error) && api_query_sequence(query, "b", &b, error) &&
        api_succeeded(bj_compare(&a, &b, &found, &failure), &failure, error))
        answer = api_or_out_of_memory(comparison_json(&found, &a), error);
    bj_comparison_free(&found);
    bj_sequence_free(&b);
    bj_sequence_free(&a);
    return answer;
}

json_t *api_strategies_compare(const char *body, size_t size, api_error *error)
{
    return api_query_answer(body, size, "blocks, partition, a, b", compare, error);
}
