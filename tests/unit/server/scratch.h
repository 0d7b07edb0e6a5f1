/* cmocka with the headers that it needs, and a folder that a test may fill. */
#ifndef JACOBID_TESTS_SERVER_SCRATCH_H
#define JACOBID_TESTS_SERVER_SCRATCH_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "server/store/store.h"

/* There is one at a time. */
const char *scratch_create(void);
void scratch_remove(void);

/* Writes `text` to a path within it, and makes the folders on the way. */
void scratch_write(const char *path, const char *text);

/* Empties the database in $JACOBID_TEST_DATABASE, and returns its URL. NULL if there is none. */
const char *scratch_database(void);

/* A new job whose payload is the request [[1]]. It is not yet submitted. */
job_record scratch_job(job_store *store, size_t n, size_t memory);

#endif
