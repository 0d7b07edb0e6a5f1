/* The result as a table for people: what was solved, a line for each value, and the warnings. The
 * excerpt holds every value that the job kept, since a share is a share of them all. */
#include <math.h>
#include <stdio.h>
#include <sys/param.h>

#include "api/json/load.h"
#include "api/result/documents.h"
#include "api/text/proven.h"
#include "api/text/utf8.h"

enum {
    FREQUENCY_DIGITS = 9
};

/* Rounded covariances have slightly negative eigenvalues. Past this share they are none. */
static const long double MOST_NEGATIVE_SHARE = 1e-6L;

typedef struct table {
    api_buffer *text;
    const excerpt *shown;
    const json_t *fields;
    const double *values, *bounds; /* `bounds` is NULL without certify. */
    bool is_svd, is_skew, descends;
    bool has_frequencies, has_shares;
    size_t skipped, width; /* A member's values before its first line, and its lines. */
} table;

/* What the shares of one member's values need. Lines come in order, so `passed` only grows. */
typedef struct tally {
    size_t member, next;
    long double total, negative, passed;
} tally;

static const char *word_of(const json_t *object, const char *name)
{
    const char *word = json_string_value(json_object_get(object, name));
    return word ? word : "";
}

static size_t count_of(const json_t *object, const char *name)
{
    return (size_t)json_integer_value(json_object_get(object, name));
}

/* A sentence may quote a user's file, and must not steer a terminal. */
static void append_line(api_buffer *text, const char *sentence)
{
    size_t start = text->size;
    if (api_buffer_text(text, sentence))
        utf8_make_printable(text->data + start);
    api_buffer_text(text, "\n");
}

static void append_title(const table *t)
{
    const char *equation = word_of(t->fields, "equation");
    const json_t *shape = json_object_get(t->fields, "shape");
    api_buffer_printf(t->text, "%s%s", equation, *equation ? "; " : "");
    if (shape)
        api_buffer_printf(t->text, "%lld by %lld", json_integer_value(json_array_get(shape, 0)),
                          json_integer_value(json_array_get(shape, 1)));
    else
        api_buffer_printf(t->text, "n = %zu", t->shown->result.n);
    static const char *const counts[] = {"count", "infinite", "dropped"};
    for (size_t k = 0; k < sizeof counts / sizeof *counts; k++)
        if (count_of(t->fields, counts[k]) > 0)
            api_buffer_printf(t->text, ", %zu %s", count_of(t->fields, counts[k]),
                              k == 0 ? "in the stack" : counts[k]);
    size_t sweeps = count_of(t->fields, "sweeps");
    api_buffer_printf(t->text, "; %s, %zu sweep%s\n", word_of(t->fields, "method"), sweeps,
                      sweeps == 1 ? "" : "s");
}

static void end_line(api_buffer *text)
{
    while (!text->failed && text->data[text->size - 1] == ' ')
        text->size--;
    api_buffer_text(text, "\n");
}

/* The cells are the member, k, the value, its bound and digits, the frequency and two shares. */
static void append_cells(const table *t, const char *const cells[8])
{
    if (t->shown->is_stack)
        api_buffer_printf(t->text, "%7s ", cells[0]);
    const char *sign = *cells[2] == '-' ? "" : " ";
    api_buffer_printf(t->text, "%5s %s%-*s", cells[1], sign, *sign ? 23 : 24, cells[2]);
    if (t->bounds)
        api_buffer_printf(t->text, " %-11s %6s", cells[3], cells[4]);
    if (t->has_frequencies)
        api_buffer_printf(t->text, " %15s", cells[5]);
    if (t->has_shares)
        api_buffer_printf(t->text, " %10s %11s", cells[6], cells[7]);
    end_line(t->text);
}

static void append_heads(const table *t)
{
    const char *value = t->is_svd ? "singular value" : "eigenvalue";
    append_cells(t, (const char *[]){"member", "k", value, "error bound", "digits", "frequency/Hz",
                                     "share", "cumulative"});
}

/* A skew problem's value is an angular frequency, and any other the square of one. */
static void format_frequency(const table *t, double value, double bound, char *text, size_t size)
{
    if (value < 0 && !t->is_skew)
        return;
    double hertz = (t->is_skew ? value : sqrt(value)) / (2 * M_PI);
    int digits = value == 0 ? 1 : proven_digits(hertz, fabs(hertz) * (bound / fabs(value)));
    if (digits > 0)
        snprintf(text, size, value == 0 ? "0" : "%#.*g", MIN(digits, FREQUENCY_DIGITS), hertz);
}

/* A member that is padded with NaN lacks some values. Its total is then NaN, and it has no shares.
 */
static long double variance_of(const table *t, double value)
{
    return t->is_svd ? (long double)value * value : value;
}

static tally count_member(const table *t, size_t member)
{
    tally sums = {.member = member};
    for (size_t k = 0; k < t->shown->values; k++) {
        long double variance = variance_of(t, t->values[member * t->shown->values + k]);
        sums.total += variance;
        sums.negative -= fminl(variance, 0);
    }
    return sums;
}

/* The cumulative share is that of this value and all larger ones, whatever the order. */
static void format_shares(const table *t, size_t member, size_t k, tally *sums, char text[2][32])
{
    if (sums->member != member)
        *sums = count_member(t, member);
    const double *values = t->values + member * t->shown->values;
    while (sums->next < k)
        sums->passed += variance_of(t, values[sums->next++]);
    if (!(sums->total > 0) || sums->negative > MOST_NEGATIVE_SHARE * sums->total)
        return;
    long double own = variance_of(t, values[k]);
    long double larger = t->descends ? sums->passed + own : sums->total - sums->passed;
    snprintf(text[0], sizeof text[0], "%.4Lf%%", 100 * own / sums->total);
    snprintf(text[1], sizeof text[1], "%.4Lf%%", 100 * larger / sums->total);
}

static void append_value(const table *t, size_t line, tally *sums)
{
    size_t member = line / t->width, k = t->skipped + line % t->width;
    size_t place = member * t->shown->values + k;
    double value = t->values[place], bound = t->bounds ? t->bounds[place] : 0;
    if (isnan(bound))
        bound = INFINITY;
    char index[2][24], digits[16] = "-", frequency[32] = "-", shares[2][32] = {"-", "-"};
    snprintf(index[0], sizeof index[0], "%zu", member + 1);
    snprintf(index[1], sizeof index[1], "%zu", t->shown->result.first + k);

    proven_text text = {"-", "-", 0};
    if (isfinite(value)) {
        text = proven_format(value, bound);
        if (strcmp(text.bound, "0") == 0)
            snprintf(digits, sizeof digits, "exact");
        else if (value != 0) /* A zero has no digits to count. */
            snprintf(digits, sizeof digits, "%d", text.digits);
        if (t->has_frequencies)
            format_frequency(t, value, bound, frequency, sizeof frequency);
        if (t->has_shares)
            format_shares(t, member, k, sums, shares);
    }
    append_cells(t, (const char *[]){index[0], index[1], text.value, text.bound, digits, frequency,
                                     shares[0], shares[1]});
}

/* A table that is too long keeps both of its ends. */
static void append_values(const table *t, size_t most)
{
    size_t lines = t->shown->members * t->width, left_out = lines > most ? lines - most : 0;
    size_t head = left_out ? (most + 1) / 2 : lines;
    tally sums = {.member = SIZE_MAX};
    for (size_t line = 0; line < head; line++)
        append_value(t, line, &sums);
    if (left_out)
        api_buffer_printf(t->text, "  ...  %zu of %zu values left out\n", left_out, lines);
    for (size_t line = head + left_out; line < lines; line++)
        append_value(t, line, &sums);
    if (lines == 0)
        api_buffer_text(t->text, "There are no values.\n");
}

static void append_warnings(const table *t)
{
    const json_t *warnings = json_object_get(t->fields, "warnings");
    for (size_t k = 0; k < json_array_size(warnings); k++) {
        api_buffer_text(t->text, API_TABLE_WARNING);
        append_line(t->text, json_string_value(json_array_get(warnings, k)));
    }
    const json_t *errors = json_object_get(t->fields, "errors");
    for (size_t k = 0; k < json_array_size(errors); k++) {
        const json_t *error = json_array_get(errors, k);
        api_buffer_printf(t->text,
                          API_TABLE_WARNING "Member %zu failed: ", count_of(error, "index"));
        append_line(t->text, word_of(error, "detail"));
    }
}

static void append_notes(const table *t, api_table_options asked)
{
    if (!t->bounds)
        api_buffer_text(t->text, "No digit is proven, since certify was false.\n");
    if (asked.frequencies && !t->has_frequencies)
        api_buffer_text(t->text, "Singular values have no frequencies.\n");
    if (asked.variance && !t->has_shares)
        api_buffer_text(t->text, "Shares of the variance need all values, but this job kept only "
                                 "some. Send it without select and interval.\n");
}

static bool holds_all_values(const excerpt *shown, const json_t *fields)
{
    size_t absent = count_of(fields, "infinite") + count_of(fields, "dropped");
    return shown->values + absent >= shown->result.n;
}

static size_t most_lines(api_table_options asked)
{
    return asked.is_shortened ? MIN(asked.rows, API_TABLE_MAX_ROWS) : API_TABLE_MAX_ROWS;
}

size_t table_memory(const api_view *view, const excerpt *shown)
{
    const size_t line_bytes = 2 * 100; /* The text grows by doubling. */
    return line_bytes * MIN(shown->members * shown->values, most_lines(view->table));
}

void lay_out_table(const api_view *view, excerpt *shown, document_parts *parts)
{
    const stored_result *result = &shown->result;
    api_error error;
    json_t *fields = api_json_load_stored(result->fields.at, span_size(result->fields), &error);
    if (!fields) {
        parts->text.failed = true;
        return;
    }
    const api_array *bounds = result_array(result, "error_bounds");
    bool is_svd = result_array(result, "singular_values");
    api_range select = view->select;
    table t = {.text = &parts->text,
               .shown = shown,
               .fields = fields,
               .values = result->arrays[0].entries,
               .bounds = bounds ? bounds->entries : NULL,
               .is_svd = is_svd,
               .is_skew = strstr(word_of(fields, "equation"), "i lambda"),
               .descends = strcmp(word_of(fields, "order"), "descending") == 0,
               .has_frequencies = view->table.frequencies && !is_svd,
               .has_shares = view->table.variance && holds_all_values(shown, fields),
               .skipped = select.first ? select.first - result->first : 0,
               .width = select.first ? select.last - select.first + 1 : shown->values};
    append_title(&t);
    append_heads(&t);
    append_values(&t, most_lines(view->table));
    append_notes(&t, view->table);
    append_warnings(&t);
    json_decref(fields);
}
