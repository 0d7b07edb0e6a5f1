/* Pastes, displays, sparse lists, and the formats of Octave, Harwell-Boeing and Nastran. */
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_reader(read_text, data, size);
    return 0;
}
