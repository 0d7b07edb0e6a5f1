/* What is inside an .npz or a workbook, past the checksums that would stop nearly every mutation.
 * The input is a name, a line feed and the content, for each member, with a mark between them. */
#include "api/formats/archive/archive.h"
#include "api/formats/source.h"
#include "harness.h"

#define MARK "@@@@"

static bool read_members(reading *r, span text, matrix *m)
{
    matrix_source source = {.format = FORMAT_ARCHIVE};
    if (!container_open(r, &source.members))
        return false;
    while (!span_empty(text)) {
        const char *mark = span_find(text, MARK);
        span content = {text.at, mark ? mark : text.end}, name = span_take_line(&content);
        text.at = mark ? mark + strlen(MARK) : text.end;
        if (!container_add(r, &source.members, name, content))
            return false;
    }
    source.is_npz = npz_recognise(&source.members);
    return source_read(r, &source, m);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_reader(read_members, data, size);
    return 0;
}
