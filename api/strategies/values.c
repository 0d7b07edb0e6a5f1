#include "api/strategies/values.h"

#include <math.h>
#include <string.h>

const json_t *api_given(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    return json_is_null(value) ? NULL : value;
}

bool api_whole_number(const json_t *value, int64_t low, int64_t high, int64_t *number)
{
    double real = json_real_value(value);
    if (json_is_integer(value))
        *number = json_integer_value(value);
    else if (json_is_real(value) && fabs(real) < 0x1p53 && real == floor(real))
        *number = (int64_t)real;
    else
        return false;
    return low <= *number && *number <= high;
}

static bool is_listed(const char *key, const char *list)
{
    while (*list) {
        size_t length = strcspn(list, ",");
        if (strlen(key) == length && memcmp(key, list, length) == 0)
            return true;
        list += length + strspn(list + length, ", ");
    }
    return false;
}

bool api_only_fields(const json_t *object, const char *owner, const char *known, api_error *error)
{
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach((json_t *)object, key, value)
    {
        if (!is_listed(key, known))
            return api_refuse(error, 422, "unknown_field",
                              "'%.64s' is not a field of %s. The fields are %s.", key, owner,
                              known);
    }
    return true;
}

json_t *api_push(json_t *array, json_t *item)
{
    if (json_array_append_new(array, item) == 0)
        return array;
    json_decref(array);
    return NULL;
}

json_t *api_merge(json_t *object, json_t *more)
{
    if (json_object_update_new(object, more) == 0)
        return object;
    json_decref(object);
    return NULL;
}

json_t *api_pairs_json(const bj_pair *pairs, size_t count)
{
    json_t *list = json_array();
    for (size_t step = 0; list && step < count; step++)
        list = api_push(list, api_blocks_json((uint32_t[]){pairs[step].i, pairs[step].j}, 2));
    return list;
}

json_t *api_blocks_json(const uint32_t *blocks, size_t count)
{
    json_t *list = json_array();
    for (size_t k = 0; k < count; k++)
        list = api_push(list, json_integer((json_int_t)blocks[k] + 1));
    return list;
}

json_t *api_square_json(const void *matrix, size_t order,
                        json_t *(*entry)(const void *matrix, size_t place))
{
    json_t *rows = json_array();
    for (size_t i = 0; rows && i < order; i++) {
        json_t *row = json_array();
        for (size_t j = 0; j < order; j++)
            row = api_push(row, entry(matrix, i * order + j));
        rows = api_push(rows, row);
    }
    return rows;
}

json_t *api_class_json(const bj_sequence *sequence, bj_class which)
{
    return json_pack("{ss ss sb}", "kind",
                     bj_sequence_is_cyclic(sequence) ? "cyclic" : "quasi-cyclic", "class",
                     bj_class_name(which), "convergence_proven", bj_class_is_proven(which));
}

json_t *api_pair_table(size_t blocks)
{
    json_t *table = json_array();
    for (uint32_t j = 1; table && j < blocks; j++)
        for (uint32_t i = 0; i < j; i++)
            table = api_push(table, api_blocks_json((uint32_t[]){i, j}, 2));
    return table;
}

json_t *api_sequence_json(const json_t *table, const bj_sequence *sequence)
{
    json_t *list = json_array();
    for (size_t step = 0; list && step < sequence->length; step++) {
        size_t j = sequence->pairs[step].j;
        json_t *pair = json_array_get(table, j * (j - 1) / 2 + sequence->pairs[step].i);
        list = api_push(list, json_incref(pair));
    }
    return list;
}

static json_t *link_json(const json_t *table, const bj_link *link)
{
    json_t *pairs = api_sequence_json(table, &link->reaches);
    if (link->shift == 0)
        return json_pack("{ss so}", "relation", "equivalent", "pairs", pairs);
    return json_pack("{ss sI so}", "relation", "shift", "shift", (json_int_t)link->shift, "pairs",
                     pairs);
}

json_t *api_chain_json(const json_t *table, const bj_chain *chain)
{
    json_t *links = json_array();
    for (size_t k = 0; k < chain->length; k++)
        links = api_push(links, link_json(table, &chain->links[k]));
    return links;
}
