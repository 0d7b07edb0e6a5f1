#include "api/request/gather.h"

#include <errno.h>

#include "api/formats/archive/archive.h"
#include "api/formats/formats.h"
#include "api/formats/inflate.h"
#include "api/formats/multipart.h"
#include "api/request/fields.h"

/* Room for the longest explicit strategy, written with spaces. */
#define MAX_FIELD_SIZE ((size_t)32 << 20)
#define MAX_TEXT_FIELD_SIZE ((size_t)4 << 20)
#define MAX_PARTS 64

/* Jansson's worst case, a list of empty objects. */
#define NODE_BYTES_PER_BYTE 100

static bool refuse_twice(reading *r, const char *name)
{
    return api_refuse(r->error, 422, "duplicate_field", "The field '%s' is given twice. Keep one.",
                      name);
}

static bool check_size(reading *r, const char *name, span text, size_t limit)
{
    return span_size(text) <= limit ||
           api_refuse(r->error, 413, "too_large", "%s is longer than its limit of %zu bytes.", name,
                      limit);
}

/* Takes over `value`. */
static bool add_field(reading *r, gathered *job, const char *name, json_t *value)
{
    if (json_object_get(job->fields, name)) {
        json_decref(value);
        return refuse_twice(r, name);
    }
    return json_object_set_new(job->fields, name, value) == 0 || api_out_of_memory(r->error);
}

static bool add_text_field(reading *r, gathered *job, const char *name, span text)
{
    spelling how;
    if (!fields_lookup(name, &how, r->error) || !check_size(r, name, text, MAX_TEXT_FIELD_SIZE) ||
        !reading_reserve(r, NODE_BYTES_PER_BYTE * span_size(text)))
        return false;
    errno = 0;
    json_t *value = value_from_text(text, how);
    if (errno == ENOMEM) {
        json_decref(value);
        return api_out_of_memory(r->error);
    }
    if (!value)
        return api_refuse(r->error, 422, "invalid_field", "%s must be UTF-8 text.", name);
    return add_field(r, job, name, value);
}

static bool names_matrix(const char *name)
{
    return strcmp(name, "matrix") == 0 || strcmp(name, "b") == 0;
}

static bool add_source(reading *r, gathered *job, const char *name, matrix_source found)
{
    matrix_source *source = strcmp(name, "b") == 0 ? &job->b : &job->a;
    if (source->given)
        return refuse_twice(r, name);
    *source = found;
    source->given = true;
    return true;
}

static bool add_member(reading *r, gathered *job, const json_member *member)
{
    const char *name = member->name;
    bool is_null = span_equal(member->text.value, span_of("null"));
    if (names_matrix(name))
        return is_null || add_source(r, job, name,
                                     (matrix_source){.format = FORMAT_JSON, .text = member->text});
    if (!fields_lookup(name, NULL, r->error))
        return false;
    if (is_null)
        return true;
    if (!check_size(r, name, member->text.value, MAX_FIELD_SIZE))
        return false;
    json_t *value = scan_load(r, member->text);
    return value && add_field(r, job, name, value);
}

static bool add_members(reading *r, gathered *job, const json_members *members)
{
    for (size_t k = 0; k < members->count; k++)
        if (!add_member(r, job, &members->items[k]))
            return false;
    return true;
}

static bool add_array(reading *r, gathered *job, const candidate *array)
{
    const char *name = r->name = array->name;
    json_text file = {array->content, array->content};
    if (names_matrix(name))
        return add_source(r, job, name, (matrix_source){.format = FORMAT_NPY, .text = file});
    if (!fields_lookup(name, NULL, r->error) ||
        !check_size(r, name, array->content, MAX_FIELD_SIZE))
        return false;
    json_t *value = npz_field(r, array);
    return value && add_field(r, job, name, value);
}

/* Unless a variable is asked for, an .npz with an array called "matrix" is a whole job. */
static bool is_npz_job(const gathered *job, const matrix_source *source)
{
    return source->is_npz && container_named(&source->members, "matrix") &&
           !json_object_get(job->fields, "variable") && !json_object_get(job->fields, "b_variable");
}

static bool add_arrays(reading *r, gathered *job, const container *arrays)
{
    for (size_t k = 0; k < arrays->count; k++)
        if (!add_array(r, job, &arrays->items[k]))
            return false;
    return true;
}

/* A file is the matrix called `name`, unless it is a whole job in JSON or .npz. */
static bool add_file(reading *r, gathered *job, const char *name, span file)
{
    matrix_source source;
    r->name = name;
    if (!source_open(r, file, &source))
        return false;
    bool may_be_job = strcmp(name, "b") != 0;
    if (may_be_job && is_npz_job(job, &source))
        return add_arrays(r, job, &source.members);
    if (!may_be_job || source.format != FORMAT_JSON ||
        !span_starts(span_trim(source.text.value), "{") || is_json_frame(source.text.value))
        return add_source(r, job, name, source);

    json_members members;
    if (!scan_members(r, source.text, &members))
        return false;
    if ((scan_member(&members, "format") || scan_member(&members, "real")) &&
        !scan_member(&members, "matrix"))
        return add_source(r, job, name, source);
    return add_members(r, job, &members);
}

static bool add_options(reading *r, gathered *job, span text)
{
    if (job->has_options)
        return refuse_twice(r, "options");
    job->has_options = true;
    json_members members;
    return reading_decode(r, &text, NULL) && scan_members(r, (json_text){text, text}, &members) &&
           add_members(r, job, &members);
}

static bool add_part(reading *r, gathered *job, const form_part *part)
{
    bool is_matrix = names_matrix(part->name), is_options = strcmp(part->name, "options") == 0;
    /* A browser sends the inputs that were left blank, too. */
    if (span_empty(part->content))
        return is_matrix || is_options || fields_lookup(part->name, NULL, r->error);
    if (is_matrix)
        return add_file(r, job, *part->name == 'b' ? "b" : "matrix", part->content);
    if (is_options)
        return add_options(r, job, part->content);
    return add_text_field(r, job, part->name, part->content);
}

static bool add_form(reading *r, gathered *job, multipart *form)
{
    for (size_t count = 0; !multipart_ended(form); count++) {
        form_part part;
        if (count == MAX_PARTS)
            return api_refuse(r->error, 400, "malformed_form", "The form has more than %d parts.",
                              MAX_PARTS);
        if (!multipart_next(form, &part, r->error) || !add_part(r, job, &part))
            return false;
    }
    return true;
}

static bool add_parameter(reading *r, gathered *job, const api_parameter *parameter)
{
    if (names_matrix(parameter->name))
        return api_refuse(r->error, 422, "invalid_field",
                          "%s belongs in the body, not in the query.", parameter->name);
    return !*parameter->name || add_text_field(r, job, parameter->name,
                                               span_of(parameter->value ? parameter->value : ""));
}

static bool undo_content_encoding(reading *r, const char *header, span *body)
{
    span coding = span_trim(span_of(header ? header : ""));
    if (span_empty(coding) || span_is(coding, "identity"))
        return true;
    if (span_is(coding, "gzip") || span_is(coding, "x-gzip") || span_is(coding, "deflate"))
        return inflate_bytes(r, body);
    return api_refuse(r->error, 415, "unsupported_encoding",
                      "Content-Encoding '%.*s' is not supported. Use gzip or none.",
                      SPAN_SHOWN(coding));
}

bool gather_upload(reading *r, const api_upload *upload, gathered *job)
{
    for (size_t k = 0; k < upload->parameter_count; k++)
        if (!add_parameter(r, job, &upload->parameters[k]))
            return false;

    span body = span_of("");
    if (upload->body_size > 0)
        body = (span){upload->body, upload->body + upload->body_size};
    if (!undo_content_encoding(r, upload->content_encoding, &body))
        return false;

    multipart form;
    bool is_form = multipart_open(body, upload->content_type, &form);
    if (!(is_form ? add_form(r, job, &form) : add_file(r, job, "matrix", body)))
        return false;
    return job->a.given ||
           api_refuse(r->error, 422, "missing_field", "The job has no matrix. Send %s.",
                      is_form ? "a part of that name, as with curl -F matrix=@file"
                              : "one as in {\"matrix\": [[2, 1], [1, 2]]}");
}

void gather_settle_b(reading *r, gathered *job)
{
    r->shares_file = r->hints.b_variable && !job->b.given;
    if (r->shares_file)
        job->b = job->a;
}
