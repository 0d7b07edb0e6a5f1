/* A zip archive without compression, laid out as a document's parts. The libraries for zip push
 * their output through a copy, whereas a slow client pulls ours straight from the arrays. */
#ifndef JACOBID_API_RESULT_ZIP_H
#define JACOBID_API_RESULT_ZIP_H

#include <stdint.h>

#include "api/result/parts.h"

typedef struct zip_archive {
    document_parts *parts;
    bool is_wide; /* Zip64, which not every reader knows. */
    uint64_t size, count;
    api_buffer directory;
} zip_archive;

/* `content_size` is at least that of all members' bodies. */
zip_archive zip_open(document_parts *parts, uint64_t content_size);

/* The member is `head`, which is copied, and then `body`, which is borrowed. */
void zip_add(zip_archive *archive, const char *name, span head, span body);
void zip_close(zip_archive *archive);

#endif
