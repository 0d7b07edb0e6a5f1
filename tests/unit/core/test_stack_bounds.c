/* Whatever the tuned path for stacks serves, against multiple precision and the ordinary path.
 *
 *     test_core_stack_bounds [SEED [COUNT [ORDER]]]   COUNT seeds of each family
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "families.h"
#include "judge.h"
#include "task/answer.h"

typedef struct {
    size_t tried, served, faults;
} tally;

static request draw_request(draft *d)
{
    request r = default_request();
    r.layouts[BJ_A] = (bj_layout)coin(d);
    r.layouts[BJ_B] = (bj_layout)coin(d);
    r.padding = draw_size(&d->random, 0, 2);
    r.order = (bj_order)whole_between(d, 0, BJ_DESCENDING);
    r.options.instruction_set =
        (bj_instruction_set)whole_between(d, BJ_PLAIN_C, (int)bj_widest_instruction_set());
    return r;
}

/* The answer to a stack of one, without its leading axis. NULL if the tuned path left it. */
static bj_answer *solve_in_a_lane(bj_task *task)
{
    bj_answer *answer = NULL;
    bj_task_set_stack(task, BJ_A, 1);
    if (bj_task_solve(task, &answer, NULL))
        return NULL;
    if (answer->stage_count > 1 || strcmp(answer->stages[0].name, "lanes") != 0) {
        bj_answer_free(answer);
        return NULL;
    }
    for (bj_array *array = answer->arrays; array < answer->arrays + answer->array_count; array++)
        memmove(array->shape, array->shape + 1, --array->rank * sizeof *array->shape);
    return answer;
}

static const char *differs_from_ordinary(const bj_answer *tuned, const bj_answer *ordinary)
{
    if (!ordinary || ordinary->cluster_count || ordinary->warning_count)
        return "the ordinary path has more to say";
    const double *ours = list_of(tuned, "sensitivities");
    const double *theirs = list_of(ordinary, "sensitivities");
    for (size_t k = 0; k < tuned->arrays[0].shape[0]; k++)
        if (tuned->arrays[0].entries[k] != 0 && !(fabs(ours[k] - theirs[k]) <= 0.01 * theirs[k]))
            return "the sensitivities differ";
    return NULL;
}

/* Its diagonal entry is left as 0, or as the least double, which scaling would flush to 0. */
static void nearly_clear_first_row(draft *d)
{
    if (d->s.kind != BJ_SYMMETRIC || d->s.p != 0)
        return;
    for (size_t k = 0; k < d->s.rows; k++)
        d->s.a[k] = d->s.a[k * d->s.rows] = 0;
    d->s.a[0] = coin(d) ? 0 : 0x1p-1074;
}

static void run_case(const family *f, uint64_t seed, size_t order, tally *t)
{
    bj_random random = {seed};
    bool is_complex = !draw_size(&random, 0, 3);
    draft d = draw_sample(f, seed, order ? order : draw_size(&random, 1, 6), is_complex);
    if (seed % 5 == 0)
        nearly_clear_first_row(&d);
    request r = draw_request(&d);
    posed p = pose(&d.s, &r);
    if (coin(&d)) /* With no warning to give, the path takes on worse conditions. */
        bj_task_set_precision(p.task, 0);
    bj_answer *ordinary = NULL;
    (void)bj_task_solve(p.task, &ordinary, NULL);
    bj_answer *tuned = solve_in_a_lane(p.task);
    reference exact = {0};
    t->tried++;
    if (tuned && reference_make(&d.s, true, &exact)) {
        finding found = judge_answer(&d.s, &r, &exact, tuned);
        const char *fault = found.gravity ? found.text : differs_from_ordinary(tuned, ordinary);
        t->served++;
        t->faults += fault != NULL;
        if (fault)
            printf("%s %llu %s (%zu by %zu): %s\n",
                   found.gravity == FALSE_BOUND ? "FALSE" : "unmet", (unsigned long long)seed,
                   f->name, d.s.rows, d.s.columns, fault);
    }
    reference_free(&exact);
    bj_answer_free(tuned);
    bj_answer_free(ordinary);
    posed_free(&p);
    sample_free(&d.s);
}

static size_t number(int argc, char **argv, int index, size_t usual)
{
    return index < argc ? strtoull(argv[index], NULL, 10) : usual;
}

int main(int argc, char **argv)
{
    uint64_t first = number(argc, argv, 1, 1), count = number(argc, argv, 2, 60);
    tally t = {0};
    for (size_t k = 0; family_at(k); k++)
        for (uint64_t seed = first; seed < first + count; seed++)
            run_case(family_at(k), seed, number(argc, argv, 3, 0), &t);
    if (argc == 1)
        run_case(family_named("ordinary"), 1, 32, &t);
    printf("%zu of %zu served, %zu faults\n", t.served, t.tried, t.faults);
    return t.faults || (argc == 1 && t.served < 500);
}
