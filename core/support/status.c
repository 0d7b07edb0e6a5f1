#include <stdarg.h>
#include <stdio.h>

#include "support/fail.h"

typedef struct {
    const char *code;
    const char *message;
} status_text;

static const status_text texts[] = {
    [BJ_OK] = {"ok", "No error"},
    [BJ_INVALID_ARGUMENT] = {"invalid_argument", "An argument is out of range"},
    [BJ_NOT_FINITE] = {"not_finite", "An entry is infinite or not a number"},
    [BJ_NOT_SYMMETRIC] = {"not_symmetric", "The matrix is not symmetric"},
    [BJ_NOT_POSITIVE_DEFINITE] = {"not_positive_definite", "A matrix is not positive definite"},
    [BJ_INVALID_PARTITION] = {"invalid_partition", "The partition does not fit the matrix"},
    [BJ_INVALID_STRATEGY] = {"invalid_strategy", "The pivot strategy is not valid"},
    [BJ_TOO_LARGE] = {"too_large", "The problem is past a limit"},
    [BJ_OUT_OF_MEMORY] = {"out_of_memory", "Out of memory"},
    [BJ_OVERFLOW] = {"overflow", "An eigenvalue is too large for a double"},
    [BJ_NUMERICAL_FAILURE] = {"numerical_failure", "The method broke down on this matrix"},
    [BJ_CANCELLED] = {"cancelled", "The work was cancelled"},
    [BJ_SINGULAR_PAIR] = {"singular_pair", "The two matrices have a common null vector"},
};

static status_text text_of(bj_status status)
{
    if ((size_t)status >= sizeof texts / sizeof *texts)
        return (status_text){"unknown", "Unknown status"};
    return texts[status];
}

const char *bj_status_code(bj_status status)
{
    return text_of(status).code;
}

const char *bj_status_message(bj_status status)
{
    return text_of(status).message;
}

const char *bj_version(void)
{
    return BJ_VERSION;
}

void bj_record_failure(bj_error *error, bj_status status, const char *format, ...)
{
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    error->status = status;
    (void)vsnprintf(error->detail, sizeof error->detail, format, arguments);
    va_end(arguments);
}
