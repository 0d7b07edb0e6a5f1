#include "server/http/keys.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <nettle/memops.h>

#include "server/support/digest.h"
#include "server/support/log.h"
#include "server/support/text.h"

static void digest_of(const char *text, uint8_t digest[KEY_DIGEST_SIZE])
{
    struct sha256_ctx hash;
    sha256_init(&hash);
    sha256_update(&hash, strlen(text), (const uint8_t *)text);
    WHOLE_DIGEST(sha256_digest, &hash, digest);
}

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

static char *trim(char *line)
{
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    if (strncmp(line, byte_order_mark, strlen(byte_order_mark)) == 0)
        line += strlen(byte_order_mark);
    line += strspn(line, " \t");
    for (char *end = line + strlen(line); end > line && isspace((unsigned char)end[-1]);)
        *--end = '\0';
    return line;
}

static bool is_usable(const char *text)
{
    size_t length = 0;
    while (isgraph((unsigned char)text[length]))
        length++;
    return !text[length] && length >= KEY_MIN_LENGTH;
}

static bool add_key(key_ring *ring, const char *text)
{
    if (keys_find(ring, text))
        return true;
    api_key *keys = reallocarray(ring->keys, ring->count + 1, sizeof *keys);
    if (!keys)
        return false;
    ring->keys = keys;
    api_key *key = &keys[ring->count++];
    digest_of(text, key->digest);
    sign(key, "owner", key->owner);
    return true;
}

bool keys_load(key_ring *ring, const char *path)
{
    FILE *file = fopen(path, "re");
    if (!file) {
        log_error("cannot read --api-keys-file %s: %s", path, strerror(errno));
        return false;
    }
    bool good = true;
    char *line = NULL;
    for (size_t size = 0, number = 1; good && getline(&line, &size, file) >= 0; number++) {
        const char *text = trim(line);
        good = !*text || *text == '#' || (is_usable(text) && add_key(ring, text));
        if (!good)
            log_error("line %zu of %s is no key: a key is at least %d ASCII characters with no "
                      "space, such as `openssl rand -hex 24` prints",
                      number, path, KEY_MIN_LENGTH);
        explicit_bzero(line, size);
    }
    free(line);
    fclose(file);
    if (good && !ring->count)
        log_error("%s holds no key", path);
    return good && ring->count;
}

void keys_free(key_ring *ring)
{
    free(ring->keys);
    *ring = (key_ring){0};
}

const api_key *keys_find(const key_ring *ring, const char *text)
{
    uint8_t digest[KEY_DIGEST_SIZE];
    digest_of(text, digest);
    const api_key *found = NULL;
    for (size_t k = 0; k < ring->count; k++)
        if (memeql_sec(digest, ring->keys[k].digest, sizeof digest))
            found = &ring->keys[k];
    return found;
}

void keys_make_token(const api_key *key, const char *job_id, char token[TOKEN_SIZE])
{
    memcpy(token, key->owner, JOB_OWNER_SIZE);
    sign(key, job_id, token + JOB_OWNER_SIZE - 1);
}

const api_key *keys_find_by_token(const key_ring *ring, const char *job_id, const char *token)
{
    if (strlen(token) != TOKEN_SIZE - 1)
        return NULL;
    for (size_t k = 0; k < ring->count; k++) {
        if (!memeql_sec(token, ring->keys[k].owner, JOB_OWNER_SIZE - 1))
            continue;
        char genuine[TOKEN_SIZE];
        keys_make_token(&ring->keys[k], job_id, genuine);
        return memeql_sec(token, genuine, TOKEN_SIZE) ? &ring->keys[k] : NULL;
    }
    return NULL;
}
