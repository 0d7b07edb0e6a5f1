#include "bodies.h"

#include <stdint.h>
#include <string.h>

#include <archive.h>
#include <archive_entry.h>
#include <zlib.h>

double body_entry(size_t i, size_t j)
{
    uint64_t bits = (i > j ? i << 32 | j : j << 32 | i) + 1;
    for (int round = 0; round < 2; round++)
        bits = (bits ^ bits >> 31) * 0x9e3779b97f4a7c15U;
    return (double)(bits >> 11) * 0x1p-52 - 1;
}

static void put_entry(api_buffer *out, size_t i, size_t j, const char *after)
{
    api_buffer_number(out, body_entry(i, j));
    api_buffer_text(out, after);
}

static void put_rows(api_buffer *out, size_t n, const char *between, const char *next_row)
{
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            put_entry(out, i, j, j + 1 < n ? between : i + 1 < n ? next_row : "");
}

static void json(api_buffer *out, size_t n)
{
    api_buffer_text(out, "{\"matrix\": [[");
    put_rows(out, n, ", ", "], [");
    api_buffer_text(out, "]]}");
}

static void csv(api_buffer *out, size_t n)
{
    put_rows(out, n, ",", "\n");
}

static void decimal_commas(api_buffer *out, size_t n)
{
    put_rows(out, n, ";", "\r\n");
    for (char *point = out->data; (point = strchr(point, '.'));)
        *point = ',';
}

static void utf16(api_buffer *out, size_t n)
{
    put_rows(out, n, "\t", "\r\n");
    size_t size = out->size;
    if (!api_buffer_reserve(out, size))
        return;
    for (size_t k = size; k-- > 0;) {
        out->data[2 * k + 1] = '\0';
        out->data[2 * k] = out->data[k];
    }
    api_buffer_commit(out, size);
}

static void market_array(api_buffer *out, size_t n)
{
    api_buffer_printf(out, "%%%%MatrixMarket matrix array real general\n%zu %zu\n", n, n);
    put_rows(out, n, "\n", "\n");
}

static void triplets(api_buffer *out, size_t n)
{
    for (size_t j = 0; j < n; j++)
        for (size_t i = j; i < n; i++) {
            api_buffer_printf(out, "%zu %zu ", i + 1, j + 1);
            put_entry(out, i, j, "\n");
        }
}

static void market_coordinate(api_buffer *out, size_t n)
{
    api_buffer_printf(out, "%%%%MatrixMarket matrix coordinate real symmetric\n%zu %zu %zu\n", n, n,
                      n * (n + 1) / 2);
    triplets(out, n);
}

static void market_gzip(api_buffer *out, size_t n)
{
    api_buffer plain = {.cap = SIZE_MAX};
    market_coordinate(&plain, n);
    z_stream stream = {.next_in = (Bytef *)plain.data,
                       .avail_in = (uInt)plain.size,
                       .next_out = (Bytef *)api_buffer_reserve(out, plain.size + 100),
                       .avail_out = (uInt)plain.size + 100};
    deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
    if (deflate(&stream, Z_FINISH) == Z_STREAM_END)
        api_buffer_commit(out, stream.total_out);
    deflateEnd(&stream);
    api_buffer_free(&plain);
}

static void npy(api_buffer *out, size_t n)
{
    api_buffer_append(out, "\x93NUMPY\x01\x00\x76\x00", 10);
    api_buffer_printf(out, "{'descr': '<f8', 'fortran_order': False, 'shape': (%5zu, %5zu)}%53s", n,
                      n, "");
    for (size_t k = 0; k < n * n; k++)
        api_buffer_append(out, &(double){body_entry(k / n, k % n)}, sizeof(double));
}

static void matlab_literal(api_buffer *out, size_t n)
{
    api_buffer_text(out, "A = [");
    put_rows(out, n, " ", ";\n");
    api_buffer_text(out, "];\n");
}

static void harwell_boeing(api_buffer *out, size_t n)
{
    api_buffer_printf(out, "Dense\n0 0 0 0\nRSA %zu %zu %zu 0\n(1I10) (1I10) (1E25.17)\n", n, n,
                      n * (n + 1) / 2);
    for (size_t j = 0, start = 1; j <= n; start += n - j++)
        api_buffer_printf(out, "%zu\n", start);
    for (size_t j = 0; j < n; j++)
        for (size_t i = j; i < n; i++)
            api_buffer_printf(out, "%zu\n", i + 1);
    for (size_t j = 0; j < n; j++)
        for (size_t i = j; i < n; i++)
            api_buffer_printf(out, "%.17E\n", body_entry(i, j));
}

static void pandas_json(api_buffer *out, size_t n)
{
    for (size_t j = 0; j < n; j++) {
        api_buffer_printf(out, "%s\"%zu\":{", j ? "," : "{", j);
        for (size_t i = 0; i < n; i++) {
            api_buffer_printf(out, "\"%zu\":", i);
            put_entry(out, i, j, i + 1 < n ? "," : "}");
        }
    }
    api_buffer_text(out, "}");
}

static void matlab_file(api_buffer *out, size_t n)
{
    uint32_t side = (uint32_t)n, bytes = side * side * sizeof(double);
    /* The tags of a matrix, its flags, its sides, its name and its doubles. */
    const uint32_t tags[] = {14, 48 + bytes, 6,    8,           6,   0, 5,
                             8,  side,       side, 1 << 16 | 1, 'A', 9, bytes};
    api_buffer_printf(out, "%-124s", "MATLAB 5.0 MAT-file");
    api_buffer_append(out, "\0\1IM", 4);
    api_buffer_append(out, tags, sizeof tags);
    for (size_t k = 0; k < n * n; k++)
        api_buffer_append(out, &(double){body_entry(k % n, k / n)}, sizeof(double));
}

static la_ssize_t put_zipped(struct archive *zip, void *out, const void *bytes, size_t size)
{
    (void)zip;
    return api_buffer_append(out, bytes, size) ? (la_ssize_t)size : -1;
}

static struct archive *start_zip(api_buffer *out, const char *options)
{
    struct archive *zip = archive_write_new();
    archive_write_set_format_zip(zip);
    archive_write_set_options(zip, options);
    archive_write_set_bytes_per_block(zip, 0);
    archive_write_open(zip, out, NULL, put_zipped, NULL);
    return zip;
}

static void add_member(struct archive *zip, const char *name, const char *content, size_t size)
{
    struct archive_entry *entry = archive_entry_new();
    archive_entry_set_pathname(entry, name);
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, (la_int64_t)size);
    archive_write_header(zip, entry);
    archive_write_data(zip, content, size);
    archive_entry_free(entry);
}

static void npz(api_buffer *out, size_t n)
{
    api_buffer array = {.cap = SIZE_MAX};
    npy(&array, n);
    struct archive *zip = start_zip(out, "compression=store");
    add_member(zip, "matrix.npy", array.data, array.size);
    archive_write_free(zip);
    api_buffer_free(&array);
}

static void xlsx(api_buffer *out, size_t n)
{
    const char *book = "<workbook><sheet name='A' id='1'/></workbook>";
    const char *relation = "<Relationship Id='1' Type='/worksheet' Target='a.xml'/>";
    api_buffer sheet = {.cap = SIZE_MAX};
    api_buffer_text(&sheet, "<sheetData><row><c><v>");
    put_rows(&sheet, n, "</v></c><c><v>", "</v></c></row><row><c><v>");
    api_buffer_text(&sheet, "</v></c></row></sheetData>");
    struct archive *zip = start_zip(out, "compression=store");
    add_member(zip, "xl/workbook.xml", book, strlen(book));
    add_member(zip, "xl/_rels/workbook.xml.rels", relation, strlen(relation));
    add_member(zip, "xl/a.xml", sheet.data, sheet.size);
    archive_write_free(zip);
    api_buffer_free(&sheet);
}

const body_format body_formats[] = {
    {"JSON", json},
    {"CSV", csv},
    {"CSV, decimal commas", decimal_commas},
    {"tabs, UTF-16", utf16},
    {".mtx, array", market_array},
    {".mtx, coordinate", market_coordinate},
    {".mtx.gz, coordinate", market_gzip},
    {".npy", npy},
    {".npz", npz},
    {".mat", matlab_file},
    {".xlsx, not deflated", xlsx},
    {"MATLAB literal", matlab_literal},
    {"triplets", triplets},
    {"Harwell-Boeing", harwell_boeing},
    {"pandas JSON", pandas_json},
    {NULL, NULL},
};
