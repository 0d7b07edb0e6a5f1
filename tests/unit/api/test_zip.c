/* An archive past 2 GiB is too large for a test, so a small one is told that it will be. */
#include <stdio.h>
#include <stdlib.h>

#include "api/result/zip.h"
#include "parsing.h"

static void python_reads_narrow_and_wide_archives(void **state)
{
    (void)state;
    for (uint64_t announced = 0; announced <= UINT32_MAX; announced += UINT32_MAX) {
        document_parts parts = {.text = {.cap = 1000}};
        zip_archive archive = zip_open(&parts, announced);
        zip_add(&archive, "one", span_of("head "), span_of("body"));
        zip_add(&archive, "two", span_of("only a head"), span_of(""));
        zip_close(&archive);
        api_buffer out = {.cap = 1000};
        assert_true(parts_close(&parts) && parts_send(&parts, 1, &out) && parts_sent(&parts));
        assert_int_equal(out.data && memmem(out.data, out.size, "PK\6\6", 4), announced > 0);

        FILE *reader =
            popen("python3 -c \"import io, sys, zipfile;"
                  "z = zipfile.ZipFile(io.BytesIO(sys.stdin.buffer.read()));"
                  "assert [z.read('one'), z.read('two')] == [b'head body', b'only a head']\"",
                  "w");
        assert_non_null(reader);
        assert_int_equal(fwrite(out.data, 1, out.size, reader), out.size);
        assert_int_equal(pclose(reader), 0);
        api_buffer_free(&out);
        api_buffer_free(&parts.text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(python_reads_narrow_and_wide_archives)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
