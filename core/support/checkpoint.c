#include "support/checkpoint.h"

#include <assert.h>
#include <string.h>

#include "support/hash.h"
#include "support/memory.h"

typedef struct {
    uint64_t sum; /* Of all that follows it, seeded by the fingerprint. */
    uint64_t loop, loops;
} header;

struct bj_archive {
    bj_piece *pieces; /* NULL on loading. */
    size_t count;
    bj_piece unread;
    bj_status status;
};

static uint64_t sum_of(const bj_piece *pieces, size_t count, uint64_t fingerprint)
{
    bj_hash hash;
    bj_hash_start(&hash, fingerprint);
    for (size_t k = 0; k < count; k++) {
        size_t skipped = k ? 0 : offsetof(header, loop);
        bj_hash_add(&hash, (const char *)pieces[k].bytes + skipped, pieces[k].size - skipped);
    }
    return bj_hash_value(&hash);
}

void bj_await_checkpoint(bj_checkpoints *checkpoints, bj_piece checkpoint)
{
    header head = {0};
    bj_archive archive = {.unread = checkpoint};
    bj_carry(&archive, &head, sizeof head);
    if (archive.status || head.sum != sum_of(&checkpoint, 1, checkpoints->fingerprint))
        return;
    checkpoints->awaited = archive.unread;
    checkpoints->awaited_loop = head.loop;
    checkpoints->loops_by_then = head.loops;
}

bool bj_is_loading(const bj_archive *archive)
{
    return !archive->pieces;
}

void bj_carry(bj_archive *archive, void *bytes, size_t size)
{
    bj_piece *unread = &archive->unread;
    if (!size || archive->status)
        return;
    if (!bj_is_loading(archive)) {
        assert(archive->count < BJ_MAX_PIECES);
        archive->pieces[archive->count++] = (bj_piece){bytes, size};
    } else if (size > unread->size) {
        archive->status = BJ_INVALID_ARGUMENT;
    } else {
        memcpy(bytes, unread->bytes, size);
        *unread = (bj_piece){(const char *)unread->bytes + size, unread->size - size};
    }
}

void bj_carry_owned(bj_archive *archive, void *address_of_pointer, size_t size)
{
    void *bytes = NULL;
    memcpy((void *)&bytes, address_of_pointer, sizeof bytes);
    if (bytes && bj_is_loading(archive)) {
        bytes = archive->status ? NULL : bj_allocate(size, 1);
        memcpy(address_of_pointer, (const void *)&bytes, sizeof bytes);
        if (!bytes && !archive->status)
            archive->status = BJ_OUT_OF_MEMORY;
    }
    if (bytes)
        bj_carry(archive, bytes, size);
}

bool bj_awaits_next_loop(const bj_checkpoints *checkpoints)
{
    return checkpoints && checkpoints->awaited.size &&
           checkpoints->awaited_loop == checkpoints->loops + 1;
}

bj_status bj_loop_enter(bj_loop *loop)
{
    bj_checkpoints *checkpoints = loop->checkpoints;
    if (!checkpoints)
        return BJ_OK;
    loop->is_resumed = bj_awaits_next_loop(checkpoints);
    loop->number = ++checkpoints->loops;
    if (!loop->is_resumed)
        return BJ_OK;
    bj_archive archive = {.unread = checkpoints->awaited};
    loop->carry(&archive, loop->state);
    /* Whatever is left belongs to an enclosed loop. */
    checkpoints->awaited = archive.unread;
    checkpoints->loops = checkpoints->loops_by_then++;
    checkpoints->awaited_loop = checkpoints->loops_by_then;
    return archive.status;
}

void bj_loop_enclose(const bj_loop *loop, bool is_on)
{
    if (loop->checkpoints)
        loop->checkpoints->enclosing = is_on ? loop : NULL;
}

/* What comes before the awaited checkpoint would be a step back, and what a cancelled team has left
 * may be half done. */
void bj_loop_offer(const bj_loop *loop)
{
    const bj_checkpoints *checkpoints = loop->checkpoints;
    if (!checkpoints || !checkpoints->keeper.save || checkpoints->awaited.size ||
        checkpoints->team->cancelled || !checkpoints->keeper.due(checkpoints->keeper.context))
        return;
    header head = {.loop = loop->number, checkpoints->loops};
    bj_piece pieces[BJ_MAX_PIECES] = {{&head, sizeof head}};
    bj_archive archive = {pieces, .count = 1};
    const bj_loop *outer = checkpoints->enclosing;
    if (outer) {
        head = (header){.loop = outer->number, loop->number - 1};
        outer->carry(&archive, outer->state);
    }
    loop->carry(&archive, loop->state);
    head.sum = sum_of(pieces, archive.count, checkpoints->fingerprint);
    checkpoints->keeper.save(pieces, archive.count, checkpoints->keeper.context);
}
