#include "method/ladder.h"

#include "basis/eigenbasis.h"
#include "exact/modular.h"
#include "method/carry_climb.h"
#include "method/j_jacobi.h"
#include "method/jacobi.h"
#include "method/opening.h"
#include "method/partial.h"
#include "method/precise_update.h"
#include "method/preconditioned.h"
#include "method/refinement.h"

enum {
    PLAIN_ROUNDS = 2, /* Then whatever is unresolved gets digits. */
    MAX_ROUNDS = 200,
    MAX_IDLE_ROUNDS = 6,
};

/* Without a proof, values that may have lost more than this are refined all the same. */
static const double harmless_condition = 0x1p8;

/* Corrections need wide gaps to converge fast, and a last proof gains by narrow ones. */
static const double working_clearance = 0x1p20, last_clearance = 0x1p8;

static bool can_refine(const bj_climb *climb)
{
    return bj_may_follow(climb->work->task) && climb->work->answer->run.converged;
}

static bj_status find_nullity(bj_climb *climb, bj_wide p, bj_wide q, bj_singular_part *part)
{
    if (part->is_known || bj_is_settled(part))
        return BJ_OK;
    bj_begin_stage(climb->work, "rank");
    part->is_known = true;
    return bj_pencil_nullity(climb->pencil, p, q, climb->work->team, &part->nullity);
}

/* Plain inner products cannot show that X'CX is near I. Exact ones will, unless C is singular. */
static bj_status turn_to_exact_forms(bj_climb *climb)
{
    bj_singular_part metric = {.candidates = 1};
    BJ_TRY(find_nullity(climb, climb->pencil->p, climb->pencil->q, &metric));
    climb->basis.needs_exact_forms = true;
    return metric.nullity ? BJ_NOT_POSITIVE_DEFINITE : BJ_OK;
}

/* Exact forms can take some rounds to make X a basis at all. */
static void note_progress(bj_climb *climb)
{
    const bj_verdict *verdict = &climb->verdict;
    bool gained = !climb->rounds || verdict->unresolved != climb->last_unresolved ||
                  verdict->shortfall < climb->least_shortfall - 4;
    if (gained) {
        climb->last_unresolved = verdict->unresolved;
        climb->least_shortfall = verdict->shortfall;
    }
    bool is_growing =
        climb->basis.needs_exact_forms && climb->basis.precise.planes < BJ_MAX_PLANES / 2;
    climb->idle_rounds = gained || is_growing ? 0 : climb->idle_rounds + 1;
}

static bj_status judge(bj_climb *climb)
{
    const bj_pencil *pencil = climb->pencil;
    bj_verdict *verdict = &climb->verdict;
    bj_count_candidates(pencil, &climb->measurement, &climb->proof, verdict);
    bool is_lost = climb->window.count && isinf(climb->proof.groups[0].radius);
    if (climb->measurement.skew < 0.5 && can_refine(climb) && !is_lost) {
        BJ_TRY(find_nullity(climb, 1, 0, &verdict->zero));
        BJ_TRY(find_nullity(climb, 0, 1, &verdict->infinity));
    }
    bj_standard standard = {climb->work->task->refine, climb->rounds >= PLAIN_ROUNDS,
                            &climb->window};
    BJ_TRY(bj_judge(pencil, &climb->basis, &climb->measurement, &climb->proof, standard, verdict));
    note_progress(climb);
    bj_tell_progress(climb->work, climb->proof.n - verdict->unresolved, climb->proof.n);
    return BJ_OK;
}

static bj_status measure(bj_climb *climb, bj_wide accuracy)
{
    size_t allowance =
        bj_digit_allowance(climb->pencil->n) - bj_digits_bytes(&climb->basis.precise);
    return bj_measure(climb->pencil, &climb->basis,
                      (bj_demand){BJ_TO_PROVE, accuracy,
                                  .is_settled = !climb->rounds && !climb->work->task->refine},
                      allowance, climb->work->team, &climb->measurement);
}

static bj_status prove(bj_climb *climb, const bj_fences *fences, bj_wide accuracy)
{
    bj_status status = measure(climb, accuracy);
    if (status == BJ_TOO_LARGE) {
        climb->is_stuck = true;
        bj_basis_forget_digits(&climb->basis);
        status = measure(climb, accuracy);
    }
    BJ_TRY(status);
    BJ_TRY(bj_prove(&climb->basis, &climb->measurement, fences,
                    can_refine(climb) ? working_clearance : last_clearance, climb->work->team,
                    &climb->proof));
    climb->has_proof = true;
    return judge(climb);
}

/* A diagonal matrix is its own spectrum. */
static bj_status prove_diagonal(bj_climb *climb)
{
    bj_basis *basis = &climb->basis;
    bj_set_identity(basis->x);
    for (size_t k = 0; k < basis->n; k++)
        basis->values[k] = bj_real(*bj_at(climb->pencil->a.matrix, k, k));
    BJ_TRY(bj_basis_settle(basis));
    BJ_TRY(measure(climb, 1));
    climb->has_proof = true;
    return bj_prove_exactly(basis, &climb->proof);
}

static bj_status run_proof(bj_climb *climb)
{
    bj_wide accuracy = bj_first_accuracy(climb->work->task);
    if (!climb->window.count)
        return bj_is_plainly_diagonal(climb->pencil) ? prove_diagonal(climb)
                                                     : prove(climb, NULL, accuracy);
    BJ_OWNED(bj_fences) fences = {0};
    BJ_TRY(
        bj_fences_make(climb->pencil, &climb->basis, &climb->window, climb->work->team, &fences));
    climb->fences[BJ_BELOW] = fences.at[BJ_BELOW];
    climb->fences[BJ_ABOVE] = fences.at[BJ_ABOVE];
    return prove(climb, &fences, accuracy);
}

static bool lacks_exact_forms(const bj_climb *climb)
{
    const bj_measurement *m = &climb->measurement;
    return !bj_is_standard(climb->pencil) && !climb->basis.needs_exact_forms &&
           !(m->skew < 0x1p-4 && m->skew_error < 0x1p-14);
}

/* The measurement that shows the need for exact forms is too rough to correct by. */
static bj_status run_round(bj_climb *climb)
{
    bool is_rough = lacks_exact_forms(climb);
    if (is_rough)
        BJ_TRY(turn_to_exact_forms(climb));
    size_t allowance = bj_digit_allowance(climb->pencil->n);
    bj_status status =
        is_rough ? bj_promote_all(allowance, &climb->basis)
                 : bj_refine(climb->pencil, &climb->measurement, &climb->proof, &climb->verdict,
                             allowance, climb->work->team, &climb->basis);
    climb->is_stuck = status == BJ_TOO_LARGE;
    climb->basis.needs_exact_forms &= climb->basis.precise.columns == climb->basis.n;
    BJ_TRY(climb->is_stuck ? BJ_OK : status);
    climb->rounds++;
    return prove(climb, NULL, BJ_LAST_BIT * 0x1p-16);
}

static bool opens_with_jacobi(const bj_climb *climb)
{
    return !climb->has_swept && climb->opening == BJ_JACOBI;
}

static bool opens_with_j_jacobi(const bj_climb *climb)
{
    return !climb->has_swept && climb->opening == BJ_J_JACOBI;
}

static bool needs_eigenbasis(const bj_climb *climb)
{
    return !climb->has_swept && climb->reduction.matrix.data;
}

static bool needs_sweeps(const bj_climb *climb)
{
    return !climb->has_swept;
}

static bool needs_proof(const bj_climb *climb)
{
    const bj_task *task = climb->work->task;
    bool is_doubtful = can_refine(climb) && !(climb->condition <= harmless_condition);
    return !climb->has_proof &&
           (task->options.certify || task->refine || is_doubtful || climb->window.count);
}

static bool needs_round(const bj_climb *climb)
{
    return climb->verdict.unresolved && can_refine(climb) && !climb->window.count &&
           !climb->is_stuck && climb->rounds < MAX_ROUNDS && climb->idle_rounds < MAX_IDLE_ROUNDS;
}

static bool needs_plain_round(const bj_climb *climb)
{
    return needs_round(climb) && climb->verdict.greatest_need == BJ_NEEDS_CORRECTION &&
           !lacks_exact_forms(climb);
}

typedef struct {
    const char *name;
    bool (*suits)(const bj_climb *climb);
    bj_status (*run)(bj_climb *climb);
} stage;

static const stage ladder[] = {
    {"jacobi", opens_with_jacobi, bj_run_jacobi},
    {"j-jacobi", opens_with_j_jacobi, bj_run_j_jacobi},
    {"eigenbasis", needs_eigenbasis, bj_run_eigenbasis},
    {"preconditioned", needs_sweeps, bj_run_preconditioned},
    {"proof", needs_proof, run_proof},
    {"refinement", needs_plain_round, run_round},
    {"multiprecision", needs_round, run_round},
    {0},
};

/* Values that are not told from infinity are still counted, by the nullity of B. */
static bj_status count_infinite(bj_climb *climb)
{
    bj_singular_part *infinity = &climb->verdict.infinity;
    if (!climb->has_proof)
        infinity->candidates = climb->pencil->n;
    return find_nullity(climb, 0, 1, infinity);
}

/* A checkpoint between preconditioned sweeps must keep the costly work that came before them. */
static bj_status run_stage(const stage *next, bj_climb *climb, const bj_loop *loop)
{
    bj_begin_stage(climb->work, next->name);
    bj_loop_enclose(loop, next->run == bj_run_preconditioned);
    bj_status status = next->run(climb);
    bj_loop_enclose(loop, false);
    if (climb->window.count) /* It is soon done, and has no checkpoints. */
        climb->work->checkpoints = NULL;
    else if (!status && !climb->reduction.matrix.data)
        bj_loop_offer(loop);
    return status;
}

static bj_status start(bj_climb *climb, bj_factor *metric)
{
    if (metric) {
        climb->reduction.metric = *metric;
        *metric = (bj_factor){0};
    }
    BJ_TRY(bj_basis_make(climb->pencil->n, &climb->basis));
    BJ_TRY(bj_verdict_make(climb->pencil, &climb->verdict));
    return bj_prepare_opening(climb);
}

static bj_status climb_once(bj_work *work, const bj_pencil *pencil, bj_factor *metric,
                            bool may_be_partial, bj_climb *climb)
{
    *climb =
        (bj_climb){work, pencil, bj_chosen_method(work->task), .may_be_partial = may_be_partial};
    bj_loop loop = {work->checkpoints, bj_carry_climb, .state = climb};
    if (metric && bj_awaits_next_loop(work->checkpoints))
        bj_factor_free(metric);
    BJ_TRY(bj_loop_enter(&loop));
    if (!loop.is_resumed)
        BJ_TRY(start(climb, metric));
    for (const stage *next = ladder; next->run; next++)
        while (next->suits(climb))
            BJ_TRY(run_stage(next, climb, &loop));
    return count_infinite(climb);
}

/* What a window leaves unresolved cannot be corrected within it, so then all must be solved. */
bj_status bj_try_window(bj_work *work, const bj_pencil *pencil, bj_factor *metric, bj_climb *climb)
{
    if (!bj_may_be_partial(work->task, pencil))
        return BJ_OK;
    bj_checkpoints *checkpoints = work->checkpoints;
    bj_status status = climb_once(work, pencil, metric, true, climb);
    work->checkpoints = checkpoints;
    if (!climb->window.count || (status && status != BJ_NUMERICAL_FAILURE))
        return status;
    if (!status && can_refine(climb) && bj_window_serves(climb)) {
        bj_reduction_free(&climb->reduction);
        return BJ_OK;
    }
    if (metric) {
        *metric = climb->reduction.metric;
        climb->reduction.metric = (bj_factor){0};
    }
    bj_climb_free(climb);
    *climb = (bj_climb){0};
    return BJ_OK;
}

bj_status bj_climb_ladder(bj_work *work, const bj_pencil *pencil, bj_factor *metric,
                          bj_climb *climb)
{
    return climb_once(work, pencil, metric, false, climb);
}

void bj_climb_free(bj_climb *climb)
{
    bj_reduction_free(&climb->reduction);
    bj_basis_free(&climb->basis);
    bj_measurement_free(&climb->measurement);
    bj_proof_free(&climb->proof);
    bj_verdict_free(&climb->verdict);
}

/* A small matrix can have all the planes there are. Every job reserves this, so it has a ceiling.
 */
size_t bj_digit_allowance(size_t n)
{
    size_t matrix = n * n * sizeof(bj_scalar);
    size_t wanted = bj_min(((size_t)3 << 19) + 512 * matrix, ((size_t)16 << 20) + 11 * matrix);
    return bj_min(wanted, (size_t)1 << 30);
}

static size_t opening_memory(const bj_task *task, size_t n, size_t rows, const bj_team *team)
{
    const bj_options *options = &task->options;
    bool is_pair = task->b.given || task->has_signature;
    bj_method method = bj_chosen_method(task);
    size_t most = bj_jacobi_memory(options, n, team), preconditioning = 0;
    if (method == BJ_J_JACOBI || method == BJ_AUTO)
        most = bj_max(most, bj_j_jacobi_memory(options, n, rows, team));
    if (method == BJ_PRECONDITIONED || method == BJ_AUTO) {
        most = bj_max(most, bj_matrix_memory(n, n) + bj_eigenbasis_memory(n, team));
        preconditioning = bj_preconditioning_memory(options, n, is_pair, team);
    }
    return bj_max(most + (is_pair || rows ? bj_reduction_memory(n) : 0), preconditioning);
}

size_t bj_ladder_memory(const bj_task *task, size_t n, size_t rows, const bj_team *team)
{
    bool is_pair = task->b.given || task->has_signature, follows = bj_may_follow(task);
    size_t matrix = bj_matrix_memory(n, n), allowance = follows ? bj_digit_allowance(n) : 0;
    size_t proving = 0;
    if (follows || task->options.certify) {
        size_t held =
            2 * matrix + bj_max(bj_modular_memory(bj_max(rows, n), n) + matrix,
                                matrix + bj_max(allowance, 3 * matrix + allowance * 2 / 5));
        proving = bj_max(held, bj_measure_memory(n, is_pair, team) + allowance * 2 / 5);
    }
    if (follows)
        proving = bj_max(proving, bj_refinement_memory(n, team) + allowance * 2 / 5);
    return bj_positions_memory(n) + bj_max(opening_memory(task, n, rows, team), matrix + proving);
}
