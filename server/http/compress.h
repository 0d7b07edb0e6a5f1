/* gzip for responses, where that saves time.
 *
 * Numbers as text shrink to under half, and ISA-L does that faster than most networks carry them.
 * Each piece is deflated by itself, so no state but the checksum waits for a slow client. */
#ifndef JACOBID_HTTP_COMPRESS_H
#define JACOBID_HTTP_COMPRESS_H

#include "server/http/exchange.h"

/* Whether to compress a response whose body, or first piece, is ready. */
bool compress_is_worthwhile(const http_exchange *exchange, const char *content_type);

/* Replaces the body by the next part of a gzip stream. Without memory, the body fails. */
void compress_piece(http_response *response);

#endif
