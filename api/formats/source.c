#include "api/formats/source.h"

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

static bool read_plain(reading *r, const matrix_source *source, matrix *m)
{
    span file = source->text.value;
    switch (source->format) {
    case FORMAT_JSON:
        return read_json_matrix(r, source->text, m);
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
