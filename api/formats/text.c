/* Text is tried for each format that can be recognised, and is else taken for a table. */
#include "api/formats/formats.h"
#include "api/formats/paste/paste.h"
#include "api/formats/sparse/sparse.h"

#define SNIFFED_BYTES 4096

static bool read_printed(reading *r, span text, matrix *m)
{
    bool is_list;
    return read_triplets(r, text, &is_list, m) && (is_list || read_display(r, text, m));
}

static bool read_recognised(reading *r, span text, matrix *m)
{
    if (is_octave_text(text))
        return read_octave_text(r, text, m);
    if (is_harwell_boeing(text))
        return read_harwell_boeing(r, text, m);
    if (is_nastran(text))
        return read_nastran(r, text, m);
    return is_paste(text) ? read_paste(r, text, read_printed, m) : read_printed(r, text, m);
}

static bool has_line_break(span text)
{
    return span_take_line(&text).end < text.end;
}

/* Once reading has failed, there may be a better guess at the cause. */
static bool explain_failure(reading *r, span text)
{
    span head = {text.at, span_size(text) < SNIFFED_BYTES ? text.end : text.at + SNIFFED_BYTES};
    api_error first = *r->error;
    if (first.status == 422 && span_find(head, "\"matrix\":"))
        return api_refuse(r->error, 400, "malformed_json",
                          "%s: this looks like a JSON job, but something stands before its '{'. "
                          "JSON has no comments or code fences; remove them.",
                          r->name);
    if (first.status == 422 && !has_line_break(text))
        api_error_set(
            r->error, first.status, first.code,
            "%.400s It has no line breaks: with curl, use --data-binary, since -d drops them.",
            first.detail);
    return false;
}

bool read_text(reading *r, span text, matrix *m)
{
    if (!read_recognised(r, text, m))
        return explain_failure(r, text);
    bool may_be_run_together = m->shape.rows == 1 && m->shape.columns > 1 && !has_line_break(text);
    if (may_be_run_together) {
        reading_fail(r, "ambiguous_table",
                     "it is a single row. If that is meant, end it with a line break.");
        return explain_failure(r, text);
    }
    return matrix_settle_labels(r, m);
}
