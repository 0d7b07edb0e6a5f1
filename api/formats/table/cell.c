#include "api/formats/table/cell.h"

#include <math.h>

#include "api/formats/entry.h"
#include "api/formats/spelled_number.h"
#include "api/text/number.h"

/* The size of the blank at `at`, or 0. Text from a web page brings no-break spaces. */
static size_t blank_size(const char *at, const char *end, char delimiter)
{
    if (at == end || (*at == '\t' && delimiter == '\t'))
        return 0;
    if (is_space(*at))
        return 1;
    return *at == '\xc2' && end - at >= 2 && at[1] == '\xa0' ? 2 : 0;
}

static const char *skip_blanks(const char *at, const char *end, char delimiter)
{
    size_t size;
    while ((size = blank_size(at, end, delimiter)) > 0)
        at += size;
    return at;
}

static span trim_blanks(span text)
{
    text.at = skip_blanks(text.at, text.end, ' ');
    for (;;)
        if (!span_empty(text) && is_space(text.end[-1]))
            text.end--;
        else if (span_size(text) >= 2 && blank_size(text.end - 2, text.end, ' ') == 2)
            text.end -= 2;
        else
            return text;
}

static const char *closing_quote(const char *at, const char *end, char quote, char delimiter)
{
    while ((at = memchr(at, quote, (size_t)(end - at))) && end - at > 1) {
        if (at[1] == quote && (at[-1] != '\\' || (end - at > 2 && at[2] != delimiter)))
            at += 2;
        else if (at[-1] == '\\' && at[1] != delimiter)
            at++;
        else
            break;
    }
    return at;
}

/* Returns where the cell ends, or NULL if it is not properly quoted and so is plain text. */
static const char *take_quoted(const char *at, const char *end, char delimiter, cell *next)
{
    char quote = *at++;
    const char *close = closing_quote(at, end, quote, delimiter);
    if (!close)
        return NULL;
    const char *after = skip_blanks(close + 1, end, delimiter);
    if (after < end && (delimiter == ' ' ? after == close + 1 : *after != delimiter))
        return NULL;
    *next = (cell){trim_blanks((span){at, close}), quote};
    return after;
}

/* Between blanks, "1 + 2i", "1+ 2i" and "( 1, 2)" are one cell each. `after` ends its first word.
 */
static const char *end_of_complex(const char *at, const char *after, const char *end)
{
    const char *next = skip_spaces(after, end);
    bool may_go_on = *at == '(' || after[-1] == '+' || after[-1] == '-' ||
                     (end - next > 1 && next[1] == ' ' && (*next == '+' || *next == '-'));
    span rest = {at, end};
    entry found;
    return may_go_on && entry_take(&rest, ENTRY_CELL, &found) && found.is_complex &&
                   rest.at > after && (span_empty(rest) || is_space(*rest.at))
               ? rest.at
               : after;
}

static const char *take_plain(const char *at, const char *end, char delimiter, cell *next)
{
    const char *after = at;
    if (delimiter == ' ') {
        while (after < end && !is_space(*after))
            after++;
        after = end_of_complex(at, after, end);
    } else if (!(after = memchr(at, delimiter, (size_t)(end - at)))) {
        after = end;
    }
    *next = (cell){trim_blanks((span){at, after}), 0};
    return after;
}

bool cell_next(cell_cursor *cursor, cell *next)
{
    char delimiter = cursor->delimiter;
    const char *end = cursor->rest.end, *at = skip_blanks(cursor->rest.at, end, delimiter);
    if (cursor->ended || (delimiter == ' ' && at == end))
        return false;

    bool may_be_quoted = at < end && (*at == '"' || *at == '\'');
    const char *after = may_be_quoted ? take_quoted(at, end, delimiter, next) : NULL;
    if (!after)
        after = take_plain(at, end, delimiter, next);
    cursor->ended = after == end;
    cursor->rest.at = after + (delimiter != ' ' && after < end);
    return true;
}

bool cell_next_number(cell_cursor *cursor, char decimal, double *value)
{
    const char *at = cursor->rest.at, *end = cursor->rest.end;
    char delimiter = cursor->delimiter;
    while (at < end && *at == ' ')
        at++;
    at = (decimal == '.' ? number_parse : number_parse_comma)(at, end, value);
    if (!at || decimal == delimiter || (at < end && *at != delimiter) || at[-1] == ',' ||
        !isfinite(*value))
        return false;
    cursor->ended = at == end;
    cursor->rest.at = at + (at < end);
    return true;
}

bool cell_has_escape(cell c, const char *at)
{
    if (!c.quote || c.text.end - at < 2 || at[1] != c.quote)
        return false;
    return *at == c.quote || (*at == '\\' && (c.text.end - at == 2 || at[2] != c.quote));
}

static bool is_gap(span text)
{
    static const char *const words[] = {"nan", "na", "n/a", "#n/a", "null", "inf", "-inf", "-nan"};
    if (span_equal(text, span_of("Na"))) /* Sodium. */
        return false;
    for (size_t k = 0; k < sizeof words / sizeof *words; k++)
        if (span_is(text, words[k]))
            return true;
    return false;
}

/* Whole numbers without leading zeros, unlike the date 01/02. */
static bool is_fraction(span text)
{
    static const char *const signs[] = {"-", "+", "\u2212", NULL};
    span_take_any(&text, signs);
    span above = span_take_digits(&text);
    if (span_empty(above) || (*above.at == '0' && span_size(above) > 1) || !span_take(&text, "/"))
        return false;
    span_take(&text, "/"); /* Julia */
    return !span_starts(text, "0") && !span_empty(span_take_digits(&text)) && span_empty(text);
}

/* Away from blanks, (1,5) is more likely an accountant's -1.5 than a complex number. */
static bool is_complex(span text, char delimiter)
{
    entry found;
    return text.end[-1] && strchr("ijmIJ)", text.end[-1]) &&
           (delimiter == ' ' || !memchr(text.at, ',', span_size(text))) &&
           entry_read(text, ENTRY_CELL, &found) && found.is_complex;
}

cell_kind cell_classify(cell c, char delimiter)
{
    span text = c.text;
    size_t size = span_size(text);
    if (size == 0)
        return CELL_EMPTY;

    double by_point, by_comma;
    bool plain = number_parse(text.at, text.end, &by_point) == text.end;
    const char *point = plain ? memchr(text.at, '.', size) : NULL;
    if (plain && (!point || text.end - point != 4))
        return point ? CELL_POINT : CELL_PLAIN;
    const char *comma = plain ? NULL : memchr(text.at, ',', size);
    if (comma && text.end - comma > 4 &&
        number_parse_comma(text.at, text.end, &by_comma) == text.end)
        return CELL_COMMA;
    if (!plain && is_complex(text, delimiter))
        return CELL_COMPLEX;
    if (!plain && is_fraction(text))
        return CELL_FRACTION;
    /* In 1,5 200,5 the space is more likely the delimiter than the commas are. */
    if (delimiter == ',' && !c.quote && memchr(text.at, ' ', size))
        return CELL_TEXT;

    bool with_point = read_local_number(text, '.', &by_point);
    bool with_comma = read_local_number(text, ',', &by_comma);
    if (with_point && with_comma)
        return by_point == by_comma ? CELL_PLAIN : CELL_DOUBTFUL;
    return with_point ? CELL_POINT : with_comma ? CELL_COMMA : is_gap(text) ? CELL_GAP : CELL_TEXT;
}
