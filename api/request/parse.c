/* Gather the fields, apply them, read the matrices, and check that all of it fits together. */
#include <stdlib.h>

#include "api/request.h"
#include "api/request/fields.h"
#include "api/request/gather.h"
#include "api/request/symmetry.h"

static bool read_source(reading *r, const char *name, const matrix_source *source, matrix *m)
{
    r->name = name;
    bool ok = source->format == FORMAT_JSON ? read_json_matrix(r, source->text, m)
                                            : read_matrix(r, source->text.value, source->format, m);
    return ok && make_symmetric(r, m);
}

static bool check_pair(reading *r, const matrix *a, const matrix *b)
{
    if (b->n != a->n)
        return reading_refuse(r, "invalid_matrix", "its order is %zu, but that of matrix is %zu.",
                              b->n, a->n);
    if (a->labels && b->labels && !json_equal(a->labels, b->labels))
        return reading_warn(
            r, "its labels differ from those of matrix. Rows were matched by position.");
    return true;
}

static bool append_entries(reading *r, matrix *a, const matrix *b)
{
    size_t count = a->n * a->n;
    /* Twice what is added, since realloc may have to copy. */
    if (!reading_reserve(r, 2 * count * sizeof(double)))
        return false;
    double *both = realloc(a->entries, 2 * count * sizeof *both);
    if (!both)
        return api_out_of_memory(r->error);
    a->entries = both;
    memcpy(both + count, b->entries, count * sizeof *both);
    return true;
}

static bool read_matrices(reading *r, const gathered *job, api_request *request)
{
    matrix a = {0}, b = {0};
    bool ok = read_source(r, "matrix", &job->a, &a);
    if (ok && job->b.given)
        ok = read_source(r, "b", &job->b, &b) && check_pair(r, &a, &b) && append_entries(r, &a, &b);

    request->n = a.n;
    request->has_b = job->b.given;
    request->matrices = a.entries;
    a.entries = NULL;
    if (!request->labels)
        request->labels = json_incref(a.labels ? a.labels : b.labels);
    matrix_free(&a);
    matrix_free(&b);
    return ok;
}

static bool check_fit(const api_request *request, api_error *error)
{
    size_t n = request->n;
    if (request->select.last > n)
        return api_refuse(error, 422, "invalid_field",
                          "select ends at %zu, but there are only %zu eigenvalues.",
                          request->select.last, n);
    if (request->labels && json_array_size(request->labels) != n)
        return api_refuse(error, 422, "invalid_field",
                          "labels has %zu items, but the matrix has %zu rows.",
                          json_array_size(request->labels), n);

    bj_error failure;
    bj_problem equation = api_request_problem(request);
    if (bj_check_options(&equation, &request->options, &failure) == BJ_OK)
        return true;
    api_error_from_library(error, &failure);
    return false;
}

bool api_request_parse(const api_upload *upload, const api_limits *limits, api_request *request,
                       api_error *error)
{
    *request = (api_request){.fields = json_object()};
    if (!request->fields)
        return api_out_of_memory(error);

    reading r = {.limits = limits, .error = error, .name = "matrix"};
    gathered job = {.fields = request->fields};
    bool ok = gather_upload(&r, upload, &job) && fields_apply(request, &r.hints, error) &&
              read_matrices(&r, &job, request) && check_fit(request, error);

    /* Labels are stored apart, as a table's are. */
    json_object_del(request->fields, "labels");
    request->warnings = json_incref(r.warnings);
    reading_end(&r);
    if (!ok)
        api_request_free(request);
    return ok;
}
