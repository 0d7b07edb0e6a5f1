#include "api/result/parts.h"

#include <assert.h>

#include "api/writer.h"

/* A piece takes further steps while it is short, so it stays below a step and a half a thread. */
#define STEP (API_MAX_PIECE / 2)
#define SHORT_PIECE (STEP / 2)

static document_part *add_part(document_parts *parts)
{
    assert(parts->count < MAX_PARTS);
    document_part *part = &parts->items[parts->count++];
    *part = (document_part){.text_end = parts->text.size, .bytes = span_of("")};
    return part;
}

void parts_add_bytes(document_parts *parts, const void *bytes, size_t size)
{
    add_part(parts)->bytes = (span){bytes, (const char *)bytes + size};
}

void parts_add_numbers(document_parts *parts, grid numbers)
{
    add_part(parts)->numbers = numbers;
}

bool parts_close(document_parts *parts)
{
    add_part(parts);
    return !parts->text.failed;
}

/* Returns how many bytes that was. */
static size_t send_slice(const char *bytes, size_t size, api_buffer *out)
{
    size = size < STEP ? size : STEP;
    api_buffer_append(out, bytes, size);
    return size;
}

static void take_step(document_parts *parts, unsigned threads, api_buffer *out)
{
    document_part *part = &parts->items[parts->next];
    if (parts->sent_text < part->text_end) {
        parts->sent_text +=
            send_slice(parts->text.data + parts->sent_text, part->text_end - parts->sent_text, out);
    } else if (!span_empty(part->bytes)) {
        part->bytes.at += send_slice(part->bytes.at, span_size(part->bytes), out);
    } else if (parts->sent_numbers < grid_count(&part->numbers)) {
        grid_append(&part->numbers, &parts->sent_numbers, STEP, threads, out);
    } else {
        parts->next++;
        parts->sent_numbers = 0;
    }
}

bool parts_send(document_parts *parts, unsigned threads, api_buffer *out)
{
    size_t start = out->size;
    while (!parts_sent(parts) && !out->failed && out->size - start < SHORT_PIECE)
        take_step(parts, threads, out);
    return !out->failed;
}
