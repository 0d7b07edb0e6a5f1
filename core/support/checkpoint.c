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

bool bj_checkpoint_is_sound(bj_piece checkpoint, uint64_t fingerprint)
{
    header head;
    if (!checkpoint.bytes || checkpoint.size < sizeof head)
        return false;
    memcpy(&head, checkpoint.bytes, sizeof head);
    return head.sum == sum_of(&checkpoint, 1, fingerprint);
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
    header head;
    if (!checkpoints || !checkpoints->awaited.size)
        return false;
    memcpy(&head, checkpoints->awaited.bytes, sizeof head);
    return head.loop == checkpoints->loops + 1;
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
    header head = {0};
    bj_archive archive = {.unread = checkpoints->awaited};
    bj_carry(&archive, &head, sizeof head);
    loop->carry(&archive, loop->state);
    checkpoints->loops = head.loops;
    checkpoints->awaited = (bj_piece){0};
    return archive.status;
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
    loop->carry(&archive, loop->state);
    head.sum = sum_of(pieces, archive.count, checkpoints->fingerprint);
    checkpoints->keeper.save(pieces, archive.count, checkpoints->keeper.context);
}
