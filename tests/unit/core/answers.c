#include "answers.h"

posed pose_plainly(const sample *s)
{
    request r = default_request();
    return pose(s, &r);
}

posed pose_real(size_t n, const double *a, const double *b)
{
    sample s = real_sample(n, a, b);
    posed p = pose_plainly(&s);
    sample_free(&s);
    return p;
}

bj_answer *answer_to(const posed *p)
{
    bj_answer *answer = NULL;
    bj_error error;
    if (bj_task_solve(p->task, &answer, &error))
        fail_msg("%s", error.detail);
    return answer;
}

static void assert_same_array(const bj_array *x, const bj_array *y)
{
    size_t bytes = sizeof(double) * (x->field == BJ_COMPLEX ? 2 : 1);
    assert_non_null(y);
    for (size_t axis = 0; axis < x->rank; axis++) {
        assert_int_equal(x->shape[axis], y->shape[axis]);
        bytes *= x->shape[axis];
    }
    if (memcmp(x->entries, y->entries, bytes) != 0)
        fail_msg("the bits of %s differ", x->name);
}

static void assert_same_stage(const bj_stage_report *x, const bj_stage_report *y)
{
    assert_string_equal(x->name, y->name);
    assert_int_equal(x->sweeps, y->sweeps);
    if (x->off_norms)
        assert_memory_equal(x->off_norms, y->off_norms, (x->sweeps + 1) * sizeof(double));
}

void assert_same_answer(const bj_answer *a, const bj_answer *b)
{
    for (size_t k = 0; bj_answer_array_at(a, k); k++)
        assert_same_array(bj_answer_array_at(a, k), bj_answer_array_at(b, k));
    for (size_t k = 0; bj_answer_number_at(a, k); k++)
        assert_true(bj_answer_number_at(a, k)->value == bj_answer_number_at(b, k)->value);
    for (size_t k = 0; bj_answer_cluster_at(a, k) || bj_answer_cluster_at(b, k); k++)
        assert_memory_equal(bj_answer_cluster_at(a, k), bj_answer_cluster_at(b, k),
                            sizeof(bj_cluster));
    for (size_t k = 0; bj_answer_warning_at(a, k) || bj_answer_warning_at(b, k); k++)
        assert_string_equal(bj_answer_warning_at(a, k), bj_answer_warning_at(b, k));
    for (size_t k = 0; bj_answer_stage_at(a, k) || bj_answer_stage_at(b, k); k++)
        assert_same_stage(bj_answer_stage_at(a, k), bj_answer_stage_at(b, k));
}

bool has_stage(const bj_answer *answer, const char *name)
{
    for (size_t k = 0; bj_answer_stage_at(answer, k); k++)
        if (!strcmp(bj_answer_stage_at(answer, k)->name, name))
            return true;
    return false;
}
