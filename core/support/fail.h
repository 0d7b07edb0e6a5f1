#ifndef BJ_SUPPORT_FAIL_H
#define BJ_SUPPORT_FAIL_H

#include <blockjacobi/status.h>

/* Records a failure in `error`, which may be NULL. */
__attribute__((format(printf, 3, 4))) void bj_record_failure(bj_error *error, bj_status status,
                                                             const char *format, ...);

/* Records a failure and has its status as its value. A macro, so that analyzers see that value. */
#define bj_fail(error, status, ...) (bj_record_failure(error, status, __VA_ARGS__), (status))

#endif
