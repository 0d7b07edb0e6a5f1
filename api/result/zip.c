#include "api/result/zip.h"

#include <isa-l/crc.h>

/* Room for all headers, and for readers that take a size for signed. */
#define MOST_NARROW_BYTES (((uint64_t)1 << 31) - (1 << 16))

/* What a 32-bit field holds when the true number is in a Zip64 record. */
#define SEE_ZIP64 UINT32_MAX

#define VERSION 20
#define ZIP64_VERSION 45
#define FIRST_OF_JANUARY_1980 0x21

typedef struct zip_member {
    const char *name;
    uint64_t size, offset;
    uint32_t checksum;
} zip_member;

static void put(api_buffer *out, size_t size, uint64_t value)
{
    api_buffer_append(out, &value, size); /* Its low bytes come first. */
}

static void put_narrow(const zip_archive *archive, api_buffer *out, uint64_t value)
{
    put(out, 4, archive->is_wide ? SEE_ZIP64 : value);
}

/* What a member's own header shares with its entry in the directory. */
static void put_description(const zip_archive *archive, const zip_member *member,
                            size_t wide_numbers, api_buffer *out)
{
    put(out, 2, archive->is_wide ? ZIP64_VERSION : VERSION);
    put(out, 6, 0); /* Flags, method and time. */
    put(out, 2, FIRST_OF_JANUARY_1980);
    put(out, 4, member->checksum);
    put_narrow(archive, out, member->size);
    put_narrow(archive, out, member->size);
    put(out, 2, strlen(member->name));
    put(out, 2, archive->is_wide ? 4 + 8 * wide_numbers : 0);
}

static void put_name(const zip_archive *archive, const zip_member *member, size_t wide_numbers,
                     api_buffer *out)
{
    api_buffer_text(out, member->name);
    if (!archive->is_wide)
        return;
    const uint64_t numbers[] = {member->size, member->size, member->offset};
    put(out, 2, 1);
    put(out, 2, 8 * wide_numbers);
    api_buffer_append(out, numbers, 8 * wide_numbers);
}

zip_archive zip_open(document_parts *parts, uint64_t content_size)
{
    return (zip_archive){.parts = parts,
                         .is_wide = content_size > MOST_NARROW_BYTES,
                         .directory = {.cap = API_MAX_STORED_TEXT}};
}

void zip_add(zip_archive *archive, const char *name, span head, span body)
{
    uint32_t checksum = crc32_gzip_refl(0, (const unsigned char *)head.at, span_size(head));
    checksum = crc32_gzip_refl(checksum, (const unsigned char *)body.at, span_size(body));
    zip_member member = {name, span_size(head) + span_size(body), archive->size, checksum};

    api_buffer *text = &archive->parts->text, *directory = &archive->directory;
    size_t start = text->size;
    api_buffer_text(text, "PK\3\4");
    put_description(archive, &member, 2, text);
    put_name(archive, &member, 2, text);
    archive->size += text->size - start + member.size;
    archive->count++;
    api_buffer_append(text, head.at, span_size(head));
    parts_add_bytes(archive->parts, body.at, span_size(body));

    api_buffer_text(directory, "PK\1\2");
    put(directory, 2, ZIP64_VERSION);
    put_description(archive, &member, 3, directory);
    put(directory, 6, 0); /* Comment, disk and internal attributes. */
    put(directory, 4, 0); /* External attributes. */
    put_narrow(archive, directory, member.offset);
    put_name(archive, &member, 3, directory);
}

static void put_zip64_end(const zip_archive *archive, api_buffer *out)
{
    api_buffer_text(out, "PK\6\6");
    put(out, 8, 44); /* The rest of this record. */
    put(out, 2, ZIP64_VERSION);
    put(out, 2, ZIP64_VERSION);
    put(out, 8, 0); /* Disks. */
    put(out, 8, archive->count);
    put(out, 8, archive->count);
    put(out, 8, archive->directory.size);
    put(out, 8, archive->size);

    api_buffer_text(out, "PK\6\7");
    put(out, 4, 0);
    put(out, 8, archive->size + archive->directory.size);
    put(out, 4, 1);
}

void zip_close(zip_archive *archive)
{
    api_buffer *out = &archive->parts->text;
    out->failed |= archive->directory.failed;
    api_buffer_append(out, archive->directory.data, archive->directory.size);
    if (archive->is_wide)
        put_zip64_end(archive, out);
    api_buffer_text(out, "PK\5\6");
    put(out, 4, 0); /* Disks. */
    put(out, 2, archive->count);
    put(out, 2, archive->count);
    put(out, 4, archive->directory.size);
    put_narrow(archive, out, archive->size);
    put(out, 2, 0); /* Comment. */
    api_buffer_free(&archive->directory);
}
