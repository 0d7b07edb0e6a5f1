/* The first line is the Content-Type, and the rest the body. */
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    span body = {(const char *)data, (const char *)data + size};
    span line = span_take_line(&body);
    char *type = strndup(line.at, span_size(line));
    fuzz_upload(&(api_upload){.body = body.at, .body_size = span_size(body), .content_type = type});
    free(type);
    return 0;
}
