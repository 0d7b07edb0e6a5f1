/* The checkpoints of one solve.
 *
 * A solve is deterministic, so it enters the same loops in the same order each time. A checkpoint
 * holds the number of a loop, and its state between two turns. A resumed solve runs as ever until
 * it enters that loop, and takes the state over there. */
#ifndef BJ_SUPPORT_CHECKPOINT_H
#define BJ_SUPPORT_CHECKPOINT_H

#include <blockjacobi/task.h>

#include "support/team.h"

typedef struct bj_keeper {
    bj_due_fn *due;
    bj_save_fn *save;
    void *context;
} bj_keeper;

typedef struct bj_checkpoints {
    bj_keeper keeper;
    bj_team *team;
    uint64_t fingerprint; /* Of all that decides the bits. */
    size_t loops;         /* Entered so far. */
    const struct bj_loop *enclosing;

    bj_piece awaited; /* The state of a loop that is yet to come, or empty. */
    size_t awaited_loop, loops_by_then;
} bj_checkpoints;

/* Awaits the checkpoint if it is whole, and was saved under the same fingerprint. */
void bj_await_checkpoint(bj_checkpoints *checkpoints, bj_piece checkpoint);

/* A checkpoint that is being saved or loaded. One function lists a state for both. */
typedef struct bj_archive bj_archive;
typedef void bj_carry_fn(bj_archive *archive, void *state);

bool bj_is_loading(const bj_archive *archive);

/* The bytes are not copied on saving, so they must outlast the bj_carry_fn. */
void bj_carry(bj_archive *archive, void *bytes, size_t size);

/* For a pointer that has been carried as part of its struct: carries what it owns, unless it is
 * NULL. Loading replaces it by a new allocation, or by NULL if that fails. */
void bj_carry_owned(bj_archive *archive, void *address_of_pointer, size_t size);

typedef struct bj_loop {
    bj_checkpoints *checkpoints; /* NULL if there are to be none. */
    bj_carry_fn *carry;
    void *state;
    size_t number;
    bool is_resumed;
} bj_loop;

/* Whether the awaited checkpoint is of the loop that is entered next. */
bool bj_awaits_next_loop(const bj_checkpoints *checkpoints);

/* Numbers the loop, and loads its state if the awaited checkpoint is its own. */
bj_status bj_loop_enter(bj_loop *loop);

/* While this is on, the next loop's checkpoints hold this one's state too. They resume this one in
 * the middle of its turn, which must lead straight to that loop. */
void bj_loop_enclose(const bj_loop *loop, bool is_on);

/* Saves the loop's state if that is due. */
void bj_loop_offer(const bj_loop *loop);

#endif
