/* Text in the encodings that Windows and its programs write. */
#ifndef JACOBID_API_TEXT_ENCODING_H
#define JACOBID_API_TEXT_ENCODING_H

#include <stdbool.h>

#include "api/text/span.h"

/* Drops a byte-order mark. Returns iconv's name for UTF-16 or UTF-32 text, with or without such a
 * mark, and NULL for text of single bytes. */
const char *encoding_detect(span *text);

bool encoding_is_utf8(span text);

/* The room that encoding_convert() needs. */
size_t encoding_room(span text, const char *encoding);

/* Writes `*text` to `out` as UTF-8 and points `*text` there. What is not valid becomes U+FFFD.
 * False if the C library lacks the encoding. */
bool encoding_convert(span *text, const char *encoding, char *out);

#endif
