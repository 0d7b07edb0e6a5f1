#include "server/http/compress.h"

#include <endian.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>

#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <microhttpd.h>

#include "api/text/accept.h"

enum {
    /* Less goes out in TCP's first flight anyway. */
    LEAST_BYTES = 16 << 10,
    /* Bytes that do not shrink are stored, with a header of 5 for every 65535. */
    MOST_GROWTH_DIVISOR = 4096,
    MOST_FIXED_GROWTH = 64
};

typedef struct deflater {
    struct isal_zstream stream;
    uint8_t workspace[ISAL_DEF_LVL1_DEFAULT];
} deflater;

/* Doubles in binary do not shrink, and a proxy may hold back compressed events. */
static bool is_text(const char *content_type)
{
    return strcmp(content_type, JSON_TYPE) == 0 ||
           (strncmp(content_type, "text/", strlen("text/")) == 0 &&
            strcmp(content_type, "text/event-stream") != 0);
}

static bool is_loopback(const struct sockaddr *peer)
{
    if (peer->sa_family == AF_INET)
        return ntohl(((const struct sockaddr_in *)peer)->sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
    const struct in6_addr *address = &((const struct sockaddr_in6 *)peer)->sin6_addr;
    return IN6_IS_ADDR_LOOPBACK(address) ||
           (IN6_IS_ADDR_V4MAPPED(address) && address->s6_addr[12] == IN_LOOPBACKNET);
}

static bool is_on_this_machine(const http_exchange *exchange)
{
    return is_loopback(
               MHD_get_connection_info(exchange->connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)
                   ->client_addr) &&
           !exchange_header(exchange, "Forwarded") &&
           !exchange_header(exchange, "X-Forwarded-For") && !exchange_header(exchange, "Via");
}

/* Loopback is faster than any compression, so there a client must say that it likes plain less. */
bool compress_is_worthwhile(const http_exchange *exchange, const char *content_type)
{
    const http_response *response = &exchange->response;
    if (response->body.size < LEAST_BYTES || !content_type || !is_text(content_type))
        return false;
    const char *accepted = exchange_header(exchange, "Accept-Encoding");
    if (!accepted)
        return false;
    acceptance gzip = accept_rate_coding(accepted, "gzip");
    acceptance plain = accept_rate_coding(accepted, "identity");
    if (plain.specificity && plain.quality != gzip.quality)
        return gzip.quality > plain.quality;
    return gzip.quality > 0 && !is_on_this_machine(exchange);
}

static void append_deflated(const api_buffer *plain, bool is_last, api_buffer *out)
{
    size_t room = plain->size + plain->size / MOST_GROWTH_DIVISOR + MOST_FIXED_GROWTH;
    char *destination = room <= UINT32_MAX ? api_buffer_reserve(out, room) : NULL;
    deflater *work = destination ? malloc(sizeof *work) : NULL;
    if (!work) {
        out->failed = true;
        return;
    }
    struct isal_zstream *stream = &work->stream;
    isal_deflate_stateless_init(stream);
    stream->level = 1;
    stream->level_buf = work->workspace;
    stream->level_buf_size = sizeof work->workspace;
    stream->next_in = (uint8_t *)plain->data;
    stream->avail_in = (uint32_t)plain->size;
    stream->next_out = (uint8_t *)destination;
    stream->avail_out = (uint32_t)room;
    stream->end_of_stream = is_last;
    stream->flush = is_last ? NO_FLUSH : FULL_FLUSH;
    if (isal_deflate_stateless(stream) == COMP_OK)
        api_buffer_commit(out, room - stream->avail_out);
    else
        out->failed = true;
    free(work);
}

/* The header and the trailer are RFC 1952's. */
void compress_piece(http_response *response)
{
    static const uint8_t header[] = {0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 4, 3};
    api_buffer *plain = &response->body, packed = {.cap = plain->cap};
    if (plain->failed)
        return;
    if (response->gzip.plain_size == 0)
        api_buffer_append(&packed, header, sizeof header);
    response->gzip.crc = crc32_gzip_refl(response->gzip.crc, (uint8_t *)plain->data, plain->size);
    response->gzip.plain_size += plain->size;
    append_deflated(plain, !response->more, &packed);
    if (!response->more) {
        uint32_t trailer[] = {htole32(response->gzip.crc),
                              htole32((uint32_t)response->gzip.plain_size)};
        api_buffer_append(&packed, trailer, sizeof trailer);
    }
    api_buffer_free(plain);
    *plain = packed;
}
