/* Recognises a file by its first bytes, since clients label bodies at random. */
#include "api/formats/file.h"

#include "api/formats/archive/archive.h"
#include "api/formats/formats.h"
#include "api/formats/inflate.h"
#include "api/formats/sparse/sparse.h"

/* A compressed file that a client compresses again in transit. */
#define MAX_COMPRESSIONS 2
#define SNIFFED_BYTES 4096

#define FROM_EXCEL "Save it as .xlsx or CSV and send that."
#define FROM_R "Write the matrix with write.csv or Matrix::writeMM and send that."
#define FROM_PYTHON "Write the array with numpy.save and send that."

static const struct {

    const char *magic;
    const char *name;
    const char *advice;
} foreign_formats[] = {
    {"\xd0\xcf\x11\xe0", "an Excel workbook (.xls)", FROM_EXCEL},
    {"\x89HDF", "an HDF5 file",
     "Write the array as .npy, or from Octave with save -v7, and send that."},
    {"\x80\x02", "a Python pickle, which is never loaded", FROM_PYTHON},
    {"\x80\x03", "a Python pickle, which is never loaded", FROM_PYTHON},
    {"\x80\x04", "a Python pickle, which is never loaded", FROM_PYTHON},
    {"\x80\x05", "a Python pickle, which is never loaded", FROM_PYTHON},
    {"PAR1\x15", "a Parquet file", FROM_PYTHON},
    {"%PDF-", "a PDF document", "Send the numbers as CSV."},
    {"<?xml", "an XML document or workbook", FROM_EXCEL},
    {"{\\rtf", "a rich text document", "Save it as plain text."},
    {"7z\xbc\xaf", "a 7-Zip archive", "Pack it as .zip or .tar.gz."},
    {"Rar!\x1a", "a RAR archive", "Pack it as .zip or .tar.gz."},
    {"RDX2\n", "an R workspace", FROM_R},
    {"RDX3\n", "an R workspace", FROM_R},
    {"Octave-1-", "Octave's own binary format", "Save it with save -v7."},
    {"<stata_dta>", "a Stata data set", "Write it with export delimited and send that."},
};

static span head_of(span file)
{
    return span_size(file) > SNIFFED_BYTES ? (span){file.at, file.at + SNIFFED_BYTES} : file;
}

static bool check_not_foreign(reading *r, span file)
{
    for (size_t k = 0; k < sizeof foreign_formats / sizeof *foreign_formats; k++)
        if (span_starts(file, foreign_formats[k].magic))
            return reading_refuse_format(r, foreign_formats[k].name, foreign_formats[k].advice);
    if (is_nastran_op4(file))
        return reading_refuse_format(
            r, "a Nastran OP4 file",
            "Punch the matrix as DMIG cards, or convert it to Matrix Market.");
    if (span_size(file) > 8 && memcmp(file.at, "X\n\0\0\0", 5) == 0)
        return reading_refuse_format(r, "an R object (.rds)", FROM_R);
    return true;
}

static bool is_gzip(span file)
{
    return span_starts(file, "\x1f\x8b");
}

static bool decompress(reading *r, span *file)
{
    for (int layer = 0; is_gzip(*file) || is_compressed(*file); layer++) {
        if (layer == MAX_COMPRESSIONS)
            return reading_refuse(r, "too_large",
                                  "it is compressed more than %d times over, which is the limit.",
                                  MAX_COMPRESSIONS);
        if (!(is_compressed(*file) ? decompress_bytes : inflate_bytes)(r, file))
            return false;
    }
    return true;
}

static file_format binary_format(span file)
{
    if (span_starts(file, "\x93NUMPY"))
        return FORMAT_NPY;
    return is_archive(file) ? FORMAT_ARCHIVE : is_mat(file) ? FORMAT_MAT : FORMAT_TEXT;
}

/* A table may start with a bracket too: R prints "[,1]", and a title may be "[kN/m]". */
static bool is_json(span text)
{
    if (scan_take(&text, '{')) /* Mathematica's rows are in braces too. */
        return !scan_take(&text, '{');
    if (!scan_take(&text, '['))
        return false;
    text = span_trim(text);
    return span_empty(text) || is_digit(*text.at) || strchr("[]{\"-", *text.at);
}

bool is_packed(span file)
{
    return is_gzip(file) || is_compressed(file) || is_archive(file) || is_mat(file);
}

bool open_file(reading *r, span *file, file_format *format)
{
    if (!decompress(r, file))
        return false;
    if ((*format = binary_format(*file)) != FORMAT_TEXT)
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
                                        : FORMAT_TEXT;
    span head = head_of(*file);
    if (*format == FORMAT_TEXT && memchr(head.at, 0, span_size(head)))
        return reading_refuse_format(r, "binary data of no known kind",
                                     "Send JSON, Matrix Market, .npy, .mat, .xlsx or CSV.");
    return true;
}
