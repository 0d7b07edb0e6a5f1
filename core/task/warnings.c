#include "task/warnings.h"

#include <math.h>
#include <stdio.h>

#include "support/fail.h"

enum {
    MAX_RANGES = 16
};

/* Such as "eigenvalues 1-3, 7". */
typedef struct {
    char text[400];
    size_t count;
} listing;

typedef bool value_test(const bj_answer *answer, size_t k);

static listing list_values(const bj_answer *answer, value_test *applies)
{
    char ranges[MAX_RANGES * 16 + 32] = "";
    size_t length = 0, count = 0, listed = 0, total = answer->arrays[0].shape[0];
    for (size_t k = 0, range_count = 0; k < total; k++) {
        size_t start = k;
        while (k < total && applies(answer, k))
            k++;
        count += k - start;
        if (k == start || range_count++ >= MAX_RANGES)
            continue;
        listed += k - start;
        length +=
            (size_t)sprintf(ranges + length, "%s%zu", length ? ", " : "", answer->first + start);
        if (k - start > 1)
            length += (size_t)sprintf(ranges + length, "-%zu", answer->first + k - 1);
    }
    if (listed < count)
        (void)sprintf(ranges + length, " and %zu more", count - listed);
    listing list = {.count = count};
    if (count)
        (void)sprintf(list.text, "eigenvalue%s %s", count > 1 ? "s" : "", ranges);
    return list;
}

static double size_of(const bj_answer *answer, size_t k)
{
    return fabs(answer->arrays[0].entries[k]);
}

static double bound_of(const bj_answer *answer, size_t k)
{
    return bj_answer_array(answer, "error_bounds")->entries[k];
}

static bool has_no_bound(const bj_answer *answer, size_t k)
{
    return !isfinite(bound_of(answer, k));
}

static bool has_no_sign(const bj_answer *answer, size_t k)
{
    double bound = bound_of(answer, k);
    return isfinite(bound) && bound > 0 && bound >= size_of(answer, k);
}

static bool has_no_digit(const bj_answer *answer, size_t k)
{
    double bound = bound_of(answer, k), size = size_of(answer, k);
    return bound < size && 10 * bound > size;
}

static const struct {
    value_test *applies;
    const char *opening;
} about_bounds[] = {
    {has_no_bound, "No error bound, and so no digit or sign, could be proven for"},
    {has_no_sign, "The error bound reaches zero, so no digit or sign is proven for"},
    {has_no_digit, "The sign but no digit is proven for"},
};

bj_status bj_add_warnings(bj_answer *answer)
{
    const bj_run *run = &answer->run;
    bool has_bounds = bj_answer_array(answer, "error_bounds");
    if (!run->converged)
        BJ_TRY(bj_answer_warn(
            answer,
            "The iteration had not converged after %zu sweep%s. Raise max_sweeps or tolerance.%s",
            run->sweeps, run->sweeps == 1 ? "" : "s",
            has_bounds ? " The error bounds hold all the same." : ""));
    for (size_t k = 0; has_bounds && k < sizeof about_bounds / sizeof *about_bounds; k++) {
        listing list = list_values(answer, about_bounds[k].applies);
        if (list.count)
            BJ_TRY(bj_answer_warn(answer, "%s %s.", about_bounds[k].opening, list.text));
    }
    return BJ_OK;
}
