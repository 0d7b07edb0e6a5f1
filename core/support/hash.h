/* XXH3, of bytes that come in parts. It is compiled in, so the library needs no libxxhash. */
#ifndef BJ_SUPPORT_HASH_H
#define BJ_SUPPORT_HASH_H

#include <stdint.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

typedef XXH3_state_t bj_hash;

static inline void bj_hash_start(bj_hash *hash, uint64_t seed)
{
    XXH3_INITSTATE(hash);
    (void)XXH3_64bits_reset_withSeed(hash, seed);
}

static inline void bj_hash_add(bj_hash *hash, const void *bytes, size_t size)
{
    (void)XXH3_64bits_update(hash, bytes, size);
}

static inline uint64_t bj_hash_value(const bj_hash *hash)
{
    return XXH3_64bits_digest(hash);
}

#endif
