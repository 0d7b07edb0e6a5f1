/* A solve is resumed from each of its checkpoints, and ignores those that are not its own. */
#include <errno.h>
#include <stdio.h>

#include <blockjacobi/task.h>

#include "checks.h"
#include "support/hash.h"

enum {
    MAX_CHECKPOINTS = 256
};

static size_t until_failure; /* Of an allocation; 0 for never. */

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names. */
int __real_posix_memalign(void **memory, size_t alignment, size_t size);
int __wrap_posix_memalign(void **memory, size_t alignment, size_t size);

int __wrap_posix_memalign(void **memory, size_t alignment, size_t size)
{
    if ((until_failure && !--until_failure) || __real_posix_memalign(memory, alignment, size))
        return ENOMEM;
    /* Whatever a checkpoint leaves out spoils the result. */
    memset(*memory, 0xff, size);
    return 0;
}
/* NOLINTEND(bugprone-reserved-identifier) */

typedef struct {
    char *bytes;
    size_t size;
    size_t sweeps, eigenbases; /* Told before it. */
} checkpoint;

typedef struct {
    uint64_t answer; /* A hash of all but its times. */
    size_t sweeps, eigenbases, count;
    checkpoint saved[MAX_CHECKPOINTS];
} record;

static bool always(void *context)
{
    return context;
}

static void save(const bj_piece *pieces, size_t count, void *context)
{
    record *r = context;
    assert_true(r->count < MAX_CHECKPOINTS);
    checkpoint *c = &r->saved[r->count++];
    *c = (checkpoint){.sweeps = r->sweeps, r->eigenbases};
    FILE *stream = open_memstream(&c->bytes, &c->size);
    for (size_t k = 0; k < count; k++)
        assert_int_equal(fwrite(pieces[k].bytes, pieces[k].size, 1, stream), 1);
    assert_int_equal(fclose(stream), 0);
}

static void count_sweep(void *context, const bj_sweep *sweep)
{
    ((record *)context)->sweeps += sweep != NULL;
}

static void count_eigenbasis(void *context, const bj_progress *progress)
{
    ((record *)context)->eigenbases += strcmp(progress->stage, "eigenbasis") == 0;
}

static void forget(record *r)
{
    while (r->count)
        free(r->saved[--r->count].bytes);
}

static void add_account(bj_hash *hash, const bj_answer *answer)
{
    const bj_run *run = bj_answer_run(answer);
    const size_t facts[] = {run->converged, run->method, run->pivot_order, run->kernel};
    bj_hash_add(hash, facts, sizeof facts);
    bj_hash_add(hash, run->off_norms, (run->sweeps + 1) * sizeof(double));
    bj_hash_add(hash, run->partition, run->partition_count * sizeof(size_t));
    bj_hash_add(hash, run->sequence.pairs, run->sequence.length * sizeof(bj_pair));
    const bj_stage_report *stage = NULL;
    for (size_t k = 0; (stage = bj_answer_stage_at(answer, k)); k++) {
        bj_hash_add(hash, stage->name, strlen(stage->name));
        if (stage->off_norms)
            bj_hash_add(hash, stage->off_norms, (stage->sweeps + 1) * sizeof(double));
    }
}

static uint64_t hash_of(const bj_answer *answer)
{
    bj_hash hash;
    bj_hash_start(&hash, 0);
    add_account(&hash, answer);
    const bj_array *array = NULL;
    for (size_t k = 0; (array = bj_answer_array_at(answer, k)); k++) {
        size_t size = array->field == BJ_COMPLEX ? 2 * sizeof(double) : sizeof(double);
        for (size_t axis = 0; axis < array->rank; axis++)
            size *= array->shape[axis];
        bj_hash_add(&hash, array->entries, size);
    }
    for (size_t k = 0; bj_answer_number_at(answer, k); k++)
        bj_hash_add(&hash, &bj_answer_number_at(answer, k)->value, sizeof(double));
    for (size_t k = 0; bj_answer_cluster_at(answer, k); k++)
        bj_hash_add(&hash, bj_answer_cluster_at(answer, k), sizeof(bj_cluster));
    for (size_t k = 0; bj_answer_warning_at(answer, k); k++)
        bj_hash_add(&hash, bj_answer_warning_at(answer, k),
                    strlen(bj_answer_warning_at(answer, k)));
    return bj_hash_value(&hash);
}

static bj_status try_from(bj_task *task, checkpoint from, bool saves, record *r)
{
    *r = (record){0};
    bj_answer *answer = NULL;
    bj_task_set_observer(task, &(bj_observer){count_sweep, NULL, r});
    bj_task_on_progress(task, count_eigenbasis, r);
    bj_task_on_checkpoint(task, always, saves ? save : NULL, r);
    bj_task_resume(task, from.bytes, from.size);
    bj_status status = bj_task_solve(task, &answer, NULL);
    r->answer = answer ? hash_of(answer) : 0;
    bj_answer_free(answer);
    return status;
}

static void run_from(bj_task *task, checkpoint from, bool saves, record *r)
{
    assert_int_equal(try_from(task, from, saves, r), BJ_OK);
}

/* Returns the number of checkpoints. */
static size_t resume_from_each(bj_task *task, bj_options options)
{
    record plain, whole, rest, last;
    bj_task_set_options(task, &options);
    run_from(task, (checkpoint){0}, false, &plain);
    run_from(task, (checkpoint){0}, true, &whole);
    assert_int_equal(whole.answer, plain.answer);
    assert_true(whole.count >= whole.sweeps);
    options.threads = 2;
    bj_task_set_options(task, &options);
    for (size_t k = 0; k < whole.count; k++) {
        run_from(task, whole.saved[k], true, &rest);
        assert_true(bj_task_can_resume(task));
        assert_int_equal(rest.answer, whole.answer);
        assert_int_equal(rest.sweeps, whole.sweeps - whole.saved[k].sweeps);
        assert_int_equal(rest.eigenbases, whole.eigenbases - whole.saved[k].eigenbases);
        assert_in_range(whole.count - k - rest.count, 0, 1);
        if (k % 4 == 0 && rest.count) {
            run_from(task, rest.saved[rest.count / 2], false, &last);
            assert_int_equal(last.answer, whole.answer);
        }
        forget(&rest);
    }
    size_t count = whole.count;
    forget(&whole);
    return count;
}

static void resume_each_method(bj_task *task)
{
    for (size_t k = 0; k < 2 * COUNT(all_methods); k++) {
        bj_options options = options_for(all_methods[k / 2]);
        options.block_size = k % 2 ? 3 : 0;
        options.certify = options.vectors = k % 2;
        assert_true(resume_from_each(task, options) > 0);
    }
    bj_task_free(task);
}

static bj_task *task_for(bj_field field, size_t rows, size_t columns, const double *a)
{
    bj_task *task = bj_task_create();
    bj_task_set_matrix(task, BJ_A, field, BJ_BY_ROWS, rows, columns, 0, a);
    return task;
}

/* P A P' for a diagonal P of powers of i, which is exact. */
static double *with_phases(size_t n, const double *a)
{
    static const double powers[4][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    double *h = calloc(2 * n * n, sizeof *h);
    for (size_t k = 0; k < 2 * n * n; k++)
        h[k] = a[k / 2] * powers[(k / 2 / n - k / 2 % n) % 4][k % 2];
    return h;
}

static void resume_each_kind(bj_field field, size_t n, const double *a, const double *definite)
{
    resume_each_method(task_for(field, n, n, a));
    bj_task *task = task_for(field, n, n, a);
    bj_task_set_matrix(task, BJ_B, field, BJ_BY_ROWS, n, n, 0, definite);
    resume_each_method(task);
    task = task_for(field, n, n, a);
    bj_task_set_matrix(task, BJ_B, field, BJ_BY_ROWS, n, n, 0, definite);
    bj_task_set_b_cutoff(task, 0.5);
    resume_each_method(task);
    task = task_for(field, n, n, definite);
    bj_task_set_signature(task, n / 3);
    resume_each_method(task);
    task = task_for(field, n - 4, n, a);
    bj_task_set_kind(task, BJ_SVD);
    resume_each_method(task);
}

TEST(every_kind_resumes_to_the_same_bits)
{
    const size_t n = 14;
    bj_random random = {1};
    double *a = grade(&random, n, 12, noise_matrix(&random, n)), *b = gram_matrix(&random, n);
    double *complex_a = with_phases(n, a), *complex_b = with_phases(n, b);
    resume_each_kind(BJ_REAL, n, a, b);
    resume_each_kind(BJ_COMPLEX, n, complex_a, complex_b);
    free(a), free(b), free(complex_a), free(complex_b);
}

/* Tiny steps, staged pivots and a second thread come in only at some size. */
TEST(a_larger_matrix_resumes)
{
    const size_t n = 130;
    bj_random random = {2};
    double *a = noise_matrix(&random, n);
    bj_task *task = task_for(BJ_REAL, n, n, a);
    for (size_t k = 0; k < COUNT(all_methods); k++)
        assert_true(resume_from_each(task, options_for(all_methods[k])) >= 3);
    bj_task_free(task);
    free(a);
}

TEST(rounds_in_multiple_precision_resume)
{
    const size_t n = 16;
    bj_random random = {3};
    double *hilbert = hilbert_matrix(n), *a = noise_matrix(&random, n);
    double *complex_hilbert = with_phases(n, hilbert);
    bj_task *tasks[3] = {task_for(BJ_REAL, n, n, hilbert),
                         task_for(BJ_COMPLEX, n, n, complex_hilbert), task_for(BJ_REAL, 12, 12, a)};
    bj_task_set_matrix(tasks[2], BJ_A, BJ_REAL, BJ_BY_ROWS, 12, 12, n, a);
    bj_task_set_matrix(tasks[2], BJ_B, BJ_REAL, BJ_BY_ROWS, 12, 12, n, hilbert);
    for (size_t k = 0; k < 3; k++) {
        bj_task_set_refine(tasks[k], true);
        assert_true(resume_from_each(tasks[k], options_for(BJ_AUTO)) >= 5);
        bj_task_free(tasks[k]);
    }
    free(hilbert), free(complex_hilbert), free(a);
}

static void assert_starts_afresh(bj_task *task, checkpoint from)
{
    record fresh, given;
    run_from(task, (checkpoint){0}, false, &fresh);
    run_from(task, from, false, &given);
    assert_false(bj_task_can_resume(task));
    assert_int_equal(given.answer, fresh.answer);
    assert_int_equal(given.sweeps, fresh.sweeps);
}

TEST(a_damaged_or_foreign_checkpoint_means_a_fresh_start)
{
    const size_t n = 6;
    double *a = hilbert_matrix(n);
    bj_task *task = task_for(BJ_REAL, n, n, a);
    record whole;
    run_from(task, (checkpoint){0}, true, &whole);
    checkpoint last = whole.saved[whole.count - 1];
    for (size_t k = 0; k < last.size; k += 1 + k / 8) {
        assert_starts_afresh(task, (checkpoint){last.bytes, .size = k});
        last.bytes[k] ^= 1;
        assert_starts_afresh(task, last);
        last.bytes[k] ^= 1;
    }
    bj_options others[] = {bj_default_options(), bj_default_options(), bj_default_options()};
    others[0].block_size = 2;
    others[1].tolerance = 1e-9;
    others[2].instruction_set = BJ_PLAIN_C;
    for (size_t k = 0; k < COUNT(others); k++) {
        bj_task_set_options(task, &others[k]);
        assert_starts_afresh(task, last);
    }
    bj_task_set_options(task, NULL);
    assert_true(bj_task_can_resume(task));
    a[n * n - 1] = nextafter(a[n * n - 1], 1);
    assert_starts_afresh(task, last);
    forget(&whole);
    bj_task_free(task);
    free(a);
}

TEST(loading_survives_a_lack_of_memory)
{
    const size_t n = 14;
    double *a = hilbert_matrix(n);
    bj_task *task = task_for(BJ_REAL, n, n, a);
    bj_task_set_refine(task, true);
    record whole, rest;
    run_from(task, (checkpoint){0}, true, &whole);
    bj_status status = BJ_OUT_OF_MEMORY;
    for (size_t nth = 1; status; nth++) {
        until_failure = nth;
        status = try_from(task, whole.saved[whole.count - 1], false, &rest);
        assert_int_equal(status, until_failure ? BJ_OK : BJ_OUT_OF_MEMORY);
    }
    until_failure = 0;
    assert_int_equal(rest.answer, whole.answer);
    forget(&whole);
    bj_task_free(task);
    free(a);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_resumes_to_the_same_bits),
        cmocka_unit_test(a_larger_matrix_resumes),
        cmocka_unit_test(rounds_in_multiple_precision_resume),
        cmocka_unit_test(a_damaged_or_foreign_checkpoint_means_a_fresh_start),
        cmocka_unit_test(loading_survives_a_lack_of_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
