/* API keys. Only values derived from a key are kept, in memory or in the store.
 *
 * A key stays in its ring once it has been there, if only as revoked, so a request may point to it
 * while the file is read again. */
#ifndef JACOBID_HTTP_KEYS_H
#define JACOBID_HTTP_KEYS_H

#include <pthread.h>
#include <stdatomic.h>

#include "server/http/key_file.h"
#include "server/http/lane.h"
#include "server/store/job.h"

enum {
    TOKEN_SIZE = 2 * JOB_OWNER_SIZE - 1
};

typedef struct api_key {
    uint8_t digest[KEY_DIGEST_SIZE];
    char owner[JOB_OWNER_SIZE];
    char name[KEY_NAME_SIZE]; /* Under the ring's mutex. */
    atomic_bool is_operator, is_revoked;
    atomic_bool is_cleared; /* It is revoked, and all its jobs have ended. */

    /* What it holds of this replica. */
    atomic_size_t connections, streams, memory;
    lane_party turns[LANE_COUNT];

    struct api_key *older;
} api_key;

/* Starts as all zeros. */
typedef struct key_ring {
    api_key *_Atomic newest;
    atomic_size_t count; /* Of those that are not revoked. 0 only if the daemon has no keys. */
    pthread_mutex_t mutex;
} key_ring;

/* Makes the file's keys the valid ones. On failure it logs why, and changes nothing. For one
 * thread.
 */
bool keys_load(key_ring *ring, const char *path);
void keys_free(key_ring *ring);

/* NULL if the key is not valid. The time taken does not depend on how much of it is right. */
api_key *keys_find(const key_ring *ring, const char *text);

/* What the file calls the owner's key, or the empty string. It needs no escaping in JSON. */
void keys_name_owner(key_ring *ring, const char *owner, char name[KEY_NAME_SIZE]);

/* A token lets its bearer read one job, for clients that can send no header. Any replica with the
 * same key can check it, and it ends with that key. */
void keys_make_token(const api_key *key, const char *job_id, char token[TOKEN_SIZE]);
api_key *keys_find_by_token(const key_ring *ring, const char *job_id, const char *token);

#endif
