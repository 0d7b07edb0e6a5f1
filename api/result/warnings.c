#include "api/result/warnings.h"

#include <math.h>

#include "api/buffer.h"

#define MAX_RANGES 16

typedef enum proof {
    NO_BOUND,
    NO_SIGN,
    NO_DIGIT,
    SOME_DIGITS,
} proof;

static const char *const sentences[] = {
    [NO_BOUND] = "No error bound, and so no digit or sign, could be proven for",
    [NO_SIGN] = "The error bound reaches zero, so no digit or sign is proven for",
    [NO_DIGIT] = "The sign but no digit is proven for",
};

static proof proof_of(double value, double bound)
{
    if (!isfinite(bound))
        return NO_BOUND;
    if (bound > 0 && bound >= fabs(value))
        return NO_SIGN;
    return 10 * bound > fabs(value) ? NO_DIGIT : SOME_DIGITS;
}

/* Writes "1-3, 7" and the like. Returns how many eigenvalues have this proof. */
static size_t list_numbers(api_buffer *list, proof wanted, const double *values,
                           const double *bounds, size_t first, size_t count)
{
    size_t total = 0, ranges = 0, unlisted = 0;
    for (size_t k = 0; k < count; k++) {
        size_t start = k;
        while (k < count && proof_of(values[k], bounds[k]) == wanted)
            k++;
        total += k - start;
        if (k == start)
            continue;
        if (ranges++ >= MAX_RANGES) {
            unlisted += k - start;
            continue;
        }
        api_buffer_printf(list, "%s%zu", ranges > 1 ? ", " : "", first + start);
        if (k - start > 1)
            api_buffer_printf(list, "-%zu", first + k - 1);
    }
    if (unlisted > 0)
        api_buffer_printf(list, " and %zu more", unlisted);
    return total;
}

bool warn_unproven(json_t *warnings, const double *values, const double *bounds, size_t first,
                   size_t count)
{
    bool ok = true;
    for (proof kind = NO_BOUND; ok && kind < SOME_DIGITS; kind++) {
        api_buffer list = {.cap = 1024};
        size_t total = list_numbers(&list, kind, values, bounds, first, count);
        if (total > 0)
            ok = !list.failed && json_array_append_new(
                                     warnings, json_sprintf("%s eigenvalue%s %s.", sentences[kind],
                                                            total > 1 ? "s" : "", list.data)) == 0;
        api_buffer_free(&list);
    }
    return ok;
}

bool warn_unconverged(json_t *warnings, size_t sweeps, bool has_bounds)
{
    json_t *sentence = json_sprintf(
        "The iteration had not converged after %zu sweep%s. Raise max_sweeps or tolerance.%s",
        sweeps, sweeps == 1 ? "" : "s", has_bounds ? " The error bounds hold all the same." : "");
    return json_array_append_new(warnings, sentence) == 0;
}
