/* Gather the fields, apply them, read the matrices, and check that all of it fits together. */
#include <math.h>
#include <stdio.h>

#include "api/formats/report.h"
#include "api/payload/packing.h"
#include "api/request.h"
#include "api/request/fields.h"
#include "api/request/fit.h"
#include "api/request/gather.h"
#include "api/request/symmetry.h"

/* `a` is NULL while A itself is read. */
static bool read_source(reading *r, const matrix_source *source, const matrix *a, matrix *m)
{
    r->name = a ? "b" : "matrix";
    r->variable = a ? r->hints.b_variable : r->hints.variable;
    r->partner = a;
    return source_read(r, source, m);
}

/* A file that declares itself skew settles the kind of problem, unless the client did. */
static bool settle_kind(reading *r, const matrix *a, api_request *request)
{
    if (a->declares_skew && !json_object_get(request->fields, "problem")) {
        request->kind = API_SKEW_PROBLEM;
        if (json_object_set_new(request->fields, "problem", json_string("skew")) != 0)
            return api_out_of_memory(r->error);
    }
    if (request->kind == API_SKEW_PROBLEM && a->shape.is_complex)
        return reading_refuse(r, "unsupported_matrix",
                              "it is complex, and problem skew is for real matrices. If it is "
                              "skew-Hermitian, send it times i; else set problem to svd.");
    /* B is symmetric even where A is skew. */
    r->hints.kind = request->kind == API_SVD_PROBLEM ? API_SVD_PROBLEM : API_SYMMETRIC_PROBLEM;
    return true;
}

static const json_t *names_of_rows(const matrix *m)
{
    return m->labels ? m->labels : m->column_labels;
}

static bool check_pair(reading *r, const matrix *a, const matrix *b)
{
    if (b->shape.rows != a->shape.rows)
        return reading_refuse(r, "invalid_matrix",
                              "its order is %zu, but that of matrix is %zu. Send two matrices of "
                              "one order, over the same unknowns.",
                              b->shape.rows, a->shape.rows);
    if (b->shape.count > 0 && a->shape.count == 0)
        return reading_refuse(r, "invalid_matrix",
                              "it is a stack, but matrix is not. Repeat matrix for each member.");
    if (b->shape.count > 0 && b->shape.count != a->shape.count)
        return reading_refuse(r, "invalid_matrix",
                              "it is a stack of %zu, but matrix is one of %zu. Send a B for each "
                              "member, or one matrix for all.",
                              b->shape.count, a->shape.count);
    if (names_of_rows(a) && names_of_rows(b) && !json_equal(names_of_rows(a), names_of_rows(b)))
        return reading_warn(
            r, "its labels differ from those of matrix. Rows were matched by position.");
    return true;
}

static bool keep_description(reading *r, matrix *m, api_request *request)
{
    bool is_svd = request->kind == API_SVD_PROBLEM;
    if (!request->labels)
        request->labels = json_incref(is_svd ? m->labels : (json_t *)names_of_rows(m));
    if (is_svd && !request->column_labels)
        request->column_labels = json_incref(m->column_labels);
    request->source_precision = fmax(request->source_precision, m->precision);
    if (!report_matrix(r, m))
        return false;
    if (!request->input)
        request->input = json_object();
    return json_object_set(request->input, r->name, m->report) == 0 || api_out_of_memory(r->error);
}

/* The request takes over the entries, as its next array. */
static bool add_array(reading *r, matrix *m, api_symmetry wanted, api_request *request)
{
    api_symmetry reached = API_GENERAL;
    if (wanted != API_GENERAL && !make_symmetric(r, m, wanted, &reached))
        return false;
    api_array *array = &request->arrays[request->array_count++];
    *array =
        (api_array){.is_complex = m->shape.is_complex, .entries = m->entries, .symmetry = reached};
    m->entries = NULL;
    snprintf(array->name, sizeof array->name, "%s", r->name);
    if (m->shape.count > 0)
        array->shape[array->rank++] = m->shape.count;
    array->shape[array->rank++] = m->shape.rows;
    array->shape[array->rank++] = m->shape.columns;
    return keep_description(r, m, request);
}

static bool read_arrays(reading *r, gathered *job, api_request *request)
{
    static const api_symmetry symmetries[] = {[API_SYMMETRIC_PROBLEM] = API_HERMITIAN,
                                              [API_SKEW_PROBLEM] = API_SKEW,
                                              [API_SVD_PROBLEM] = API_GENERAL};
    gather_settle_b(r, job);
    matrix a = {0}, b = {0};
    bool ok = read_source(r, &job->a, NULL, &a) && settle_kind(r, &a, request) &&
              add_array(r, &a, symmetries[request->kind], request);
    if (ok && job->b.given)
        ok = read_source(r, &job->b, &a, &b) && check_pair(r, &a, &b) &&
             add_array(r, &b, API_HERMITIAN, request);
    matrix_free(&a);
    matrix_free(&b);
    return ok && reading_reserve(r, packing_workspace(request->arrays, request->array_count));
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
              check_fields_agree(request, &r.hints, job.b.given || r.hints.b_variable, error) &&
              read_arrays(&r, &job, request) && check_fields_fit(request, error);

    /* Labels are stored apart, as a table's are. */
    json_object_del(request->fields, "labels");
    json_object_del(request->fields, "column_labels");
    request->warnings = json_incref(r.warnings);
    reading_end(&r);
    if (!ok)
        api_request_free(request);
    return ok;
}
