/* API keys. Only values derived from a key are kept, in memory or in the store. */
#ifndef JACOBID_HTTP_KEYS_H
#define JACOBID_HTTP_KEYS_H

#include "server/store/job.h"

enum {
    KEY_DIGEST_SIZE = 32,
    KEY_MIN_LENGTH = 16,
    TOKEN_SIZE = 2 * JOB_OWNER_SIZE - 1
};

typedef struct api_key {
    uint8_t digest[KEY_DIGEST_SIZE];
    char owner[JOB_OWNER_SIZE];
} api_key;

typedef struct key_ring {
    api_key *keys;
    size_t count;
} key_ring;

/* Reads one key a line, passing over blank lines and # comments. On failure it logs why. */
bool keys_load(key_ring *ring, const char *path);
void keys_free(key_ring *ring);

/* NULL if the key is unknown. The time taken does not depend on how much of it is right. */
const api_key *keys_find(const key_ring *ring, const char *text);

/* A token lets its bearer read one job, for clients that can send no header. Any replica with the
 * same key can check it, and it ends with that key. */
void keys_make_token(const api_key *key, const char *job_id, char token[TOKEN_SIZE]);
const api_key *keys_find_by_token(const key_ring *ring, const char *job_id, const char *token);

#endif
