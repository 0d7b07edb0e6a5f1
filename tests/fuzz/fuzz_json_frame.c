#include "harness.h"

static bool read_frame(reading *r, span text, matrix *m)
{
    return is_json_frame(text) ? read_json_frame(r, (json_text){text, text}, m)
                               : reading_refuse(r, "invalid_matrix", "it is no frame.");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_reader(read_frame, data, size);
    return 0;
}
