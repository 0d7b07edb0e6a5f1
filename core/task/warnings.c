#include "task/warnings.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

#include "support/fail.h"

enum {
    MAX_RANGES = 16
};

/* A method that runs alone is expected to lose a few digits. */
static const double few_digits_lost = 1e-12;

typedef struct {
    const bj_task *task;
    const bj_findings *findings;
    bj_answer *answer;
    const double *values, *bounds, *sensitivities;
} review;

/* Such as "eigenvalues 1-3, 7". */
typedef struct {
    char text[400];
    size_t count;
} listing;

typedef bool value_test(const review *r, size_t k);

static listing list_values(const review *r, value_test *applies)
{
    char ranges[MAX_RANGES * 16 + 32] = "";
    size_t first = r->answer->first, total = r->answer->arrays[0].shape[0];
    size_t length = 0, count = 0, listed = 0;
    for (size_t k = 0, range_count = 0; k < total; k++) {
        size_t start = k;
        while (k < total && !r->findings->zeros[k] && applies(r, k))
            k++;
        count += k - start;
        if (k == start || range_count++ >= MAX_RANGES)
            continue;
        listed += k - start;
        length += (size_t)sprintf(ranges + length, "%s%zu", length ? ", " : "", first + start);
        if (k - start > 1)
            length += (size_t)sprintf(ranges + length, "-%zu", first + k - 1);
    }
    if (listed < count)
        (void)sprintf(ranges + length, " and %zu more", count - listed);
    listing list = {.count = count};
    if (count)
        (void)sprintf(list.text, "%svalue%s %s", r->task->kind == BJ_SVD ? "singular " : "eigen",
                      count > 1 ? "s" : "", ranges);
    return list;
}

static bool has_no_bound(const review *r, size_t k)
{
    return !isfinite(r->bounds[k]);
}

static bool has_no_sign(const review *r, size_t k)
{
    return isfinite(r->bounds[k]) && r->bounds[k] > 0 && r->bounds[k] >= fabs(r->values[k]);
}

static bool has_no_digit(const review *r, size_t k)
{
    return r->bounds[k] < fabs(r->values[k]) && 10 * r->bounds[k] > fabs(r->values[k]);
}

static bool has_lost_digits(const review *r, size_t k)
{
    double size = fabs(r->values[k]), allowed = r->findings->is_refined ? 2.3e-16 : few_digits_lost;
    return r->answer->run.converged && r->bounds[k] > allowed * size + 2 * DBL_TRUE_MIN &&
           10 * r->bounds[k] <= size;
}

static bool is_undecided(const review *r, size_t k)
{
    return r->values[k] != 0 && r->sensitivities[k] > sqrt(r->task->precision) * fabs(r->values[k]);
}

static const struct {
    value_test *applies;
    const char *opening;
} about_bounds[] = {
    {has_no_bound, "No error bound, and so no digit or sign, could be proven for"},
    {has_no_sign, "The error bound reaches zero, so no digit or sign is proven for"},
    {has_no_digit, "The sign but no digit is proven for"},
    {has_lost_digits, "Some of the last digits are not proven for"},
};

static bj_status warn_of_bounds(const review *r)
{
    size_t before = r->answer->warning_count;
    for (size_t k = 0; k < sizeof about_bounds / sizeof *about_bounds; k++) {
        listing list = list_values(r, about_bounds[k].applies);
        if (list.count)
            BJ_TRY(bj_answer_warn(r->answer, "%s %s.", about_bounds[k].opening, list.text));
    }
    if (r->answer->warning_count == before || r->findings->is_refined || !r->answer->run.converged)
        return BJ_OK;
    return bj_answer_warn(r->answer, "This method lost digits. Leave method out, and later stages "
                                     "will win them back.");
}

static bj_status warn_of_data(const review *r)
{
    listing list = r->sensitivities ? list_values(r, is_undecided) : (listing){0};
    if (list.count)
        BJ_TRY(bj_answer_warn(
            r->answer,
            "The data decide fewer than half of their own digits in %s: see sensitivities. The "
            "entries are taken to be uncertain by %.2g of themselves. Give them with more digits, "
            "or "
            "set precision to 0 if they are exact.",
            list.text, r->task->precision));
    if (!r->findings->b_is_nearly_singular || r->task->precision == 0)
        return BJ_OK;
    return bj_answer_warn(
        r->answer,
        "B is singular or nearly so, other than by rows of zeros, so its rounding "
        "errors may decide some values. If its basis is nearly dependent, set %s"
        "b_cutoff, such as 1e-8, to drop those directions.",
        r->task->has_b_cutoff ? "a larger " : "");
}

static bj_status warn_of_run(const review *r)
{
    const bj_run *run = &r->answer->run;
    if (!run->converged)
        return bj_answer_warn(
            r->answer,
            "The iteration had not converged after %zu sweep%s. Raise max_sweeps or tolerance.%s",
            run->sweeps, run->sweeps == 1 ? "" : "s",
            r->bounds ? " The error bounds hold all the same." : "");
    if (r->findings->is_short)
        return bj_answer_warn(
            r->answer,
            "Some values or vectors need more precision than this job can be given, "
            "and may be less accurate than usual.%s",
            r->bounds ? " Their bounds hold all the same." : "");
    if (r->findings->is_doubtful)
        return bj_answer_warn(
            r->answer, "The smallest values may have lost digits with this method. Set certify "
                       "to see how many, or leave method out to win them back.");
    return BJ_OK;
}

static bj_status warn_of_choice(const review *r)
{
    size_t straddling = r->findings->straddling;
    if (r->task->selects && r->task->last > r->findings->finite)
        return bj_answer_warn(r->answer,
                              "select goes up to %zu, but only %zu eigenvalues are left to list.",
                              r->task->last, r->findings->finite);
    if (!straddling)
        return BJ_OK;
    return bj_answer_warn(r->answer,
                          "The error bound of %zu value%s straddles an end of the interval, so the "
                          "count may be off by so many.",
                          straddling, straddling > 1 ? "s" : "");
}

static const double *entries_of(const bj_answer *answer, const char *name)
{
    const bj_array *array = bj_answer_array(answer, name);
    return array ? array->entries : NULL;
}

bj_status bj_add_warnings(const bj_task *task, const bj_findings *findings, bj_answer *answer)
{
    review r = {task,
                findings,
                answer,
                answer->arrays[0].entries,
                entries_of(answer, "error_bounds"),
                entries_of(answer, "sensitivities")};
    BJ_TRY(warn_of_run(&r));
    if (r.bounds)
        BJ_TRY(warn_of_bounds(&r));
    BJ_TRY(warn_of_data(&r));
    return warn_of_choice(&r);
}
