/* A member of bar-B_c grows from its first pair without any choice. Say that some blocks have
 * joined. Meetings among them are repeats, and pass. The next meeting of each with an outsider must
 * then be with one and the same newcomer, who has these meetings in a row: that is its column. So
 * we try each step as the first pair. Most die at the third or fourth block.
 *
 * In a cyclic ordering at most m^2 / k starts grow to k blocks, which bounds the work by m^3.
 * Repeats can keep more starts alive, and then the search stops at about that much work. */
#include "strategy/search.h"

#include <stdlib.h>

#include <blockjacobi/relations.h>

#include "strategy/meetings.h"
#include "strategy/sequence.h"

typedef struct {
    uint32_t next;      /* Its next meeting, as an index into the list of all, */
    uint32_t lap_start; /* and the time at which the lap of that meeting starts. */
    uint32_t start;     /* The time of its first meeting since it joined. */
    uint32_t repeated;  /* The latest repeat with it that another block has passed. */
    uint32_t column;    /* The latest column in which it has met the newcomer. */
    bool joined;
} block_state;

typedef struct {
    bj_meetings meetings;
    uint32_t period;
    unsigned max_shifts;
    int64_t work_left;

    unsigned shifts;
    uint32_t joined_count;
    uint32_t joined[BJ_MAX_SEQUENCE_BLOCKS];
    block_state blocks[BJ_MAX_SEQUENCE_BLOCKS];
} growth;

static uint32_t next_partner(const growth *g, uint32_t block)
{
    return g->meetings.all[g->blocks[block].next].partner;
}

static uint32_t next_time(const growth *g, uint32_t block)
{
    return g->blocks[block].lap_start + g->meetings.all[g->blocks[block].next].step;
}

static void pass_meeting(growth *g, uint32_t block)
{
    block_state *state = &g->blocks[block];
    if (++state->next == g->meetings.first[block + 1]) {
        state->next = g->meetings.first[block];
        state->lap_start += g->period;
    }
}

/* The block's period starts with this meeting. False if it ends too many laps after the first. */
static bool join(growth *g, uint32_t block, uint32_t meeting, uint32_t lap)
{
    uint32_t lap_start = lap * g->period;
    g->blocks[block] = (block_state){.next = meeting,
                                     .lap_start = lap_start,
                                     .start = lap_start + g->meetings.all[meeting].step,
                                     .joined = true};
    g->joined[g->joined_count++] = block;
    unsigned last_lap = lap + (meeting > g->meetings.first[block]);
    if (last_lap > g->shifts)
        g->shifts = last_lap;
    return g->shifts <= g->max_shifts;
}

/* The classes allow no repeat before the third block has joined. */
static bool pass_repeats(growth *g, uint32_t block)
{
    for (;; pass_meeting(g, block), g->work_left--) {
        block_state *partner = &g->blocks[next_partner(g, block)];
        if (!partner->joined)
            return true;
        if (g->joined_count == 2)
            return false;
        if (next_time(g, block) > partner->repeated)
            partner->repeated = next_time(g, block);
    }
}

static bool admit_newcomer(growth *g)
{
    uint32_t newcomer = 0;
    uint32_t start = UINT32_MAX;
    for (uint32_t k = 0; k < g->joined_count; k++, g->work_left--) {
        uint32_t block = g->joined[k];
        if (!pass_repeats(g, block) || (k > 0 && next_partner(g, block) != newcomer))
            return false;
        newcomer = next_partner(g, block);
        if (next_time(g, block) < start)
            start = next_time(g, block);
    }
    uint32_t meeting = bj_meetings_find(&g->meetings, newcomer, start % g->period);
    return join(g, newcomer, meeting, start / g->period);
}

/* Each meeting of the column must have a new partner and be that partner's next, come after every
 * repeat that has passed, and fall within the partner's period. */
static bool pass_column(growth *g)
{
    uint32_t column = g->joined_count - 1;
    uint32_t newcomer = g->joined[column];
    for (uint32_t k = 0; k < column; k++) {
        uint32_t block = next_partner(g, newcomer);
        uint32_t time = next_time(g, newcomer);
        block_state *state = &g->blocks[block];
        if (!state->joined || state->column == column || next_time(g, block) != time ||
            state->repeated > time || time - state->start >= g->period)
            return false;
        state->column = column;
        pass_meeting(g, block);
        pass_meeting(g, newcomer);
    }
    return true;
}

/* `meeting_of` holds the index of each block's meeting at the starting step. */
static bool grow(growth *g, bj_pair first, const uint32_t *meeting_of, size_t blocks)
{
    while (g->joined_count > 0)
        g->blocks[g->joined[--g->joined_count]].joined = false;
    g->shifts = 0;
    bool alive = join(g, first.i, meeting_of[first.i], 0) &&
                 join(g, first.j, meeting_of[first.j], 0) && pass_column(g);
    while (alive && g->joined_count < blocks)
        alive = admit_newcomer(g) && pass_column(g);
    return alive;
}

static bj_search_outcome try_every_start(growth *g, const bj_sequence *sequence)
{
    uint32_t meeting_of[BJ_MAX_SEQUENCE_BLOCKS];
    for (size_t block = 0; block < sequence->blocks; block++)
        meeting_of[block] = g->meetings.first[block];
    for (size_t step = 0; step < sequence->length; step++) {
        bj_pair pair = sequence->pairs[step];
        if (grow(g, pair, meeting_of, sequence->blocks))
            return BJ_FOUND;
        if (g->work_left < 0)
            return BJ_GAVE_UP;
        meeting_of[pair.i]++;
        meeting_of[pair.j]++;
    }
    return BJ_NOT_THERE;
}

static int64_t work_allowed(const bj_sequence *sequence)
{
    if (bj_sequence_is_cyclic(sequence))
        return INT64_MAX;
    size_t m = sequence->blocks;
    return (int64_t)(m * m * m / 4 + 32 * sequence->length + 65536);
}

static bj_search_outcome search_forwards(const bj_sequence *sequence, unsigned max_shifts,
                                         bj_finding *finding)
{
    growth *g = calloc(1, sizeof *g);
    if (!g)
        return BJ_NO_MEMORY;
    g->period = (uint32_t)sequence->length;
    g->max_shifts = max_shifts;
    g->work_left = work_allowed(sequence);
    bj_search_outcome outcome =
        bj_meetings_build(sequence, &g->meetings) ? try_every_start(g, sequence) : BJ_NO_MEMORY;
    if (outcome == BJ_FOUND) {
        *finding = (bj_finding){.shifts = g->shifts};
        for (uint32_t k = 0; k < g->joined_count; k++) {
            finding->column[g->joined[k]] = k;
            finding->start[g->joined[k]] = g->blocks[g->joined[k]].start;
        }
    }
    bj_meetings_free(&g->meetings);
    free(g);
    return outcome;
}

bj_search_outcome bj_search(const bj_sequence *sequence, unsigned max_shifts, bj_finding *finding)
{
    bj_search_outcome forwards = search_forwards(sequence, max_shifts, finding);
    if (forwards == BJ_FOUND || forwards == BJ_NO_MEMORY)
        return forwards;

    bj_sequence reverse;
    if (!bj_sequence_copy(sequence, &reverse))
        return BJ_NO_MEMORY;
    bj_sequence_reverse(&reverse);
    bj_search_outcome backwards = search_forwards(&reverse, max_shifts, finding);
    bj_sequence_free(&reverse);
    if (backwards == BJ_FOUND)
        finding->reversed = true;
    return backwards == BJ_NOT_THERE ? forwards : backwards;
}
