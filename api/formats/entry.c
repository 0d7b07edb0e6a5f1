/*     entry  = term [sign term]       one real and one imaginary
 *     term   = [sign] factor [times unit] [/ factor] [times unit]
 *     factor = number | unit | ( entry ) | 'entry' | \frac{entry}{entry} | mpf( entry ) | ... */
#include "api/formats/entry.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/text/number.h"

#define MAX_DEPTH 4
#define MAX_EXPONENT 9999

typedef struct scanner {
    span rest;
    entry_style style;
    int depth;
} scanner;

static bool take_sum(scanner *s, entry *sum);

double shift_decimal_point(double value, long places)
{
    if (!isfinite(value))
        return value;
    char text[NUMBER_ROOM + 24];
    char *end = number_format(value, text);
    *end = '\0';
    char *mark = strpbrk(text, "eE");
    places += mark ? strtol(mark + 1, NULL, 10) : 0;
    end = mark ? mark : end;
    number_parse(text, end + snprintf(end, 24, "e%ld", places), &value);
    return value;
}

bool starts_with_ellipsis(span text)
{
    static const char *const marks[] = {"...",     "\u2026",  "\u22ee",  "\u22ef",
                                        "\u22f1",  "\\dots",  "\\cdots", "\\ldots",
                                        "\\vdots", "\\ddots", "<<",      NULL};
    return span_take_any(&text, marks);
}

static void skip_blanks(scanner *s)
{
    while (span_take(&s->rest, " ") || (s->style >= ENTRY_LOOSE && !span_empty(s->rest) &&
                                        is_space(*s->rest.at) && s->rest.at++))
        continue;
}

static bool take_mark(scanner *s, const char *mark)
{
    scanner ahead = *s;
    skip_blanks(&ahead);
    if (!span_take(&ahead.rest, mark))
        return false;
    skip_blanks(&ahead);
    *s = ahead;
    return true;
}

static bool take_closer(scanner *s, const char *mark)
{
    skip_blanks(s);
    return span_take(&s->rest, mark);
}

/* 1, -1, or 0 if there is none. */
static int take_sign(scanner *s)
{
    if (span_take(&s->rest, "-") || span_take(&s->rest, "\u2212"))
        return -1;
    return span_take(&s->rest, "+");
}

static bool take_exponent(scanner *s, long *exponent)
{
    bool braced = span_take(&s->rest, "{");
    int sign = take_sign(s);
    span digits = span_take_digits(&s->rest);
    size_t size;
    if (!span_to_size(digits, &size) || size > MAX_EXPONENT)
        return false;
    *exponent = sign < 0 ? -(long)size : (long)size;
    return !braced || span_take(&s->rest, "}");
}

/* As in MATLAB's 1d3, Julia's 1f3, Mathematica's 1*^3 and LaTeX's 1 \times 10^3. */
static void take_power_of_ten(scanner *s, double *value)
{
    static const char *const letters[] = {"d", "D", "f", "*^", NULL};
    scanner ahead = *s;
    bool is_spelled_out = take_mark(&ahead, "\\times") || take_mark(&ahead, "\\cdot") ||
                          take_mark(&ahead, "\u00d7") ||
                          (!span_starts(ahead.rest, "*^") && take_mark(&ahead, "*"));
    long exponent;
    if ((is_spelled_out ? span_take(&ahead.rest, "10^") : span_take_any(&ahead.rest, letters)) &&
        take_exponent(&ahead, &exponent)) {
        *value = shift_decimal_point(*value, exponent);
        *s = ahead;
    }
}

static bool take_number(scanner *s, double *value)
{
    long exponent;
    scanner power = *s;
    if (s->style != ENTRY_CELL && span_take(&power.rest, "10^") &&
        take_exponent(&power, &exponent)) {
        *value = shift_decimal_point(1, exponent);
        *s = power;
        return true;
    }
    const char *end =
        span_starts(s->rest, "-") ? NULL : number_parse(s->rest.at, s->rest.end, value);
    if (!end)
        return false;
    s->rest.at = end;
    if (s->style == ENTRY_CELL || span_empty(s->rest) || *end == ',')
        return true;
    double precision; /* Mathematica marks it with a backquote. */
    if (span_take(&s->rest, "`") && !span_starts(s->rest, "-") &&
        (end = number_parse(s->rest.at, s->rest.end, &precision)))
        s->rest.at = end;
    if (!span_take(&s->rest, "L")) /* R's integers. */
        take_power_of_ten(s, value);
    return true;
}

static bool take_unit(scanner *s)
{
    static const char *const units[] = {"im", "i", "j", "I", "J", "\\mathrm{i}", "\\imath", NULL};
    span rest = s->rest;
    if (!span_take_any(&rest, units) || (!span_empty(rest) && isalnum((unsigned char)*rest.at)))
        return false;
    s->rest = rest;
    return true;
}

static bool is_real(entry e)
{
    return !e.is_complex;
}

static bool divide(entry *value, entry by)
{
    value->parts[0] /= by.parts[0];
    value->parts[1] = is_real(*value) ? 0 : value->parts[1] / by.parts[0];
    return is_real(by) && by.parts[0] != 0;
}

/* What follows an opening parenthesis: one entry, or two that `combine` names. */
static bool take_arguments(scanner *s, char combine, entry *value)
{
    entry second;
    skip_blanks(s);
    span_take(&s->rest, "real=");
    if (!take_sum(s, value))
        return false;
    if (!combine || !take_mark(s, ","))
        return take_closer(s, ")") && (s->style != ENTRY_CELL || value->is_complex);
    span_take(&s->rest, "imag=");
    if (!take_sum(s, &second) || !take_closer(s, ")") || !is_real(*value) || !is_real(second))
        return false;
    if (combine == '/')
        return divide(value, second);
    *value = (entry){{value->parts[0], second.parts[0]}, true};
    return true;
}

static bool take_latex_argument(scanner *s, entry *value)
{
    if (take_mark(s, "{"))
        return take_sum(s, value) && take_closer(s, "}");
    if (span_empty(s->rest) || !is_digit(*s->rest.at))
        return false;
    *value = (entry){{*s->rest.at++ - '0'}, false};
    return true;
}

static bool take_wrapped(scanner *s, entry *value)
{
    static const char *const plain[] = {"(",         "mpf(",           "np.float64(",
                                        "np.int64(", "np.complex128(", NULL};
    static const char *const pairs[] = {"mpc(", "complex(", "Complex(", NULL};
    static const char *const ratios[] = {"Fraction(", "Rational(", NULL};
    static const char *const fractions[] = {"\\frac", "\\tfrac", "\\dfrac", NULL};
    entry below;
    if (s->style == ENTRY_CELL)
        return span_take(&s->rest, "(") && take_arguments(s, 'i', value);
    if (span_take_any(&s->rest, fractions))
        return take_latex_argument(s, value) && take_latex_argument(s, &below) &&
               divide(value, below);
    if (span_take(&s->rest, "'"))
        return take_sum(s, value) && take_closer(s, "'");
    if (span_take_any(&s->rest, plain))
        return take_arguments(s, 0, value);
    if (span_take_any(&s->rest, pairs))
        return take_arguments(s, 'i', value);
    return span_take_any(&s->rest, ratios) && take_arguments(s, '/', value);
}

static bool take_factor(scanner *s, bool may_be_unit, entry *value)
{
    *value = (entry){0};
    if (take_number(s, &value->parts[0]))
        return true;
    if (may_be_unit && take_unit(s)) {
        *value = (entry){{0, 1}, true};
        return true;
    }
    s->depth++;
    bool ok = s->depth <= MAX_DEPTH && take_wrapped(s, value);
    s->depth--;
    return ok;
}

/* Whether 1/2i is over 2 or over 2i depends on who wrote it, so there the unit must stand apart. */
static void take_times_unit(scanner *s, bool may_touch, entry *value)
{
    scanner ahead = *s;
    if (!take_mark(&ahead, "*") && s->style >= ENTRY_LOOSE) {
        skip_blanks(&ahead);
        span_take(&ahead.rest, "\\,");
    }
    if (is_real(*value) && (may_touch || ahead.rest.at > s->rest.at) && take_unit(&ahead)) {
        *value = (entry){{0, value->parts[0]}, true};
        *s = ahead;
    }
}

static bool take_term(scanner *s, bool may_be_unit, entry *value)
{
    int sign = take_sign(s);
    if (s->style == ENTRY_LATEX)
        skip_blanks(s);
    if (!take_factor(s, may_be_unit, value))
        return false;
    if (span_empty(s->rest) || *s->rest.at != ',') {
        take_times_unit(s, true, value);
        scanner ahead = *s;
        entry below;
        if ((take_mark(&ahead, "//") || take_mark(&ahead, "/")) &&
            take_factor(&ahead, false, &below)) {
            if (!divide(value, below))
                return false;
            *s = ahead;
            take_times_unit(s, false, value);
        }
    }
    if (sign < 0)
        *value = is_real(*value) ? (entry){{-value->parts[0]}, false}
                                 : (entry){{0 - value->parts[0], 0 - value->parts[1]}, true};
    return true;
}

static bool take_sum(scanner *s, entry *sum)
{
    if (!take_term(s, s->style != ENTRY_CELL, sum))
        return false;
    scanner ahead = *s;
    skip_blanks(&ahead);
    bool blank_before = ahead.rest.at > s->rest.at;
    int sign = take_sign(&ahead);
    if (sign == 0 || (blank_before && s->style < ENTRY_LOOSE && !span_starts(ahead.rest, " ")))
        return true;
    skip_blanks(&ahead);
    entry second;
    if (!take_term(&ahead, true, &second) || second.is_complex == sum->is_complex ||
        (sum->is_complex && (blank_before || sum->parts[0] != 0)) ||
        (second.is_complex && second.parts[0] != 0))
        return true;
    size_t part = second.is_complex;
    sum->parts[part] = sign < 0 ? 0 - second.parts[part] : second.parts[part];
    sum->is_complex = true;
    *s = ahead;
    return true;
}

/* Most entries are plain numbers, with nothing after them that could go on. */
static bool take_plain(span *text, entry_style style, entry *found)
{
    *found = (entry){0};
    span rest = {number_parse(text->at, text->end, found->parts), text->end};
    if (!rest.at)
        return false;
    const char *end = rest.at;
    bool is_spaced = span_take(&rest, " ");
    if (is_spaced && style < ENTRY_LOOSE)
        span_take(&rest, "-");
    if (!span_empty(rest) &&
        (is_spaced ? !is_digit(*rest.at) : *end != ',' && *end != ';' && *end != ']'))
        return false;
    text->at = end;
    return true;
}

bool entry_take(span *text, entry_style style, entry *found)
{
    if (take_plain(text, style, found))
        return true;
    scanner s = {*text, style, 0};
    if (!take_sum(&s, found))
        return false;
    *text = s.rest;
    return true;
}

bool entry_read(span text, entry_style style, entry *found)
{
    return entry_take(&text, style, found) && span_empty(text);
}
