#include "api/text/number.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include <dragonbox/dragonbox.h>
#include <fast_float/fast_float.h>

const char *number_parse(const char *at, const char *end, double *value)
{
    const char *first = at < end && *at == '-' ? at + 1 : at;
    if (first == end || !((*first >= '0' && *first <= '9') || *first == '.'))
        return nullptr;
    // Later versions flag overflow and underflow, but still store the nearest value.
    auto parsed = fast_float::from_chars(at, end, *value);
    return parsed.ec == std::errc::invalid_argument ? nullptr : parsed.ptr;
}

// `point` is the number of digits before the decimal point.
static char *positional(const char *digits, int count, int point, char *out)
{
    if (point <= 0) {
        out = std::copy_n("0.000", 2 - point, out);
        return std::copy_n(digits, count, out);
    }
    if (point >= count) {
        out = std::fill_n(std::copy_n(digits, count, out), point - count, '0');
        return std::copy_n(".0", 2, out);
    }
    out = std::copy_n(digits, point, out);
    *out++ = '.';
    return std::copy_n(digits + point, count - point, out);
}

static char *scientific(const char *digits, int count, int point, char *out)
{
    *out++ = digits[0];
    if (count > 1) {
        *out++ = '.';
        out = std::copy_n(digits + 1, count - 1, out);
    }
    *out++ = 'e';
    return std::to_chars(out, out + 4, point - 1).ptr;
}

char *number_format(double value, char *out)
{
    // Signs are as good as random, so this is quicker than a branch.
    *out = '-';
    out += std::signbit(value);
    if (value == 0)
        return std::copy_n("0.0", 3, out);

    auto decimal = jkj::dragonbox::to_decimal(value, jkj::dragonbox::policy::sign::ignore);
    char digits[20];
    char *end = std::to_chars(digits, digits + sizeof digits, decimal.significand).ptr;
    int count = static_cast<int>(end - digits);
    int point = count + decimal.exponent;
    return (point > -4 && point <= 16 ? positional : scientific)(digits, count, point, out);
}
