#include "api/text/number.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstring>

#include <dragonbox/dragonbox.h>
#include <fast_float/fast_float.h>

static inline const char *parse(const char *at, const char *end, char mark, double *value)
{
    // Signs are as good as random, so they are kept from fast_float's branch.
    bool negative = at < end && *at == '-';
    const char *first = at + negative;
    *value = 0;
    if (first == end || !((*first >= '0' && *first <= '9') || *first == mark))
        return nullptr;
    // Later versions flag overflow and underflow, but still store the nearest value.
    fast_float::parse_options options(fast_float::chars_format::general, mark);
    auto parsed = fast_float::from_chars_advanced(first, end, *value, options);
    *value = std::copysign(*value, 0.5 - negative);
    return parsed.ec == std::errc::invalid_argument ? nullptr : parsed.ptr;
}

[[gnu::flatten]] const char *number_parse(const char *at, const char *end, double *value)
{
    return parse(at, end, '.', value);
}

[[gnu::flatten]] const char *number_parse_comma(const char *at, const char *end, double *value)
{
    return parse(at, end, ',', value);
}

// Nearly all doubles have 16 or 17 digits, and which of the two cannot be predicted.
static int count_digits(uint64_t whole)
{
    if (whole >= 100'000'000'000'000)
        return 15 + (whole >= 1'000'000'000'000'000) + (whole >= 10'000'000'000'000'000);
    int count = 1;
    while ((whole /= 10) > 0)
        count++;
    return count;
}

static void write_four_digits(uint32_t whole, char *out)
{
    static constexpr auto pairs = [] {
        std::array<char, 200> table{};
        for (size_t k = 0; k < table.size(); k++)
            table[k] = static_cast<char>('0' + (k % 2 ? k / 2 % 10 : k / 20));
        return table;
    }();
    std::memcpy(out, &pairs[2 * (whole / 100)], 2);
    std::memcpy(out + 2, &pairs[2 * (whole % 100)], 2);
}

// With leading zeros, and so without the branches that make std::to_chars twice as slow.
static void write_twenty_digits(uint64_t whole, char *out)
{
    auto low = static_cast<uint32_t>(whole % 100'000'000);
    auto middle = static_cast<uint32_t>(whole / 100'000'000 % 100'000'000);
    write_four_digits(static_cast<uint32_t>(whole / 10'000'000'000'000'000), out);
    write_four_digits(middle / 10'000, out + 4);
    write_four_digits(middle % 10'000, out + 8);
    write_four_digits(low / 10'000, out + 12);
    write_four_digits(low % 10'000, out + 16);
}

// Copies more than it keeps, since a copy of fixed size needs no branch either.
static char *copy_digits(const char *digits, int count, char *out)
{
    std::memcpy(out, digits, 17);
    return out + count;
}

// `point` is the number of digits before the decimal point.
static char *positional(const char *digits, int count, int point, char *out)
{
    if (point <= 0) {
        std::copy_n("0.000", 5, out);
        return copy_digits(digits, count, out + 2 - point);
    }
    if (point >= count) {
        out = std::fill_n(copy_digits(digits, count, out), point - count, '0');
        return std::copy_n(".0", 2, out);
    }
    out = copy_digits(digits, point, out);
    *out++ = '.';
    return copy_digits(digits + point, count - point, out);
}

static char *scientific(const char *digits, int count, int point, char *out)
{
    *out++ = digits[0];
    if (count > 1) {
        *out++ = '.';
        out = copy_digits(digits + 1, count - 1, out);
    }
    *out++ = 'e';
    return std::to_chars(out, out + 4, point - 1).ptr;
}

char *number_format(double value, char *out)
{
    *out = '-';
    out += std::signbit(value);
    if (value == 0)
        return std::copy_n("0.0", 3, out);

    auto decimal = jkj::dragonbox::to_decimal(value, jkj::dragonbox::policy::sign::ignore);
    char padded[20 + 17] = {};
    write_twenty_digits(decimal.significand, padded);
    int count = count_digits(decimal.significand), point = count + decimal.exponent;
    const char *digits = padded + 20 - count;
    return (point > -4 && point <= 16 ? positional : scientific)(digits, count, point, out);
}
