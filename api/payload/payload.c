#include "api/payload.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "stored numbers are little-endian");

void api_payload_free(api_payload *payload)
{
    api_buffer_free(&payload->text);
    free(payload->data);
    *payload = (api_payload){0};
}

bool api_payload_read(void *context, size_t offset, size_t size, void *destination,
                      api_error *error)
{
    const api_payload *payload = context;
    if (offset > payload->data_size || size > payload->data_size - offset)
        return api_refuse(error, 500, "damaged_job", "The job's numbers are cut short.");
    memcpy(destination, (const char *)payload->data + offset, size);
    return true;
}
