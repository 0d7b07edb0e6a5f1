#include "api/formats/source.h"

#include <stdlib.h>

#include "api/formats/archive/archive.h"
#include "api/formats/formats.h"

/* A workbook in a zip file in a tar file. */
#define MAX_NESTING 3

bool source_open(reading *r, span file, matrix_source *source)
{
    *source = (matrix_source){.given = true, .is_file = true};
    if (!open_file(r, &file, &source->format))
        return false;
    source->text = (json_text){file, file};
    if (source->format != FORMAT_ARCHIVE)
        return true;
    if (!archive_unpack(r, file, &source->members))
        return false;
    source->is_npz = npz_recognise(&source->members);
    return true;
}

/* Blanks that part two numbers, or what else JSON never has. */
static bool has_marks_of_a_paste(span text)
{
    bool has_commas = span_find(text, ",");
    for (const char *at = text.at + 1; at + 1 < text.end; at++)
        if (*at == ';' || *at == '/' || *at == 'j' || span_starts((span){at, text.end}, "...") ||
            (*at == ' ' && (is_digit(at[-1]) || at[-1] == '.') && !has_commas))
            return true;
    return false;
}

/* MATLAB's and NumPy's brackets start as JSON does. If neither reading works, the refusal is that
 * of the one which the text is more like. */
static bool read_as_paste(reading *r, span text, matrix *m)
{
    api_error as_json = *r->error;
    bool is_syntax =
        as_json.status == 400 || (as_json.status == 422 && strcmp(as_json.code, "too_large") != 0);
    if (!is_syntax || (r->probe && r->probe->rows > 0) || span_find(text, "\"") ||
        !span_starts(span_trim(text), "["))
        return false;
    free(m->entries);
    m->entries = NULL;
    if (read_text(r, text, m))
        return true;
    if (r->error->status == 422 && !has_marks_of_a_paste(text))
        *r->error = as_json;
    return false;
}

static bool read_plain(reading *r, const matrix_source *source, matrix *m)
{
    span file = source->text.value;
    switch (source->format) {
    case FORMAT_JSON:
        return read_json_matrix(r, source->text, m) ||
               (source->is_file && read_as_paste(r, file, m));
    case FORMAT_MATRIX_MARKET:
        return read_matrix_market(r, file, m);
    case FORMAT_NPY:
        return read_npy(r, file, m);
    case FORMAT_MAT:
        return read_mat(r, file, m);
    default:
        return read_text(r, file, m);
    }
}

/* For its shape. Nothing is unpacked or started for a member that may not be chosen. */
static bool probe_member(reading *r, span file, matrix *m)
{
    matrix_source member;
    return !is_packed(file) && source_open(r, file, &member) && read_plain(r, &member, m);
}

static bool read_nested(reading *r, matrix_source source, matrix *m)
{
    for (int depth = 1; source.format == FORMAT_ARCHIVE; depth++) {
        container *members = &source.members;
        if (depth > MAX_NESTING)
            return reading_refuse(r, "too_large",
                                  "it has archives more than %d deep, which is the limit.",
                                  MAX_NESTING);
        if (source.is_npz)
            return read_npz(r, members, m);
        if (is_workbook(members))
            return read_workbook(r, members, m);
        archive_rank_members(members);
        const candidate *chosen =
            container_probe(r, members, probe_member) ? container_choose(r, members, m) : NULL;
        if (!chosen || !source_open(r, chosen->content, &source))
            return false;
    }
    return read_plain(r, &source, m);
}

bool source_read(reading *r, const matrix_source *source, matrix *m)
{
    r->lines_before = 0;
    if (!read_nested(r, *source, m))
        return false;
    return !r->variable ||
           reading_refuse(r, "unknown_variable",
                          "%s is '%.60s', but what was sent holds one matrix, and it has no name.",
                          r->partner ? "b_variable" : "variable", r->variable);
}
