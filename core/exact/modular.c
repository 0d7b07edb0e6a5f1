#include "exact/modular.h"

#include "exact/binary.h"
#include "matrix/blas.h"
#include "strategy/random.h"

/* Residues are held as doubles of at most 22 bits, so a panel's products add up exactly. */
enum {
    PANEL = 48,
    STRIP = 96,
    PRIMES = 2,
};

typedef struct {
    int64_t prime, root_of_minus_one;
    double modulus, inverse;
} field;

static int64_t power(int64_t base, int64_t exponent, int64_t prime)
{
    int64_t result = 1;
    for (base %= prime; exponent; exponent /= 2, base = base * base % prime)
        result = exponent % 2 ? result * base % prime : result;
    return result;
}

static bool is_prime(int64_t odd)
{
    for (int64_t divisor = 3; divisor * divisor <= odd; divisor += 2)
        if (odd % divisor == 0)
            return false;
    return true;
}

/* For a prime that is 5 modulo 8, 2 is no square, so 2^((p - 1) / 4) squares to -1. */
static field draw_field(bj_random *random, int64_t last)
{
    int64_t prime = 0;
    do
        prime = (int64_t)((1 << 22) + bj_random_next(random) % (1 << 19) * 8 + 5);
    while (prime == last || !is_prime(prime));
    return (field){prime, power(2, (prime - 1) / 4, prime), (double)prime, 1 / (double)prime};
}

/* The residue nearest to zero, of an integer below 2^53. */
static inline double reduce(double x, field f)
{
    return x - ((x * f.inverse + 0x1.8p52) - 0x1.8p52) * f.modulus;
}

static void reduce_all(size_t n, double *x, field f)
{
    for (size_t k = 0; k < n; k++)
        x[k] = reduce(x[k], f);
}

static int64_t power_of_two(int exponent, field f)
{
    return power(exponent < 0 ? (f.prime + 1) / 2 : 2, abs(exponent), f.prime);
}

static void add_summand(const bj_summand *s, field f, bj_matrix a, const bj_team *team)
{
    bj_binary factor = bj_binary_of(s->factor);
    double weights[BJ_EXPONENTS];
    weights[0] = (double)(factor.odd % f.prime *
                          power_of_two(factor.exponent + s->exponent + BJ_LOWEST_EXPONENT, f));
    weights[0] = reduce(weights[0], f);
    for (size_t k = 1; k < BJ_EXPONENTS; k++)
        weights[k] = reduce(2 * weights[k - 1], f);
#pragma omp parallel for num_threads(team->threads)
    for (size_t c = 0; c < s->columns; c++)
        for (size_t k = 0; k < s->rows * s->parts; k++) {
            bj_binary x = bj_binary_of(s->entries[c * s->stride * s->parts + k]);
            double term = (double)(x.odd % f.prime) * weights[x.exponent - BJ_LOWEST_EXPONENT];
            bool imaginary = s->parts == 2 && k % 2;
            double *entry = bj_at(a, s->row + (s->parts == 2 ? k / 2 : k), c);
            *entry = reduce(
                *entry + (imaginary ? reduce(term, f) * (double)f.root_of_minus_one : term), f);
        }
}

static void load(const bj_exact_sum *sum, field f, bj_matrix a, const bj_team *team)
{
    memset(a.data, 0, a.rows * a.columns * sizeof *a.data);
    for (size_t k = 0; k < sum->count; k++)
        add_summand(&sum->summands[k], f, a, team);
    for (size_t c = a.columns; (sum->centers_rows || sum->centers_columns) && c-- > 0;)
        for (size_t r = a.rows; r-- > 0;)
            *bj_at(a, r, c) -= sum->centers_rows ? *bj_at(a, 0, c) : *bj_at(a, r, 0);
}

/* Gauss and Jordan's elimination by columns. It leaves the independent ones first, with I in their
 * pivots' rows, and returns how many they are. */
static size_t reduce_panel(bj_matrix panel, field f, size_t *pivots)
{
    size_t rank = 0, rows = panel.rows;
    for (size_t c = 0; c < panel.columns; c++) {
        double *column =
            memmove(bj_column(panel, rank), bj_column(panel, c), rows * sizeof *column);
        reduce_all(rows, column, f);
        size_t pivot = 0;
        while (pivot < rows && column[pivot] == 0)
            pivot++;
        if (pivot == rows)
            continue;
        double inverse = (double)power((int64_t)column[pivot], f.prime - 2, f.prime);
        for (size_t r = 0; r < rows; r++)
            column[r] = reduce(column[r] * inverse, f);
        for (size_t other = 0; other < panel.columns; other++)
            if (other < rank || other > c)
                bj_axpby(rows, -reduce(*bj_at(panel, pivot, other), f), column, 1,
                         bj_column(panel, other));
        pivots[rank++] = pivot;
    }
    reduce_all(rows * rank, panel.data, f);
    return rank;
}

/* Clears the pivots' rows in the later columns. */
static void eliminate(bj_matrix basis, const size_t *pivots, bj_matrix rest, field f, bj_team *team)
{
#pragma omp parallel for num_threads(team->threads) schedule(dynamic)
    for (size_t first = 0; first < rest.columns; first += STRIP) {
        double entries[PANEL * STRIP];
        bj_matrix strip = bj_columns(rest, first, bj_min(STRIP, rest.columns - first));
        bj_matrix multiples = bj_packed(entries, basis.columns, strip.columns);
        for (size_t c = 0; c < strip.columns; c++)
            for (size_t k = 0; k < basis.columns; k++)
                *bj_at(multiples, k, c) = reduce(*bj_at(strip, pivots[k], c), f);
        bj_gemm(-1, basis, BJ_AS_IS, multiples, BJ_AS_IS, 1, strip);
        reduce_all(strip.rows * strip.columns, strip.data, f);
    }
}

static size_t rank_of(bj_matrix a, field f, bj_team *team)
{
    size_t rank = 0, pivots[PANEL];
    for (size_t first = 0; first < a.columns && rank < a.rows && !bj_team_cancelled(team);
         first += PANEL) {
        size_t next = bj_min(first + PANEL, a.columns);
        size_t found = reduce_panel(bj_columns(a, first, next - first), f, pivots);
        if (found)
            eliminate(bj_columns(a, first, found), pivots, bj_columns(a, next, a.columns - next), f,
                      team);
        rank += found;
    }
    return rank;
}

static bj_random seed_from(const bj_exact_sum *sum)
{
    bj_random random = {0};
    for (const bj_summand *s = sum->summands; s < sum->summands + sum->count; s++)
        for (size_t c = 0; c < s->columns; c++)
            for (size_t k = 0; k < s->rows * s->parts; k++) {
                uint64_t bits = 0;
                memcpy(&bits, &s->entries[c * s->stride * s->parts + k], sizeof bits);
                random.state = bj_random_next(&random) ^ bits;
            }
    return random;
}

bj_status bj_modular_rank(const bj_exact_sum *sum, bj_team *team, size_t *rank)
{
    BJ_OWNED(bj_matrix) a = {0};
    BJ_TRY(bj_matrix_make(sum->rows, sum->columns, &a));
    bj_random random = seed_from(sum);
    field f = {0};
    *rank = 0;
    for (int k = 0; k < PRIMES && *rank < bj_min(a.rows, a.columns); k++) {
        f = draw_field(&random, f.prime);
        load(sum, f, a, team);
        *rank = bj_max(*rank, rank_of(a, f, team));
    }
    return bj_team_status(team);
}

size_t bj_modular_memory(size_t rows, size_t columns)
{
    return bj_matrix_memory(rows, columns);
}
