/* The one error path: a function returns a status, and what it owns is released by its scope. */
#ifndef BJ_SUPPORT_FAIL_H
#define BJ_SUPPORT_FAIL_H

#include <blockjacobi/status.h>

/* Records a failure in `error`, which may be NULL. */
__attribute__((format(printf, 3, 4))) void bj_record_failure(bj_error *error, bj_status status,
                                                             const char *format, ...);

/* Records a failure and has its status as its value. A macro, so that analyzers see that value. */
#define bj_fail(error, status, ...) (bj_record_failure(error, status, __VA_ARGS__), (status))

/* Returns from the calling function if `call` fails. */
#define BJ_TRY(call)                                                                               \
    do {                                                                                           \
        bj_status tried_ = (call);                                                                 \
        if (tried_ != BJ_OK)                                                                       \
            return tried_;                                                                         \
    } while (0)

/* The same if an allocation has failed. */
#define BJ_NEED(allocated) BJ_TRY((allocated) ? BJ_OK : BJ_OUT_OF_MEMORY)

/* Declares a variable that goes to type_free() at the end of its scope. It must start as zeros. */
#define BJ_OWNED(type) __attribute__((cleanup(type##_free), unused)) type

#endif
