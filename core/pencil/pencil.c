#include "pencil/pencil.h"

#include "exact/modular.h"
#include "matrix/dense.h"
#include "matrix/product.h"
#include "pencil/gram.h"

static bj_status make_operand(size_t n, bj_matrix matrix, const bj_team *team, bj_operand *operand)
{
    operand->matrix = matrix;
    operand->scale = bj_allocate(2 * n, sizeof *operand->scale);
    BJ_NEED(operand->scale);
    operand->weights = operand->scale + n;
    operand->balance = (bj_balance){.norm = 1, .grading = 1};
    return matrix.data ? bj_balance_make(matrix, team, &operand->balance) : BJ_OK;
}

static bj_wide natural_weight(const bj_pencil *pencil, const bj_operand *operand, size_t k)
{
    if (!operand->matrix.data)
        return 1;
    bj_wide d = (operand->table ? operand->table->scales[k] : 1) / operand->balance.inverse_d[k];
    return pencil->exponents[k] ? ldexpl(d, pencil->exponents[k]) : d;
}

/* A weight that would leave the range of doubles is raised, which only makes its row of H shorter.
 */
static void weigh(const bj_pencil *pencil, bj_operand *operand)
{
    bj_wide heaviest = 0;
    for (size_t k = 0; k < pencil->n; k++)
        heaviest = bj_wide_larger(heaviest, natural_weight(pencil, operand, k));
    operand->unit = heaviest / BJ_TOP_WEIGHT;
    operand->is_graded = false;
    for (size_t k = 0; k < pencil->n; k++) {
        bj_wide natural = natural_weight(pencil, operand, k);
        bj_wide weight = bj_wide_larger(natural, heaviest * 0x1p-1070L);
        operand->weights[k] = (double)(weight / operand->unit);
        operand->is_graded = operand->is_graded || weight < heaviest;
        if (operand->matrix.data)
            operand->scale[k] = (double)(operand->balance.inverse_d[k] * natural / weight);
    }
}

void bj_pencil_choose(bj_pencil *pencil, bj_wide p, bj_wide q)
{
    pencil->p = p;
    pencil->q = q;
    for (size_t k = 0; !bj_is_standard(pencil) && k < pencil->n; k++) {
        bj_wide size = fabsl(p * bj_real(*bj_at(pencil->a.matrix, k, k)) +
                             q * bj_real(*bj_at(pencil->b.matrix, k, k)));
        pencil->exponents[k] = size > 0 ? -ilogbl(sqrtl(2 * size)) : 0;
    }
    weigh(pencil, &pencil->a);
    weigh(pencil, &pencil->b);
}

static bj_status complete(bj_matrix a, bj_matrix b, const bj_team *team, bj_pencil *pencil)
{
    size_t n = pencil->n = a.rows;
    pencil->exponents = bj_allocate_zeros(n, sizeof *pencil->exponents);
    BJ_NEED(pencil->exponents);
    BJ_TRY(make_operand(n, a, team, &pencil->a));
    BJ_TRY(make_operand(n, b, team, &pencil->b));
    bj_pencil_choose(pencil, 0, 1);
    return BJ_OK;
}

bj_status bj_pencil_make(bj_matrix a, bj_matrix b, const bj_team *team, bj_pencil *pencil)
{
    *pencil = (bj_pencil){0};
    return complete(a, b, team, pencil);
}

bj_status bj_pencil_of_table(const bj_table *table, uint8_t slices, bj_team *team,
                             bj_pencil *pencil)
{
    size_t n = table->columns;
    *pencil = (bj_pencil){.a.table = table};
    bj_operand *gram = &pencil->a;
    double entry_error = 0, squares = 0;
    BJ_TRY(bj_matrix_make(n, n, &gram->matrix));
    BJ_TRY(bj_matrix_make(n, n, &gram->low));
    BJ_TRY(bj_gram_form(table, slices, team, gram->matrix, gram->low, &entry_error));
    BJ_TRY(complete(gram->matrix, (bj_matrix){0}, team, pencil));
    for (size_t k = 0; k < n; k++)
        squares += gram->scale[k] * gram->scale[k];
    gram->error = BJ_MARGIN * squares * entry_error + 4 * BJ_TWOFOLD_ERROR * gram->balance.norm;
    gram->balance.norm = gram->balance.norm * BJ_MARGIN + gram->error;
    gram->balance.grading = table->grading;
    gram->balance.zero_rows = table->centering == BJ_UNCENTERED ? gram->balance.zero_rows : 0;
    return BJ_OK;
}

static void free_operand(bj_operand *operand)
{
    if (operand->table) {
        bj_matrix_free(&operand->matrix);
        bj_matrix_free(&operand->low);
    }
    bj_balance_free(&operand->balance);
    bj_release(&operand->scale);
}

void bj_pencil_free(bj_pencil *pencil)
{
    free_operand(&pencil->a);
    free_operand(&pencil->b);
    bj_release(&pencil->exponents);
}

bool bj_is_plainly_diagonal(const bj_pencil *pencil)
{
    return bj_is_standard(pencil) && !pencil->a.table && bj_is_diagonal(pencil->a.matrix);
}

static void add_summand(bj_exact_sum *sum, bj_matrix a, bj_wide factor)
{
    int exponent = 0;
    double mantissa = (double)frexpl(factor, &exponent);
    if (factor != 0)
        sum->summands[sum->count++] = (bj_summand){
            (const double *)a.data, BJ_PARTS, a.rows, a.columns, a.stride, mantissa, exponent, 0};
}

bj_status bj_pencil_nullity(const bj_pencil *pencil, bj_wide p, bj_wide q, bj_team *team,
                            size_t *nullity)
{
    assert(q == 0 || !bj_is_standard(pencil));
    if (pencil->a.table)
        return bj_table_nullity(pencil->a.table, team, nullity);
    bj_exact_sum sum = {pencil->n, .columns = pencil->n};
    add_summand(&sum, pencil->a.matrix, p);
    add_summand(&sum, pencil->b.matrix, q);
    size_t rank = 0;
    BJ_TRY(bj_modular_rank(&sum, team, &rank));
    *nullity = pencil->n - rank;
    return BJ_OK;
}
