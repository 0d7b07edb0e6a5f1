#include <stdlib.h>

#include <blockjacobi/operators.h>

#include "api/strategies/query.h"
#include "api/strategies/routes.h"
#include "api/strategies/values.h"

static bool check_size(size_t size, int limit, const char *what, api_error *error)
{
    if (size <= (size_t)limit)
        return true;
    return api_refuse(error, 422, "too_large",
                      "The %s is %zu, past this route's limit of %d. Use fewer or smaller blocks.",
                      what, size, limit);
}

static bool check_sizes(const api_query *query, const bj_sequence *sequence, api_error *error)
{
    return check_size(bj_vec_length(query->partition, query->blocks), API_OPERATOR_MAX_ORDER,
                      "order K of the operator", error) &&
           check_size(sequence->length, API_OPERATOR_MAX_STEPS, "number of steps", error) &&
           check_size(bj_transformations_size(query->partition, sequence), API_OPERATOR_MAX_ENTRIES,
                      "number of entries in the transformations", error);
}

static bool read_square(const json_t *rows, size_t order, double *u)
{
    if (json_array_size(rows) != order)
        return false;
    for (size_t k = 0; k < order * order; k++) {
        const json_t *row = json_array_get(rows, k / order);
        const json_t *entry = json_array_get(row, k % order);
        if (json_array_size(row) != order || !json_is_number(entry))
            return false;
        u[k] = json_number_value(entry);
    }
    return true;
}

static bool read_transformations(const json_t *list, const size_t *partition,
                                 const bj_sequence *sequence, double *u, api_error *error)
{
    if (!json_is_array(list) || json_array_size(list) != sequence->length)
        return api_refuse(error, 422, "invalid_field",
                          "'transformations' must be a list of %zu matrices, one for each step.",
                          sequence->length);
    for (size_t step = 0; step < sequence->length; step++) {
        bj_pair pair = sequence->pairs[step];
        size_t order = partition[pair.i] + partition[pair.j];
        if (!read_square(json_array_get(list, step), order, u))
            return api_refuse(error, 422, "invalid_field",
                              "Entry %zu of 'transformations' is for the pair [%u, %u], and must "
                              "be %zu rows of %zu numbers.",
                              step + 1, pair.i + 1, pair.j + 1, order, order);
        u += order * order;
    }
    return true;
}

static bool find_transformations(const api_query *query, const bj_sequence *sequence, double *u,
                                 api_error *error)
{
    const json_t *given = api_given(query->fields, "transformations");
    const json_t *seed = api_given(query->fields, "seed");
    if (given && seed)
        return api_refuse(error, 422, "invalid_field",
                          "Give 'seed' or 'transformations', not both.");
    if (given)
        return read_transformations(given, query->partition, sequence, u, error);

    int64_t number = 0;
    if (seed && !api_whole_number(seed, 0, INT64_MAX, &number))
        return api_refuse(error, 422, "invalid_field",
                          "'seed' must be a whole number from 0 to 2^63 - 1.");
    bj_error failure;
    return api_succeeded(
        bj_transformations_draw(query->partition, sequence, (uint64_t)number, u, &failure),
        &failure, error);
}

static json_t *entry_json(const void *matrix, size_t place)
{
    return json_real(((const double *)matrix)[place]);
}

static json_t *measure(const api_query *query, const double *matrix, size_t order, api_error *error)
{
    double norm = 0;
    double radius = 0;
    bj_error failure;
    if (!api_succeeded(bj_operator_measure(order, matrix, &norm, &radius, &failure), &failure,
                       error))
        return NULL;
    json_t *answer = json_pack("{sI sf sf}", "order", (json_int_t)order, "spectral_norm", norm,
                               "spectral_radius", radius);
    if (json_is_true(api_given(query->fields, "matrix")))
        answer = api_merge(answer,
                           json_pack("{so}", "matrix", api_square_json(matrix, order, entry_json)));
    return api_or_out_of_memory(answer, error);
}

static json_t *form(const api_query *query, const bj_sequence *sequence, api_error *error)
{
    size_t order = bj_vec_length(query->partition, query->blocks);
    double *u = calloc(bj_transformations_size(query->partition, sequence) + 1, sizeof *u);
    double *matrix = calloc(order * order + 1, sizeof *matrix);
    bj_error failure;
    json_t *answer = NULL;
    if (!u || !matrix)
        (void)api_out_of_memory(error);
    else if (find_transformations(query, sequence, u, error) &&
             api_succeeded(bj_operator_form(query->partition, sequence, u, matrix, &failure),
                           &failure, error))
        answer = measure(query, matrix, order, error);
    free(matrix);
    free(u);
    return answer;
}

static bool check_matrix_flag(const api_query *query, api_error *error)
{
    const json_t *flag = api_given(query->fields, "matrix");
    if (!flag || json_is_boolean(flag))
        return true;
    return api_refuse(error, 422, "invalid_field",
                      "'matrix' must be true or false: whether to return the operator's rows.");
}

static json_t *answer_operator(const api_query *query, api_error *error)
{
    bj_sequence sequence = {0};
    json_t *answer = NULL;
    if (check_matrix_flag(query, error) &&
        api_query_sequence(query, "strategy", &sequence, error) &&
        check_sizes(query, &sequence, error))
        answer = form(query, &sequence, error);
    bj_sequence_free(&sequence);
    return answer;
}

json_t *api_strategies_operator(const char *body, size_t size, api_error *error)
{
    return api_query_answer(body, size,
                            "blocks, partition, strategy, seed, transformations, matrix",
                            answer_operator, error);
}
