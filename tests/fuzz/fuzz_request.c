/* A whole body: recognising its format, gzip, the encodings, and a job's JSON. */
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_upload(&(api_upload){.body = (const char *)data, .body_size = size});
    return 0;
}
