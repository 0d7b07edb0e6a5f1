/* Shows the tests what a file is read as, entry by entry, which no result does. It takes a line
 * with a size and a job's fields as JSON, and then that many bytes. It answers with a line of JSON.
 */
#include <stdio.h>
#include <stdlib.h>

#include "api/formats/mat/helper.h"
#include "api/formats/report.h"
#include "api/formats/source.h"
#include "api/request/fields.h"

static const api_limits limits = {.max_n = 500, .max_body = 8 << 20, .threads = 2};

static json_t *describe(const reading *r, const matrix *m)
{
    json_t *entries = json_array();
    const double *end = matrix_entry(m, matrix_members(m) * m->shape.rows, 0);
    for (const double *entry = m->entries; entry < end; entry++)
        json_array_append_new(entries, json_sprintf("%a", *entry));
    return json_pack("{so sO sb sO? sO? sO?}", "entries", entries, "input", m->report, "skew",
                     m->declares_skew, "labels", m->labels, "column_labels", m->column_labels,
                     "warnings", r->warnings);
}

static json_t *answer(const char *fields, span file)
{
    api_error error;
    api_request request = {.fields = json_loads(fields, 0, NULL)};
    reading r = {.limits = &limits, .error = &error, .name = "matrix"};
    matrix_source source;
    matrix m = {0};
    bool ok = fields_apply(&request, &r.hints, &error) && source_open(&r, file, &source);
    r.variable = r.hints.variable;
    ok = ok && source_read(&r, &source, &m) && report_matrix(&r, &m);
    json_t *found = ok ? describe(&r, &m) : api_error_json(&error);
    matrix_free(&m);
    reading_end(&r);
    api_request_free(&request);
    return found;
}

int main(int argc, char **argv)
{
    mat_helper_offer(argc, argv);
    for (char line[1024], *fields; fgets(line, sizeof line, stdin);) {
        size_t size = strtoul(line, &fields, 10);
        char *file = malloc(size + (size == 0));
        if (!file || fread(file, 1, size, stdin) != size)
            abort();
        json_t *found = answer(fields, (span){file, file + size});
        json_dumpf(found, stdout, JSON_COMPACT);
        puts("");
        fflush(stdout);
        json_decref(found);
        free(file);
    }
    return 0;
}
