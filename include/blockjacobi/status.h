/* How libblockjacobi reports failure. It never prints and never exits. */
#ifndef BLOCKJACOBI_STATUS_H
#define BLOCKJACOBI_STATUS_H

#ifdef __cplusplus
extern "C" {
#endif

#define BJ_API __attribute__((visibility("default")))

typedef enum bj_status {
    BJ_OK = 0,
    BJ_INVALID_ARGUMENT,
    BJ_NOT_FINITE,
    BJ_NOT_SYMMETRIC,
    BJ_NOT_POSITIVE_DEFINITE,
    BJ_INVALID_PARTITION,
    BJ_INVALID_STRATEGY,
    BJ_TOO_LARGE,
    BJ_OUT_OF_MEMORY,
    BJ_OVERFLOW,
    BJ_NUMERICAL_FAILURE,
    BJ_CANCELLED,
    BJ_SINGULAR_PAIR,
} bj_status;

/* Filled in by a call that fails. Wherever a function takes one, NULL is allowed. */
typedef struct bj_error {
    bj_status status;
    char detail[256]; /* The cause and the place. It counts from 1, as the paper does. */
} bj_error;

/* A stable identifier for programs, such as "not_symmetric". Never NULL. */
BJ_API const char *bj_status_code(bj_status status);

/* A short phrase for people. Never NULL. */
BJ_API const char *bj_status_message(bj_status status);

/* The library's version, as "major.minor.patch". */
BJ_API const char *bj_version(void);

#ifdef __cplusplus
}
#endif

#endif
