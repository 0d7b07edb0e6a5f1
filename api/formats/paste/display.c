/* A display is a table with a few marks of its own. These are taken out of a copy, whose lines keep
 * their numbers, and the table reader does the rest. */

#include "api/formats/entry.h"
#include "api/formats/formats.h"
#include "api/formats/notes.h"
#include "api/formats/paste/paste.h"
#include "api/formats/report.h"

#define HEAD_LINES 24
#define MAX_HEAD_LINE 4096
#define MAX_POWER 999

typedef struct preamble {
    size_t rows, columns; /* As stated, or 0. */
    bool is_single, has_bars, has_factor;
    long power;
    span factor;
    span lines[HEAD_LINES]; /* Those that said so. */
    size_t line_count;
} preamble;

/* MATLAB's "3×3 double", Julia's "3×3 Matrix{Float64}:", R's "3 x 3 Matrix of class ...". */
static bool read_size(span line, preamble *found)
{
    static const char *const times[] = {"\u00d7", "x", " x ", NULL};
    static const char *const types[] = {"double", "single", "complex", "logical", "int32", NULL};
    size_t rows, columns;
    if (!span_to_size(span_take_digits(&line), &rows) || !span_take_any(&line, times) ||
        !span_to_size(span_take_digits(&line), &columns))
        return false;
    span type = line = span_trim(line);
    if (!span_empty(line) && !(span_take_any(&type, types) && !span_find(type, "precision")) &&
        !span_find(line, "atrix of class") && !(span_find(line, "{") && span_ends(line, ":")))
        return false;
    found->rows = rows;
    found->columns = columns;
    found->is_single =
        span_find(line, "single") || span_find(line, "Float32") || span_find(line, "ComplexF32");
    return true;
}

/* "1.0e+03 *", or a live script's "10^3 ×". Copied from one, that may also become "103 ×". */
static bool read_factor(span line, preamble *found)
{
    static const char *const ones[] = {"1.0e", "1e", "1.0000e", "1.0E", "10^", NULL};
    span rest = line;
    size_t power;
    if (!span_take_any(&rest, ones))
        return false;
    bool is_negative = span_take(&rest, "-");
    span_take(&rest, "+");
    if (!span_to_size(span_take_digits(&rest), &power) || power > MAX_POWER ||
        !(span_is(span_trim(rest), "*") || span_is(span_trim(rest), "\u00d7")))
        return false;
    found->has_factor = true;
    found->power = is_negative ? -(long)power : (long)power;
    found->factor = line;
    return true;
}

/* Under the header of Stata's correlate: -----+---------- */
static bool is_crossed_rule(span line)
{
    size_t crosses = 0;
    for (const char *at = line.at; at < line.end; at++) {
        if (*at != '-' && *at != '+')
            return false;
        crosses += *at == '+';
    }
    return crosses == 1 && span_starts(line, "--") && span_ends(line, "--");
}

bool is_display_preamble(span line)
{
    preamble unused;
    return read_size(span_trim(line), &unused) || read_factor(span_trim(line), &unused);
}

/* A second size or factor is left for the table reader to object to. */
static void read_preamble(span text, preamble *found)
{
    for (int lines = 0; lines < HEAD_LINES && !span_empty(text); lines++) {
        span line = span_trim(span_take_line(&text));
        if ((found->rows == 0 && read_size(line, found)) ||
            (!found->has_factor && read_factor(line, found)))
            found->lines[found->line_count++] = line;
        else if (is_crossed_rule(line))
            found->has_bars = true;
        else if (span_size(line) > MAX_HEAD_LINE || (!span_starts(line, "|") && !is_note(line)))
            return;
    }
}

static void blank_out(char *copy, span text, span part)
{
    memset(copy + (part.at - text.at), ' ', span_size(part));
}

/* Julia and R's Matrix package print a dot for each zero that they do not store. */
static void fill_in_zeros(char *copy, span text)
{
    for (span rest = text, word; !span_empty(word = span_take_word(&rest));)
        if (span_is(word, ".") || span_is(word, "\u22c5")) {
            blank_out(copy, text, word);
            copy[word.at - text.at] = '0';
        }
}

static void remove_bars(char *copy, span text)
{
    for (span rest = text; !span_empty(rest);) {
        span line = span_take_line(&rest);
        const char *bar = memchr(line.at, '|', span_size(line));
        if (is_crossed_rule(span_trim(line)))
            blank_out(copy, text, line);
        else if (bar)
            blank_out(copy, text, (span){bar, bar + 1});
    }
}

/* The rule between Stata's header and rows becomes a blank line, which would part them. */
static void close_up_rules(char *copy, span text)
{
    for (span rest = text, above = {text.at, text.at}; !span_empty(rest);) {
        span line = span_take_line(&rest);
        if (is_crossed_rule(span_trim(line)) && !span_empty(above)) {
            char *header = copy + (above.at - text.at);
            size_t size = span_size(above), gap = (size_t)(line.at - above.end);
            memmove(header + gap, header, size);
            memcpy(header, above.end, gap);
        }
        above = line;
    }
}

static bool remove_marks(reading *r, const preamble *found, span *text)
{
    char *copy = reading_scratch(r, span_size(*text));
    if (!copy)
        return false;
    memcpy(copy, text->at, span_size(*text));
    if (found->rows > 0)
        fill_in_zeros(copy, *text);
    for (size_t k = 0; k < found->line_count; k++)
        blank_out(copy, *text, found->lines[k]);
    if (found->has_bars) {
        remove_bars(copy, *text);
        close_up_rules(copy, *text);
    }
    *text = (span){copy, copy + span_size(*text)};
    return true;
}

static bool apply_preamble(reading *r, const preamble *found, matrix *m)
{
    if (found->rows > 0 && (found->rows != m->shape.rows || found->columns != m->shape.columns))
        return reading_refuse(r, "ambiguous_table",
                              "it is headed %zu by %zu, but shows %zu by %zu entries: " CUT_SHORT,
                              found->rows, found->columns, m->shape.rows, m->shape.columns);
    if (found->is_single)
        m->precision = SINGLE_PRECISION;
    if (!found->has_factor)
        return true;
    for (double *value = m->entries; value < matrix_entry(m, m->shape.rows, 0); value++)
        *value = shift_decimal_point(*value, found->power);
    return matrix_check_finite(r, m) && report_factor(r, m, found->factor, span_of("")) &&
           reading_warn(r,
                        "its entries were multiplied by the scale factor in '%.*s'. Such a display "
                        "keeps few digits, and fewer of the small entries.",
                        SPAN_SHOWN(found->factor));
}

bool read_display(reading *r, span text, matrix *m)
{
    preamble found = {0};
    read_preamble(text, &found);
    const char *original = text.at;
    if (((found.line_count > 0 || found.has_bars) && !remove_marks(r, &found, &text)) ||
        !join_panels(r, &text))
        return false;
    if (text.at == original)
        return report_format(r, m, "table") && read_table(r, text, m);

    /* No program that prints these marks prints a decimal comma. */
    reading_hints given = r->hints;
    if (found.has_factor || found.has_bars)
        r->hints.decimal = (char)(given.decimal || span_find(text, ",") ? given.decimal : '.');
    bool ok =
        report_format(r, m, "display") && read_table(r, text, m) && apply_preamble(r, &found, m);
    r->hints = given;
    return ok;
}
