/* What the fuzz targets share. Beyond not crashing, a parser must keep its contract. */
#ifndef JACOBID_TESTS_FUZZ_HARNESS_H
#define JACOBID_TESTS_FUZZ_HARNESS_H

#include <stdint.h>
#include <stdlib.h>

#include "api/formats/formats.h"
#include "api/request.h"

#define require(condition) ((condition) ? (void)0 : abort())

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Bad input must get a 4xx and a problem document. */
void fuzz_check_error(const api_error *error);

/* Parses a whole request. One that is accepted must be symmetric, finite and survive the store. */
void fuzz_upload(const api_upload *upload);

/* Runs one reader, with the hints that the last byte of `data` selects. */
void fuzz_reader(bool (*read)(reading *r, span text, matrix *m), const uint8_t *data, size_t size);

#endif
