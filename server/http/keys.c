#include "server/http/keys.h"

#include <stdlib.h>
#include <string.h>

#include <nettle/memops.h>

#include "server/support/digest.h"
#include "server/support/log.h"
#include "server/support/text.h"

/* Owners are stored, so this must never change. */
static void sign(const api_key *key, const char *message, char hex[JOB_OWNER_SIZE])
{
    struct hmac_sha256_ctx mac;
    uint8_t signature[SHA256_DIGEST_SIZE];
    hmac_sha256_set_key(&mac, KEY_DIGEST_SIZE, key->digest);
    hmac_sha256_update(&mac, strlen(message), (const uint8_t *)message);
    WHOLE_DIGEST(hmac_sha256_digest, &mac, signature);
    text_hex(hex, JOB_OWNER_SIZE, signature);
}

static api_key *find_digest(const key_ring *ring, const uint8_t digest[KEY_DIGEST_SIZE])
{
    api_key *found = NULL;
    for (api_key *key = ring->newest; key; key = key->older)
        if (memeql_sec(digest, key->digest, KEY_DIGEST_SIZE))
            found = key;
    return found;
}

/* A new key joins as revoked, so that nothing has changed if a later one finds no memory. */
static bool add_key(key_ring *ring, const key_line *line)
{
    if (find_digest(ring, line->digest))
        return true;
    api_key *key = malloc(sizeof *key);
    if (!key) {
        log_error("there is no memory for the API keys");
        return false;
    }
    *key = (api_key){.is_revoked = true, .is_cleared = true, .older = ring->newest};
    memcpy(key->digest, line->digest, KEY_DIGEST_SIZE);
    sign(key, "owner", key->owner);
    ring->newest = key;
    return true;
}

static const key_line *line_of(const key_file *file, const api_key *key)
{
    for (size_t k = 0; k < file->count; k++)
        if (memcmp(file->lines[k].digest, key->digest, KEY_DIGEST_SIZE) == 0)
            return &file->lines[k];
    return NULL;
}

static void follow_line(key_ring *ring, api_key *key, const key_line *line)
{
    if (line) {
        pthread_mutex_lock(&ring->mutex);
        text_copy(key->name, sizeof key->name, line->name);
        pthread_mutex_unlock(&ring->mutex);
    } else if (!key->is_revoked) {
        log_info("key revoked owner=%s", key->owner);
        key->is_cleared = false;
    }
    key->is_operator = line && line->is_operator;
    key->is_revoked = !line;
}

bool keys_load(key_ring *ring, const char *path)
{
    key_file file;
    if (!key_file_read(path, &file))
        return false;
    if (!ring->newest)
        pthread_mutex_init(&ring->mutex, NULL);
    bool added = true;
    for (size_t k = 0; added && k < file.count; k++)
        added = add_key(ring, &file.lines[k]);
    if (added) {
        size_t valid = 0;
        for (api_key *key = ring->newest; key; key = key->older) {
            follow_line(ring, key, line_of(&file, key));
            valid += !key->is_revoked;
        }
        ring->count = valid;
    }
    free(file.lines);
    return added;
}

void keys_free(key_ring *ring)
{
    for (api_key *key; (key = ring->newest); free(key))
        ring->newest = key->older;
}

api_key *keys_find(const key_ring *ring, const char *text)
{
    uint8_t digest[KEY_DIGEST_SIZE];
    key_digest(text, digest);
    api_key *key = find_digest(ring, digest);
    return key && !key->is_revoked ? key : NULL;
}

/* `owner` need not end after its digits. */
static api_key *find_owner(const key_ring *ring, const char *owner)
{
    api_key *key = ring->newest;
    while (key && !memeql_sec(owner, key->owner, JOB_OWNER_SIZE - 1))
        key = key->older;
    return key;
}

void keys_name_owner(key_ring *ring, const char *owner, char name[KEY_NAME_SIZE])
{
    const api_key *key = strlen(owner) == JOB_OWNER_SIZE - 1 ? find_owner(ring, owner) : NULL;
    pthread_mutex_lock(&ring->mutex);
    text_copy(name, KEY_NAME_SIZE, key ? key->name : "");
    pthread_mutex_unlock(&ring->mutex);
}

void keys_make_token(const api_key *key, const char *job_id, char token[TOKEN_SIZE])
{
    memcpy(token, key->owner, JOB_OWNER_SIZE);
    sign(key, job_id, token + JOB_OWNER_SIZE - 1);
}

api_key *keys_find_by_token(const key_ring *ring, const char *job_id, const char *token)
{
    api_key *key = strlen(token) == TOKEN_SIZE - 1 ? find_owner(ring, token) : NULL;
    if (!key || key->is_revoked)
        return NULL;
    char genuine[TOKEN_SIZE];
    keys_make_token(key, job_id, genuine);
    return memeql_sec(token, genuine, TOKEN_SIZE) ? key : NULL;
}
