#include "api/formats/report.h"

#include <float.h>
#include <stdarg.h>
#include <stdio.h>

#define MAX_LISTED 16
#define MAX_QUOTED 120

/* Takes over `value`. */
static bool set(reading *r, matrix *m, const char *key, json_t *value)
{
    if (!m->report)
        m->report = json_object();
    return json_object_set_new(m->report, key, value) == 0 || api_out_of_memory(r->error);
}

/* An error's detail is valid UTF-8 without control characters, whatever went in. */
static json_t *printable(const char *text)
{
    api_error cleaned;
    api_error_set(&cleaned, 0, "", "%s", text);
    return json_string(cleaned.detail);
}

bool report_format(reading *r, matrix *m, const char *format)
{
    return set(r, m, "format", json_string(format));
}

bool report_variable(reading *r, matrix *m, const char *name)
{
    const char *outer = json_string_value(json_object_get(m->report, "variable"));
    char path[sizeof r->error->detail];
    snprintf(path, sizeof path, "%s%s%s", outer ? outer : "", outer ? "/" : "", name);
    return set(r, m, "variable", printable(path));
}

bool report_factor(reading *r, matrix *m, span before, span after)
{
    char text[2 * MAX_QUOTED];
    snprintf(text, sizeof text, "%.*s%s%.*s", SPAN_SHOWN(before),
             span_empty(before) || span_empty(after) ? "" : " ", SPAN_SHOWN(after));
    return set(r, m, "factor", printable(text));
}

bool report_passed_over(reading *r, matrix *m, const char *format, ...)
{
    json_t *count = json_object_get(m->report, "passed_over_count");
    if (count)
        json_integer_set(count, json_integer_value(count) + 1);
    else if (!set(r, m, "passed_over", json_array()) ||
             !set(r, m, "passed_over_count", json_integer(1)))
        return false;
    if (json_integer_value(count) > MAX_LISTED)
        return true;

    char text[sizeof r->error->detail];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    for (char *tab = text; (tab = strchr(tab, '\t'));)
        *tab = ' ';
    return json_array_append_new(json_object_get(m->report, "passed_over"), printable(text)) == 0 ||
           api_out_of_memory(r->error);
}

bool report_lines(reading *r, matrix *m, span text, size_t number)
{
    for (; !span_empty(text); number++) {
        span line = span_trim(span_take_line(&text));
        while (!span_empty(line) && strchr(",;\t", line.end[-1]))
            line.end--;
        if (span_size(line) >= 2 && *line.at == '"' &&
            memchr(line.at + 1, '"', span_size(line) - 1) == line.end - 1)
            line = (span){line.at + 1, line.end - 1};
        int size = span_size(line) < MAX_QUOTED ? (int)span_size(line) : MAX_QUOTED;
        if (size > 0 && !report_passed_over(r, m, "line %zu: %.*s", number, size, line.at))
            return false;
    }
    return true;
}

bool report_matrix(reading *r, matrix *m)
{
    json_int_t count = (json_int_t)m->shape.count, rows = (json_int_t)m->shape.rows,
               columns = (json_int_t)m->shape.columns;
    json_t *shape =
        count ? json_pack("[III]", count, rows, columns) : json_pack("[II]", rows, columns);
    return set(r, m, "shape", shape) &&
           (!m->shape.is_complex || set(r, m, "complex", json_true())) &&
           (m->precision < DBL_EPSILON || set(r, m, "precision", json_real(m->precision)));
}
