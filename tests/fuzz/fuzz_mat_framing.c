/* All of a MATLAB file that is parsed in the daemon itself. */
#include "api/formats/mat/stage.h"
#include "harness.h"

static bool stage(reading *r, span file, matrix *m)
{
    (void)m;
    if (mat_version_of(file) == MAT_4 || mat_version_of(file) == MAT_5) {
        staged_file staged;
        bool ok = staged_file_open(r, file, &staged);
        staged_file_close(&staged);
        if (!ok)
            return false;
        require(staged.size <= r->limits->max_body + span_size(file));
    }
    return reading_refuse(r, "empty_matrix", "the rest is the helper's.");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_reader(stage, data, size);
    return 0;
}
