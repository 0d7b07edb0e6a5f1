#include "server/store/postgres_chunks.h"

#include <string.h>
#include <sys/param.h>

/* Part of the store's format. */
static const size_t CHUNK_BYTES = 1 << 20;

/* Makes `chunk` the bytes from `offset` on, of the parts laid end to end. */
static void gather(const struct iovec *parts, size_t count, size_t offset, api_buffer *chunk)
{
    api_buffer_clear(chunk);
    for (const struct iovec *part = parts; part < parts + count; part++) {
        size_t skipped = MIN(offset, part->iov_len);
        api_buffer_append(chunk, (const char *)part->iov_base + skipped,
                          MIN(part->iov_len - skipped, CHUNK_BYTES - chunk->size));
        offset -= skipped;
    }
}

/* One transaction, so that a blob is whole or absent. */
void chunks_write_blob(store_session *session, const char *name, const struct iovec *parts,
                       size_t count)
{
    api_buffer chunk = {.cap = CHUNK_BYTES};
    size_t size = 0;
    for (size_t k = 0; k < count; k++)
        size += parts[k].iov_len;
    session->store->backend->begin(session);
    for (size_t offset = 0; offset < size && !session->fault; offset += CHUNK_BYTES) {
        gather(parts, count, offset, &chunk);
        if (chunk.failed)
            session_fail(session, STORE_UNAVAILABLE, "out of memory");
        sql_execute(session, SQL_INSERT_CHUNK, sql_text(name), sql_size(offset / CHUNK_BYTES),
                    sql_bytes(chunk.data, chunk.size));
    }
    sql_command(session, SQL_COMMIT);
    if (session->fault)
        session->store->backend->disconnect(session);
    api_buffer_free(&chunk);
}

static void copy_slice(void *context, const sql_value *columns)
{
    struct iovec *wanted = context;
    if (columns[0].size == wanted->iov_len) {
        memcpy(wanted->iov_base, columns[0].data, columns[0].size);
        wanted->iov_len = 0;
    }
}

bool chunks_read_blob(store_session *session, const char *name, size_t offset, size_t size,
                      char *destination)
{
    for (size_t done = 0, step; done < size; done += step) {
        size_t number = (offset + done) / CHUNK_BYTES, start = (offset + done) % CHUNK_BYTES;
        step = MIN(size - done, CHUNK_BYTES - start);
        struct iovec wanted = {destination + done, step};
        sql_query(session, SQL_READ_CHUNK, copy_slice, &wanted, sql_text(name), sql_size(number),
                  sql_size(start + 1), sql_size(step));
        if (wanted.iov_len)
            return false;
    }
    return true;
}

bool chunks_remove_blob(store_session *session, const char *name)
{
    sql_execute(session, SQL_DELETE_CHUNKS, sql_text(name));
    return true;
}

void chunks_sweep_blobs(store_session *session, double age_seconds)
{
    sql_execute(session, SQL_SWEEP_CHUNKS, sql_integer((int64_t)(age_seconds * 1000)));
}
