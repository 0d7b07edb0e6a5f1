/* The shared back end's operations on blobs. A blob is a run of rows, since one field holds at
 * most a gigabyte, and a reader seldom wants all of it. */
#ifndef JACOBID_STORE_POSTGRES_CHUNKS_H
#define JACOBID_STORE_POSTGRES_CHUNKS_H

#include "server/store/backend.h"

void chunks_write_blob(store_session *session, const char *name, const struct iovec *parts,
                       size_t count);
bool chunks_read_blob(store_session *session, const char *name, size_t offset, size_t size,
                      char *destination);
bool chunks_remove_blob(store_session *session, const char *name);
void chunks_sweep_blobs(store_session *session, double age_seconds);

#endif
