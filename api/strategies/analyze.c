#include <math.h>
#include <stdlib.h>

#include <blockjacobi/classes.h>
#include <blockjacobi/contraction.h>

#include "api/strategies/query.h"
#include "api/strategies/routes.h"
#include "api/strategies/values.h"

static bool read_rho(const api_query *query, double *rho, api_error *error)
{
    const json_t *value = api_given(query->fields, "rho");
    *rho = value ? json_number_value(value) : 1;
    if (*rho > 0 && *rho <= 1)
        return true;
    return api_refuse(error, 422, "invalid_field", "'rho' must be a number above 0 and at most 1.");
}

static json_t *step_json(const void *matrix, size_t place)
{
    return json_integer(((const int32_t *)matrix)[place]);
}

static json_t *ordering_matrix_json(const bj_sequence *sequence)
{
    size_t m = sequence->blocks;
    int32_t *matrix = malloc(m * m * sizeof *matrix);
    if (!matrix)
        return NULL;
    bj_sequence_ordering_matrix(sequence, matrix);
    json_t *rows = api_square_json(matrix, m, step_json);
    free(matrix);
    return rows;
}

static json_t *families_json(const bj_classification *found)
{
    return json_pack("{sb sb sb sb}", "column_wise", found->column_wise, "row_wise",
                     found->row_wise, "reverse_column_wise", found->reverse_column_wise,
                     "reverse_row_wise", found->reverse_row_wise);
}

static json_t *witness_json(const json_t *table, const bj_witness *witness)
{
    const bj_sequence *serial = &witness->serial;
    return json_pack(
        "{so sb sI so so}", "permutation", api_blocks_json(witness->permutation, serial->blocks),
        "reversed", witness->reversed, "shifts", (json_int_t)witness->chain.shifts, "chain",
        api_chain_json(table, &witness->chain), "serial", api_sequence_json(table, serial));
}

static bool occurs(size_t order, const size_t *orders, size_t count)
{
    for (size_t k = 0; k < count; k++)
        if (orders[k] == order)
            return true;
    return false;
}

static json_t *gamma_json(size_t n_i, size_t n_j, double rho)
{
    double log2_gamma = bj_log2_gamma(n_i, n_j);
    return json_pack("{s[II] sf sf sf}", "orders", (json_int_t)n_i, (json_int_t)n_j, "gamma",
                     exp2(log2_gamma), "log10_gamma", log2_gamma * log10(2), "rho_gamma",
                     rho * exp2(log2_gamma));
}

/* One entry for each (n_i, n_j) with i < j: the first i and the last j stand for their equals. */
static json_t *gammas_json(const api_query *query, double rho)
{
    const size_t *orders = query->partition;
    json_t *list = json_array();
    for (size_t i = 0; i < query->blocks; i++) {
        if (occurs(orders[i], orders, i))
            continue;
        for (size_t j = i + 1; j < query->blocks; j++)
            if (!occurs(orders[j], orders + j + 1, query->blocks - j - 1))
                list = api_push(list, gamma_json(orders[i], orders[j], rho));
    }
    return list;
}

static json_t *bound_json(const api_query *query, const bj_witness *witness, double rho)
{
    bj_contraction bound;
    if (bj_contraction_bound(query->partition, query->blocks, witness->permutation, rho, &bound,
                             NULL) != BJ_OK)
        return NULL;
    return json_pack("{sf sI sf sf sf sf so}", "rho", rho, "sweeps",
                     (json_int_t)witness->chain.shifts + 1, "eta", bound.eta, "mu", bound.mu,
                     "log10_one_minus_eta", bound.log2_eta_gap * log10(2), "log10_one_minus_mu",
                     bound.log2_mu_gap * log10(2), "gammas", gammas_json(query, rho));
}

static json_t *analysis_json(const api_query *query, const bj_sequence *sequence,
                             const bj_classification *found, const bj_witness *witness, double rho)
{
    bool proven = bj_class_is_proven(found->narrowest);
    json_t *table = api_pair_table(sequence->blocks);
    /* clang-format off */
    json_t *details = json_pack("{sI so sI so so so so}",
                                "blocks", (json_int_t)sequence->blocks,
                                "families", families_json(found),
                                "parallel_steps", (json_int_t)bj_sequence_parallel_steps(sequence),
                                "bound", proven ? bound_json(query, witness, rho) : json_null(),
                                "pairs", api_sequence_json(table, sequence),
                                "ordering_matrix", ordering_matrix_json(sequence),
                                "witness", proven ? witness_json(table, witness) : json_null());
    /* clang-format on */
    json_decref(table);
    return api_merge(api_class_json(sequence, found->narrowest), details);
}

static json_t *analyze(const api_query *query, api_error *error)
{
    double rho = 0;
    bj_sequence sequence = {0};
    bj_classification found;
    bj_witness witness = {0};
    bj_error failure;
    json_t *answer = NULL;
    if (read_rho(query, &rho, error) && api_query_sequence(query, "strategy", &sequence, error) &&
        api_succeeded(bj_classify(&sequence, &found, &witness, &failure), &failure, error))
        answer =
            api_or_out_of_memory(analysis_json(query, &sequence, &found, &witness, rho), error);
    bj_witness_free(&witness);
    bj_sequence_free(&sequence);
    return answer;
}

json_t *api_strategies_analyze(const char *body, size_t size, api_error *error)
{
    return api_query_answer(body, size, "blocks, partition, strategy, rho", analyze, error);
}
