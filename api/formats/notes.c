#include "api/formats/notes.h"

#include <ctype.h>

#include "api/formats/entry.h"

#define SEPARATORS " \t,;|"

static bool is_one_of(char c, const char *set)
{
    return c != 0 && strchr(set, c);
}

bool starts_with_spreadsheet_error(span text)
{
    static const char *const errors[] = {
        "#N/A",    "#DIV/0!",        "#VALUE!",  "#REF!",    "#NUM!",   "#NAME?",  "#NULL!",
        "#SPILL!", "#CALC!",         "#ERROR!",  "#NV",      "#WERT!",  "#ZAHL!",  "#BEZUG!",
        "#N/D",    "#VALEUR!",       "#NOMBRE!", "#VALORE!", "#VALOR!", "#\u00a1", "#DEEL/0!",
        "#DATE!",  "#UNCALCULATED!", "Err:5",    NULL};
    if (span_take_any(&text, errors))
        return true;
    /* A column that is too narrow, unless it is a rule across a comment. */
    span rest = text;
    while (span_take(&rest, "#"))
        continue;
    return rest.at - text.at >= 4 && !span_empty(rest) &&
           (is_one_of(*rest.at, ",;\t") || is_digit(rest.end[-1]));
}

bool is_placeholder(span cell)
{
    static const char *const marks[] = {"--", "-", "\u2013", "\u2014", "\u2212", ".", "?", NULL};
    return span_take_any(&cell, marks) && span_empty(cell);
}

bool resembles_number(span cell)
{
    static const char *const prefixes[] = {"-", "+", "(", "[",      "$",      "<",      ">",
                                           "~", "=", ".", "\u2212", "\u20ac", "\u00a3", NULL};
    if (starts_with_spreadsheet_error(cell))
        return true;
    while (span_take_any(&cell, prefixes))
        continue;
    if (span_empty(span_take_digits(&cell)))
        return false;
    /* 10Y, 2024-01-05, 5.1.2024, 12:30 and "2. Income" are names. */
    bool has_fraction = span_size(cell) >= 2 && is_one_of(*cell.at, ".,") && is_digit(cell.at[1]);
    if (has_fraction) {
        cell.at++;
        span_take_digits(&cell);
        return !span_starts(cell, ".");
    }
    for (const char *at = cell.at; at < cell.end; at++)
        if ((isalpha((unsigned char)*at) && !is_one_of(*at, "eE")) || *at == ':' ||
            (unsigned char)*at >= 0xe3 || (at == cell.at && is_one_of(*at, "-/")))
            return false;
    return true;
}

bool is_comment(span line)
{
    line = span_trim(line);
    if (span_empty(line) || !is_one_of(*line.at, "#%/"))
        return false;
    return *line.at == '/' ? span_starts(line, "//") : !starts_with_spreadsheet_error(line);
}

static bool may_be_data(span word)
{
    entry unused;
    return resembles_number(word) || entry_read(word, ENTRY_CELL, &unused) ||
           starts_with_ellipsis(word) || span_is(word, "nan") || span_is(word, "na") ||
           span_is(word, "inf");
}

bool is_note(span line)
{
    if (is_comment(line))
        return true;
    if (is_factor(line))
        return false;
    size_t numbers = 0, words = 0;
    while (!span_empty(line)) {
        span word = {line.at, line.at};
        while (word.end < line.end && !is_one_of(*word.end, SEPARATORS))
            word.end++;
        line.at = word.end + (word.end < line.end);
        span_take(&word, "\"");
        if (span_empty(word) || (words > 0 && is_placeholder(word)))
            continue;
        bool is_data = may_be_data(word);
        if (words == 0 && (is_data || is_digit(*word.at) || is_one_of(*word.at, "+-*/^=&:'.)]}{")))
            return false;
        *(is_data ? &numbers : &words) += 1;
    }
    return numbers <= words;
}

bool is_factor(span line)
{
    static const char *const times[] = {"*", "\u00d7", "x ", "/", NULL};
    while (!span_empty(line) && is_one_of(line.end[-1], SEPARATORS "\""))
        line.end--;
    span rest = line = span_trim(line);
    if (span_take_any(&rest, times)) {
        entry unused;
        return entry_read(span_trim(rest), ENTRY_TIGHT, &unused);
    }
    size_t sign = span_ends(line, "*") ? 1 : span_ends(line, "\u00d7") ? 2 : 0;
    span before = span_trim((span){line.at, line.end - sign});
    if (sign == 0 || span_empty(before) || before.end[-1] == '*')
        return false;
    /* A star that touches a word or a plain number marks a footnote, or significance. */
    bool touches = before.end == line.end - sign;
    return sign == 2 || span_find(line, "=") ||
           (!isalpha((unsigned char)before.end[-1]) && (!touches || span_find(line, "e")));
}
