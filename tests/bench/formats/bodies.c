#include "bodies.h"

#include <stdint.h>
#include <string.h>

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

static void market_coordinate(api_buffer *out, size_t n)
{
    api_buffer_printf(out, "%%%%MatrixMarket matrix coordinate real symmetric\n%zu %zu %zu\n", n, n,
                      n * (n + 1) / 2);
    for (size_t j = 0; j < n; j++)
        for (size_t i = j; i < n; i++) {
            api_buffer_printf(out, "%zu %zu ", i + 1, j + 1);
            put_entry(out, i, j, "\n");
        }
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

const body_format body_formats[] = {
    {"JSON", json},
    {"CSV", csv},
    {"CSV, decimal commas", decimal_commas},
    {"tabs, UTF-16", utf16},
    {".mtx, array", market_array},
    {".mtx, coordinate", market_coordinate},
    {".mtx.gz, coordinate", market_gzip},
    {".npy", npy},
    {NULL, NULL},
};
