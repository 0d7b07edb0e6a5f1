/* libmatio need not read a compressed variable as far as its checksum, and knows no limit on what
 * it inflates. So the framing is checked here, and it gets the variables inflated. */
#include "api/formats/mat/stage.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "api/formats/inflate.h"
#include "api/formats/mat/protocol.h"

#define HEADER_4_SIZE 20
#define HEADER_5_SIZE 128
#define TAG_SIZE 8
#define TYPE_MATRIX 14
#define TYPE_COMPRESSED 15

static uint32_t word_at(const char *at, size_t index, bool big_endian)
{
    uint32_t word;
    memcpy(&word, at + 4 * index, sizeof word);
    return big_endian ? __builtin_bswap32(word) : word;
}

/* Version 4 has no magic string. Each variable starts with its type as four decimal digits, its
 * rows, its columns, whether it is complex, and its name. Returns its whole size, or 0. */
static size_t version_4_size(span file)
{
    static const size_t item_sizes[] = {8, 4, 4, 2, 2, 1};
    if (span_size(file) <= HEADER_4_SIZE)
        return 0;
    bool big = word_at(file.at, 0, false) >= 1000;
    size_t type = word_at(file.at, 0, big) - (big ? 1000 : 0);
    size_t parts = 1 + (size_t)word_at(file.at, 3, big), name = word_at(file.at, 4, big);
    size_t count = (size_t)word_at(file.at, 1, big) * word_at(file.at, 2, big);
    if (type > 52 || type % 10 > 2 || parts > 2 || name < 2 || name > 256 || count >> 56 ||
        span_size(file) < HEADER_4_SIZE + name ||
        strnlen(file.at + HEADER_4_SIZE, name) != name - 1)
        return 0;
    return HEADER_4_SIZE + name + count * parts * item_sizes[type / 10];
}

mat_version mat_version_of(span file)
{
    if (span_size(file) >= HEADER_5_SIZE) {
        const char *mark = file.at + HEADER_5_SIZE - 4;
        if (memcmp(mark, "\0\1IM", 4) == 0 || memcmp(mark, "\1\0MI", 4) == 0)
            return MAT_5;
        if (memcmp(mark, "\0\2IM", 4) == 0 || memcmp(mark, "\2\0MI", 4) == 0)
            return MAT_7_3;
    }
    if (span_starts(file, "MATLAB 5.0 MAT-file") || span_starts(file, "MATLAB 7.3 MAT-file"))
        return MAT_5; /* To be refused as damaged. */
    return version_4_size(file) ? MAT_4 : NOT_MAT;
}

static bool refuse_framing(reading *r)
{
    return reading_refuse(r, MALFORMED_FILE,
                          "the MATLAB file is cut off or damaged. With curl, send it by "
                          "--data-binary.");
}

static bool refuse_version_7_3(reading *r)
{
    return reading_refuse_format(
        r, "a MATLAB 7.3 file, for which this server's /dev/shm has no room", "Save it with -v7.");
}

static bool put(reading *r, staged_file *staged, span bytes)
{
    if (!reading_reserve(r, span_size(bytes)))
        return false;
    staged->size += span_size(bytes);
    for (ssize_t written; !span_empty(bytes); bytes.at += written)
        if ((written = write(staged->fd, bytes.at, span_size(bytes))) <= 0)
            return staged->has_name ? refuse_version_7_3(r) : api_out_of_memory(r->error);
    return true;
}

static bool stage_version_4(reading *r, span file, staged_file *staged)
{
    for (span rest = file; !span_empty(rest);) {
        size_t size = version_4_size(rest);
        if (size == 0 || size > span_size(rest))
            return refuse_framing(r);
        rest.at += size;
    }
    return put(r, staged, file);
}

static bool stage_compressed(reading *r, span stream, bool big_endian, unpacked *room,
                             staged_file *staged)
{
    room->size = 0;
    room->elsewhere = staged->size;
    if (!unpacked_check_size(r, room, 0) || !inflate_onto(r, stream, room))
        return r->error->status == 400 && refuse_framing(r);
    if (room->size < TAG_SIZE || word_at(room->data, 0, big_endian) != TYPE_MATRIX)
        return refuse_framing(r);
    /* Some writers announce a few bytes too many. */
    uint32_t size = (uint32_t)(room->size - TAG_SIZE),
             announced = word_at(room->data, 1, big_endian);
    if (announced < size || announced - size >= TAG_SIZE)
        return refuse_framing(r);
    size = big_endian ? __builtin_bswap32(size) : size;
    memcpy(room->data + sizeof size, &size, sizeof size);
    return put(r, staged, (span){room->data, room->data + room->size});
}

static bool stage_elements(reading *r, span rest, bool big_endian, unpacked *room,
                           staged_file *staged)
{
    while (!span_empty(rest)) {
        if (span_size(rest) < TAG_SIZE ||
            word_at(rest.at, 1, big_endian) > span_size(rest) - TAG_SIZE)
            return refuse_framing(r);
        uint32_t type = word_at(rest.at, 0, big_endian);
        span content = {rest.at + TAG_SIZE, rest.at + TAG_SIZE + word_at(rest.at, 1, big_endian)};
        if (type != TYPE_COMPRESSED && type != TYPE_MATRIX)
            return refuse_framing(r);
        if (type == TYPE_COMPRESSED ? !stage_compressed(r, content, big_endian, room, staged)
                                    : !put(r, staged, (span){rest.at, content.end}))
            return false;
        rest.at = content.end;
    }
    return true;
}

static bool stage_version_5(reading *r, span file, staged_file *staged)
{
    if (span_size(file) < HEADER_5_SIZE)
        return refuse_framing(r);
    span header = {file.at, file.at + HEADER_5_SIZE};
    unpacked room = {0};
    bool ok = put(r, staged, header) &&
              stage_elements(r, (span){header.end, file.end}, header.end[-1] == 'I', &room, staged);
    free(room.data);
    return ok;
}

/* HDF5 opens only a file that has a name. */
static bool stage_version_7_3(reading *r, span file, staged_file *staged)
{
    snprintf(staged->path, sizeof staged->path, "/dev/shm/jacobid-XXXXXX");
    staged->fd = mkostemp(staged->path, O_CLOEXEC);
    staged->has_name = staged->fd >= 0;
    return staged->has_name ? put(r, staged, file) : refuse_version_7_3(r);
}

bool staged_file_open(reading *r, span file, staged_file *staged)
{
    *staged = (staged_file){.fd = -1, .path = MAT_FILE_PATH};
    mat_version version = mat_version_of(file);
    if (version == MAT_7_3)
        return stage_version_7_3(r, file, staged);
    if ((staged->fd = memfd_create("mat", MFD_CLOEXEC)) < 0)
        return api_out_of_memory(r->error);
    return (version == MAT_4 ? stage_version_4 : stage_version_5)(r, file, staged);
}

void staged_file_close(staged_file *staged)
{
    if (staged->has_name)
        unlink(staged->path);
    if (staged->fd >= 0)
        close(staged->fd);
    staged->fd = -1;
    staged->has_name = false;
}
