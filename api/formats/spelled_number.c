/* A number that is not in C's spelling is copied into that spelling, so that the conversion, and
 * with it every bit, is the same. */
#include "api/formats/spelled_number.h"

#include "api/text/number.h"

/* The exact expansion of a double has up to 1077 characters. */
#define MAX_LENGTH 1100

typedef struct respelling {
    span rest;
    char *out; /* Gets at most one more byte than `rest` gives. */
} respelling;

static bool copy_sign(respelling *number)
{
    static const char *const minus_signs[] = {"-", "\u2212", "\u2013", NULL};
    if (span_empty(number->rest) || is_digit(*number->rest.at))
        return false;
    if (!span_take_any(&number->rest, minus_signs))
        return span_take(&number->rest, "+");
    *number->out++ = '-';
    return true;
}

static size_t copy_digits(respelling *number)
{
    const char *start = number->rest.at;
    while (!span_empty(number->rest) && is_digit(*number->rest.at))
        *number->out++ = *number->rest.at++;
    return (size_t)(number->rest.at - start);
}

static bool has_exponent(span rest)
{
    while (!span_empty(rest) && !strchr("eEdD", *rest.at))
        rest.at++;
    return !span_empty(rest);
}

/* The digits before the decimal mark. Groups must be regular: 1,234,567 but not 12,34 or 0,123 or
 * 1,234e5. */
static bool copy_grouped_digits(respelling *number, char decimal)
{
    const char *const separators[] = {
        decimal == '.' ? "," : ".", "'", "\u2019", " ", "\u00a0", "\u202f", "\u2009", NULL};
    const char *first = number->out;
    size_t leading = copy_digits(number);
    if (span_empty(number->rest) || *number->rest.at == decimal)
        return true;
    for (const char *const *separator = separators; *separator; separator++) {
        if (!span_starts(number->rest, *separator))
            continue;
        while (span_take(&number->rest, *separator))
            if (copy_digits(number) != 3)
                return false;
        return leading >= 1 && leading <= 3 && *first != '0' && !has_exponent(number->rest);
    }
    return true;
}

static void copy_fraction(respelling *number, char decimal)
{
    /* "1," is more likely a number and a delimiter than Fortran's "1.". */
    span rest = number->rest;
    if (span_empty(rest) || *rest.at != decimal || (decimal == ',' && span_size(rest) == 1))
        return;
    number->rest.at++;
    *number->out++ = '.';
    copy_digits(number);
}

static void copy_exponent(respelling *number, bool letter_is_optional)
{
    span rest = number->rest;
    if (span_empty(rest))
        return;
    bool has_letter = *rest.at && strchr("eEdD", *rest.at);
    if (!has_letter && !(letter_is_optional && span_size(rest) == 4 && strchr("+-", *rest.at)))
        return;
    number->rest.at += has_letter;
    *number->out++ = 'e';
    copy_sign(number);
    copy_digits(number);
}

/* A `decimal` of 0 asks for Fortran's rules. */
static bool respell_and_read(span text, char decimal, double *value)
{
    if (span_size(text) > MAX_LENGTH)
        return false;
    char plain[MAX_LENGTH + 1];
    respelling number = {text, plain};
    copy_sign(&number);
    if (!decimal)
        copy_digits(&number);
    else if (!copy_grouped_digits(&number, decimal))
        return false;
    bool letter_is_optional = !decimal && span_starts(number.rest, ".");
    copy_fraction(&number, (char)(decimal ? decimal : '.'));
    copy_exponent(&number, letter_is_optional);
    return span_empty(number.rest) && number_parse(plain, number.out, value) == number.out;
}

bool read_fortran_number(span text, double *value)
{
    return number_parse(text.at, text.end, value) == text.end || respell_and_read(text, 0, value);
}

bool read_local_number(span text, char decimal, double *value)
{
    const char *end =
        (decimal == '.' ? number_parse : number_parse_comma)(text.at, text.end, value);
    return (end == text.end && end[-1] != ',') || respell_and_read(text, decimal, value);
}
