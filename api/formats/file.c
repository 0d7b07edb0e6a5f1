/* Recognises a file by its first bytes, since clients label bodies at random. */
#include "api/formats/formats.h"

/* A .gz file that a client compresses again in transit. */
#define MAX_GZIP_LAYERS 2
#define SNIFFED_BYTES 4096

#define FROM_EXCEL "Save the sheet as CSV and send that."
#define FROM_MATLAB "Write it with writematrix(A, 'a.csv') or mmwrite and send that."
#define UNPACK "Unpack it and send the matrix file, plain or in gzip."
#define FROM_PYTHON "Write the array with numpy.save and send that."

static const struct {
    size_t offset;
    const char *magic;
    const char *name;
    const char *advice;
} foreign_formats[] = {
    {0, "\xd0\xcf\x11\xe0", "an Excel workbook (.xls)", FROM_EXCEL},
    {0, "MATLAB 5.0 MAT", "a MATLAB .mat file", FROM_MATLAB},
    {0, "MATLAB 7.3 MAT", "a MATLAB .mat file", FROM_MATLAB},
    {0, "\x89HDF", "an HDF5 or MATLAB .mat file", FROM_MATLAB},
    {0, "\x80\x02", "a Python pickle, which is never loaded", FROM_PYTHON},
    {0, "\x80\x03", "a Python pickle, which is never loaded", FROM_PYTHON},
    {0, "\x80\x04", "a Python pickle, which is never loaded", FROM_PYTHON},
    {0, "\x80\x05", "a Python pickle, which is never loaded", FROM_PYTHON},
    {0, "PAR1\x15", "a Parquet file", FROM_PYTHON},
    {0, "%PDF-", "a PDF document", "Send the numbers as CSV."},
    {0, "<?xml", "an XML document or workbook", FROM_EXCEL},
    {0, "{\\rtf", "a rich text document", "Save it as plain text."},
    {4, "1AY&SY", "a bzip2 file", UNPACK},
    {0, "\xfd\x37zXZ", "an xz file", UNPACK},
    {0, "\x28\xb5\x2f\xfd", "a Zstandard file", UNPACK},
    {0, "7z\xbc\xaf", "a 7-Zip archive", UNPACK},
    {257, "ustar", "a tar archive", UNPACK},
};

static bool refuse_format(reading *r, const char *name, const char *advice)
{
    return api_refuse(r->error, 415, "unsupported_format", "%s: this is %s. %s", r->name, name,
                      advice);
}

static span head_of(span file)
{
    return span_size(file) > SNIFFED_BYTES ? (span){file.at, file.at + SNIFFED_BYTES} : file;
}

static bool refuse_zip(reading *r, span head)
{
    if (span_find(head, ".npy"))
        return refuse_format(
            r, "a NumPy .npz archive",
            "Use numpy.save for a dense array, scipy.io.mmwrite for a sparse one.");
    if (span_find(head, "opendocument"))
        return refuse_format(r, "an OpenDocument workbook (.ods)", FROM_EXCEL);
    return refuse_format(r, "an Excel workbook (.xlsx) or another zip archive",
                         "Save the sheet as CSV, or unpack the archive, and send that file.");
}

static bool check_not_foreign(reading *r, span file)
{
    if (span_starts(file, "PK\x03\x04"))
        return refuse_zip(r, head_of(file));
    for (size_t k = 0; k < sizeof foreign_formats / sizeof *foreign_formats; k++) {
        size_t offset = foreign_formats[k].offset;
        if (span_size(file) > offset &&
            span_starts((span){file.at + offset, file.end}, foreign_formats[k].magic) &&
            (offset < 257 || memchr(file.at, 0, offset)))
            return refuse_format(r, foreign_formats[k].name, foreign_formats[k].advice);
    }
    return true;
}

/* A table may start with a bracket too: R prints "[,1]", and a title may be "[kN/m]". */
static bool is_json(span text)
{
    if (scan_take(&text, '{'))
        return true;
    if (!scan_take(&text, '['))
        return false;
    text = span_trim(text);
    return span_empty(text) || is_digit(*text.at) || strchr("[]{\"-", *text.at);
}

bool open_file(reading *r, span *file, file_format *format)
{
    for (int layer = 0; layer < MAX_GZIP_LAYERS && span_starts(*file, "\x1f\x8b"); layer++)
        if (!inflate_bytes(r, file))
            return false;
    *format = FORMAT_NPY;
    if (span_starts(*file, "\x93NUMPY"))
        return true;
    if (!check_not_foreign(r, *file) || !reading_decode(r, file, NULL))
        return false;

    /* DOS ends a text file with Ctrl-Z, and some programs pad it with zeros. */
    while (!span_empty(*file) && (file->end[-1] == 0x1a || file->end[-1] == 0))
        file->end--;
    if (span_empty(span_trim(*file)))
        return api_refuse(
            r->error, 400, "empty_body",
            "%s: nothing was sent. Send a job such as {\"matrix\": [[2, 1], [1, 2]]}, "
            "or a Matrix Market, .npy or CSV file.",
            r->name);

    *format = is_json(*file)            ? FORMAT_JSON
              : is_matrix_market(*file) ? FORMAT_MATRIX_MARKET
                                        : FORMAT_TABLE;
    span head = head_of(*file);
    if (*format == FORMAT_TABLE && memchr(head.at, 0, span_size(head)))
        return refuse_format(r, "binary data of no known kind (perhaps an old MATLAB .mat file)",
                             "Send JSON, Matrix Market, .npy or CSV.");
    return true;
}

/* Text is taken for a table if it is nothing else. Once that has failed, there may be a better
 * guess. */
static bool explain_failed_table(reading *r, span file)
{
    if (r->error->status != 422 || !span_find(head_of(file), "\"matrix\":"))
        return false;
    return api_refuse(r->error, 400, "malformed_json",
                      "%s: this looks like a JSON job, but something stands before its '{'. "
                      "JSON has no comments or code fences; remove them.",
                      r->name);
}

bool read_matrix(reading *r, span file, file_format format, matrix *m)
{
    switch (format) {
    case FORMAT_MATRIX_MARKET:
        return read_matrix_market(r, file, m);
    case FORMAT_NPY:
        return read_npy(r, file, m);
    default:
        return read_table(r, file, m) || explain_failed_table(r, file);
    }
}
