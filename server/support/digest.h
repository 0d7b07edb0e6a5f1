/* SHA-256 and its HMAC, from Nettle 3 or 4. */
#ifndef JACOBID_SUPPORT_DIGEST_H
#define JACOBID_SUPPORT_DIGEST_H

#include <nettle/hmac.h>
#include <nettle/sha2.h>
#include <nettle/version.h>

/* Calls sha256_digest or hmac_sha256_digest for all SHA256_DIGEST_SIZE bytes. */
#if NETTLE_VERSION_MAJOR >= 4
#define WHOLE_DIGEST(function, state, digest) function(state, digest)
#else
#define WHOLE_DIGEST(function, state, digest) function(state, SHA256_DIGEST_SIZE, digest)
#endif

#endif
