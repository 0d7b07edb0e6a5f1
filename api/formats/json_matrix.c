/* A matrix inside JSON: rows, their real and imaginary parts, or an object that names its format.
 */
#include "api/formats/file.h"
#include "api/formats/formats.h"
#include "api/formats/report.h"

typedef struct field_names {
    const char *sentence;
    const char *names[8];
} field_names;

static const field_names file_fields = {"format and data", {"format", "data"}};
static const field_names complex_fields = {"real and imag", {"real", "imag"}};
static const field_names coordinate_fields = {
    "format, n, shape, rows, cols, values and base",
    {"format", "n", "shape", "rows", "cols", "values", "base"}};

static bool check_fields(reading *r, const json_members *members, const field_names *known)
{
    for (size_t k = 0; k < members->count; k++) {
        const char *const *name = known->names;
        while (*name && strcmp(*name, members->items[k].name) != 0)
            name++;
        if (!*name)
            return reading_refuse(r, "unknown_field", "'%s' is not a field of this format: use %s.",
                                  members->items[k].name, known->sentence);
    }
    return true;
}

static bool read_parts(reading *r, const json_members *members, matrix *m)
{
    if (!check_fields(r, members, &complex_fields))
        return false;
    const json_text *real = scan_member(members, "real"), *imag = scan_member(members, "imag");
    if (!real || !imag || *real->value.at != '[' || *imag->value.at != '[')
        return reading_refuse(r, "invalid_matrix",
                              "a complex matrix needs both real and imag, each a list of rows.");
    return read_json_complex_rows(r, *real, *imag, m);
}

static bool read_data(reading *r, span data, file_format declared, matrix *m)
{
    file_format found;
    if ((declared == FORMAT_NPY && !decode_base64(r, &data)) || !open_file(r, &data, &found))
        return false;
    if (declared == FORMAT_TEXT && found != FORMAT_TEXT)
        return reading_refuse(r, "invalid_matrix", "its format is csv, but its data is no table.");
    return declared == FORMAT_NPY    ? read_npy(r, data, m)
           : declared == FORMAT_TEXT ? read_text(r, data, m)
                                     : read_matrix_market(r, data, m);
}

static bool read_embedded(reading *r, const json_members *members, file_format format, matrix *m)
{
    if (!check_fields(r, members, &file_fields))
        return false;
    const json_text *text = scan_member(members, "data");
    if (!text || *text->value.at != '"')
        return reading_refuse(r, "invalid_field", "data must be a string that holds the file%s.",
                              format == FORMAT_NPY ? " in base64" : "");
    span data;
    return scan_string(r, *text, &data) && read_data(r, data, format, m);
}

bool read_json_matrix(reading *r, json_text text, matrix *m)
{
    text.value = span_trim(text.value);
    if (!report_format(r, m, "json"))
        return false;
    if ((span_starts(text.value, "[") || span_starts(text.value, "{")) && is_json_frame(text.value))
        return read_json_frame(r, text, m);
    if (span_starts(text.value, "["))
        return read_json_rows(r, text, m);
    if (!span_starts(text.value, "{"))
        return reading_refuse(r, "invalid_matrix",
                              "it must be a list of rows or an object with a format, not %.*s.",
                              SPAN_SHOWN(text.value));

    json_members members;
    if (!scan_members(r, text, &members))
        return false;
    const json_text *given = scan_member(&members, "format");
    if (!given && (scan_member(&members, "real") || scan_member(&members, "imag")))
        return read_parts(r, &members, m);
    span format = given ? given->value : span_of("missing");
    if (span_is(format, "\"coordinate\""))
        return check_fields(r, &members, &coordinate_fields) &&
               read_json_coordinates(r, &members, m);
    if (span_is(format, "\"matrix-market\""))
        return read_embedded(r, &members, FORMAT_MATRIX_MARKET, m);
    if (span_is(format, "\"csv\""))
        return read_embedded(r, &members, FORMAT_TEXT, m);
    if (span_is(format, "\"npy\""))
        return read_embedded(r, &members, FORMAT_NPY, m);
    return reading_refuse(r, "invalid_field",
                          "its format is %.*s. Use coordinate, matrix-market, csv or npy.",
                          SPAN_SHOWN(format));
}
