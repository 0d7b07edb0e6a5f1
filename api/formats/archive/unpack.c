/* The only calls of libarchive. It is given the few formats that are wanted, and no filter that it
 * would run as another program. */
#include <errno.h>
#include <locale.h>
#include <stdint.h>

#include <archive.h>
#include <archive_entry.h>

#include "api/formats/archive/archive.h"
#include "api/formats/unpacked.h"

#define TAR_MAGIC_OFFSET 257

/* Folders and links, which are not kept, count too. */
#define MAX_HEADERS (4 * MAX_CANDIDATES)

static bool has_at(span file, size_t offset, const char *magic)
{
    return span_size(file) > offset && span_starts((span){file.at + offset, file.end}, magic);
}

static bool is_zip(span file)
{
    return span_starts(file, "PK\x03\x04") || span_starts(file, "PK\x05\x06");
}

static bool is_xz(span file)
{
    return span_starts(file, "\xfd\x37zXZ");
}

static bool is_bzip2(span file)
{
    return span_starts(file, "BZh") && has_at(file, 4, "1AY&SY");
}

bool is_compressed(span file)
{
    return is_xz(file) || is_bzip2(file) || span_starts(file, "\x28\xb5\x2f\xfd");
}

bool is_archive(span file)
{
    return is_zip(file) ||
           (has_at(file, TAR_MAGIC_OFFSET, "ustar") && memchr(file.at, 0, TAR_MAGIC_OFFSET));
}

static bool refuse_damage(reading *r, struct archive *source)
{
    if (archive_errno(source) == ENOMEM)
        return api_out_of_memory(r->error);
    const char *cause = archive_error_string(source);
    span shown = span_trim(span_of(cause ? cause : "it is cut off"));
    return reading_refuse(r, MALFORMED_FILE,
                          "it cannot be unpacked: %.*s. With curl, send it by --data-binary.",
                          SPAN_SHOWN(shown));
}

static bool lies_in(span part, span whole)
{
    return (uintptr_t)part.at >= (uintptr_t)whole.at && (uintptr_t)part.end <= (uintptr_t)whole.end;
}

/* A member that is stored as it is comes as one block, and stays `in_place` in the file. */
static bool copy_blocks(reading *r, struct archive *source, span file, span *in_place,
                        unpacked *copy)
{
    for (;;) {
        const void *bytes;
        size_t size;
        la_int64_t offset;
        int status = archive_read_data_block(source, &bytes, &size, &offset);
        if (status == ARCHIVE_EOF)
            return true;
        if (status != ARCHIVE_OK)
            return refuse_damage(r, source);
        if (size == 0)
            continue;
        if ((size_t)offset != span_size(*in_place) + copy->size)
            return reading_refuse(r, MALFORMED_FILE, "a member has holes. Pack it without -S.");
        span block = {bytes, (const char *)bytes + size};
        if (offset == 0 && lies_in(block, file)) {
            *in_place = block;
            continue;
        }
        if (!unpacked_append(r, copy, *in_place) || !unpacked_append(r, copy, block))
            return false;
        *in_place = span_of("");
    }
}

static bool take_content(reading *r, struct archive *source, span file, size_t *total,
                         span *content)
{
    span in_place = span_of("");
    unpacked copy = {.elsewhere = *total};
    bool ok = copy_blocks(r, source, file, &in_place, &copy) &&
              unpacked_check_size(r, &copy, span_size(in_place));
    if (!unpacked_finish(r, &copy, ok, content))
        return false;
    *content = span_empty(in_place) ? *content : in_place;
    *total += span_size(*content);
    return true;
}

bool decompress_bytes(reading *r, span *bytes)
{
    struct archive *source = archive_read_new();
    if (!source)
        return api_out_of_memory(r->error);
    int filter = is_xz(*bytes)      ? archive_read_support_filter_xz(source)
                 : is_bzip2(*bytes) ? archive_read_support_filter_bzip2(source)
                                    : archive_read_support_filter_zstd(source);
    struct archive_entry *entry;
    size_t total = 0, size = span_size(*bytes);
    bool ok = filter == ARCHIVE_OK && archive_read_support_format_raw(source) == ARCHIVE_OK &&
              archive_read_open_memory(source, bytes->at, size) == ARCHIVE_OK &&
              archive_read_next_header(source, &entry) == ARCHIVE_OK;
    /* libarchive would go on through layer after layer, out of sight of the limit. */
    if (ok && archive_filter_count(source) > 2)
        ok = reading_refuse(r, "too_large",
                            "it is compressed twice in the same way. Send it compressed once.");
    else
        ok = ok ? take_content(r, source, *bytes, &total, bytes) : refuse_damage(r, source);
    /* A stream whose header is damaged passes through as it is. */
    if (ok && archive_filter_code(source, 0) == ARCHIVE_FILTER_NONE)
        ok = reading_refuse(r, MALFORMED_FILE, "it cannot be unpacked: its header is damaged.");
    archive_read_free(source);
    return ok;
}

static bool add_member(reading *r, struct archive *source, struct archive_entry *entry, span file,
                       size_t *total, container *members)
{
    if (archive_entry_is_encrypted(entry))
        return reading_refuse_format(r, "an encrypted archive", "Pack it without a password.");
    const char *path = archive_entry_pathname(entry);
    span name = span_of(path ? path : "?"), content;
    span_take(&name, "./");
    return unpacked_check_size(r, &(unpacked){.elsewhere = *total},
                               (size_t)archive_entry_size(entry)) &&
           take_content(r, source, file, total, &content) &&
           container_add(r, members, name, content);
}

static bool add_members(reading *r, struct archive *source, span file, container *members)
{
    size_t total = 0;
    for (int headers = 0; headers < MAX_HEADERS; headers++) {
        struct archive_entry *entry;
        int status = archive_read_next_header(source, &entry);
        if (status == ARCHIVE_EOF)
            return true;
        if (status != ARCHIVE_OK && status != ARCHIVE_WARN) /* It warns of a name's encoding. */
            return refuse_damage(r, source);
        if (archive_entry_filetype(entry) == AE_IFREG &&
            !add_member(r, source, entry, file, &total, members))
            return false;
    }
    return reading_refuse(r, "too_large",
                          "it has more than %d folders and links, which is the limit.",
                          MAX_HEADERS - MAX_CANDIDATES);
}

static bool unpack(reading *r, struct archive *source, span file, container *members)
{
    /* Read as a stream, a zip file that was cut off after a member would look whole. */
    int format = is_zip(file) ? archive_read_support_format_zip_seekable(source)
                              : archive_read_support_format_tar(source);
    /* This would have it inflate macOS's resource forks out of sight of the limit. */
    archive_read_set_format_option(source, "zip", "mac-ext", NULL);
    if (format != ARCHIVE_OK ||
        archive_read_open_memory(source, file.at, span_size(file)) != ARCHIVE_OK)
        return reading_refuse(r, MALFORMED_FILE,
                              "the %s archive is cut off or damaged. With curl, send it by "
                              "--data-binary.",
                              is_zip(file) ? "zip" : "tar");
    return container_open(r, members) && add_members(r, source, file, members);
}

bool archive_unpack(reading *r, span file, container *members)
{
    struct archive *source = archive_read_new();
    if (!source)
        return api_out_of_memory(r->error);
    /* In the C locale, libarchive drops the names that are not ASCII. */
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL), before = uselocale(utf8);
    bool ok = unpack(r, source, file, members);
    archive_read_free(source);
    uselocale(before);
    if (utf8)
        freelocale(utf8);
    return ok;
}
