#include "api/text/proven.h"

#include <fenv.h>
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    UNPROVEN_DIGITS = 2,
    LONGEST_EXPANSION = 767 /* The digits of the longest double. */
};

/* Half of the last place's unit is for the bound, and half for the rounding. */
int proven_digits(double value, double bound)
{
    if (bound == 0)
        return PROVEN_MAX_DIGITS;
    if (value == 0 || !isfinite(bound))
        return 0;
    long double first_place = floorl(log10l(fabsl(value))),
                last_place = ceill(log10l(2.0L * bound));
    return (int)fminl(fmaxl(first_place - last_place + 1, 0), PROVEN_MAX_DIGITS);
}

static bool is_exact_with(double value, int digits)
{
    char all[LONGEST_EXPANSION + sizeof "0.e-000"];
    snprintf(all, sizeof all, "%.*e", LONGEST_EXPANSION, fabs(value));
    const char *dropped = all + strlen(".") + digits;
    return dropped[strspn(dropped, "0")] == 'e';
}

static void format_upward(long double bound, char *text, size_t size)
{
    int rounding = fegetround();
    fesetround(FE_UPWARD);
    snprintf(text, size, "%.1Le", bound);
    fesetround(rounding);
}

proven_text proven_format(double value, double bound)
{
    proven_text text = {"0", "0", proven_digits(value, bound)};
    int shown = text.digits ? text.digits : UNPROVEN_DIGITS;
    if (value != 0)
        snprintf(text.value, sizeof text.value, "%.*e", shown - 1, value);
    if (bound == 0 && is_exact_with(value, shown))
        return text;

    /* The last two terms cover the rounding in strtold() and in this sum. */
    long double decimal = strtold(text.value, NULL), sum = bound + fabsl(decimal - value);
    format_upward(sum + LDBL_EPSILON * fabsl(decimal) + 4 * LDBL_EPSILON * sum, text.bound,
                  sizeof text.bound);
    return text;
}
