/* Lines of name=value, as the query of a job and of a download. */
#include "api/writer.h"
#include "harness.h"

#define MAX_PARAMETERS 8

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size), *rest = text;
    api_parameter parameters[MAX_PARAMETERS];
    size_t count = 0;
    while (rest && count < MAX_PARAMETERS) {
        char *value = strsep(&rest, "\n"), *name = strsep(&value, "=");
        parameters[count++] = (api_parameter){name, value};
    }

    static const char body[] = "4,1,0,0\n1,3,1,0\n0,1,2,1\n0,0,1,5\n";
    fuzz_upload(&(api_upload){body, sizeof body - 1, NULL, NULL, parameters, count});
    api_view view;
    api_error error = {0};
    if (api_view_parse(API_RESULT_JSON, parameters, count, &view, &error))
        require(view.select.first <= view.select.last);
    else
        fuzz_check_error(&error);
    free(text);
    return 0;
}
