#include "problem/stack.h"

#include <string.h>

#include "problem/input.h"
#include "stack/shelves.h"
#include "stack/tally.h"
#include "stack/tuned.h"
#include "support/crew.h"

/* A member with more entries than this keeps a team busy by itself. */
static const size_t large_member = (size_t)512 * 512;

typedef struct {
    bj_work *work;
    bj_shelves shelves;
    bj_tuned_job tuned;
    atomic_size_t next, done;
    _Atomic bj_status status; /* A failure that is no member's own. */
    pthread_mutex_t mutex;    /* Guards the tally and the account. */
    bj_tally tally;
    bj_tuned_account account;
} stack;

static bj_task member_task(const bj_task *task, size_t member)
{
    bj_task own = *task;
    own.a.entries = bj_member_entries(&task->a, member);
    own.b.entries = bj_member_entries(&task->b, member);
    own.a.is_stack = own.b.is_stack = false;
    own.observer = (bj_observer){0};
    own.on_progress = NULL;
    return own;
}

static bj_status check_count(const bj_input *input, const char *name, bj_error *error)
{
    if (!input->count)
        return bj_fail(error, BJ_INVALID_ARGUMENT, "the stack %s is empty", name);
    if (input->count > BJ_MAX_ENTRIES / (input->rows * input->columns))
        return bj_fail(error, BJ_TOO_LARGE,
                       "%s is a stack of %zu, each %zu by %zu, and the limit is %zu entries", name,
                       input->count, input->rows, input->columns, BJ_MAX_ENTRIES);
    return BJ_OK;
}

static bj_status check(const bj_task *task, bj_error *error)
{
    const bj_input *a = &task->a, *b = &task->b;
    if (!a->is_stack)
        return bj_fail(error, BJ_INVALID_ARGUMENT, "B is a stack, but A is one matrix");
    BJ_TRY(check_count(a, "A", error));
    if (b->is_stack && !b->given)
        return bj_fail(error, BJ_INVALID_ARGUMENT, "B is a stack, but has no shape");
    if (b->is_stack && b->count != a->count)
        return bj_fail(error, BJ_INVALID_ARGUMENT,
                       "A is a stack of %zu, but B of %zu; give one B for each, or one for all",
                       a->count, b->count);
    bj_task own = member_task(task, 0);
    return bj_kind_of(&own)->check(&own, error);
}

/* How many members are solved at once. */
static size_t abreast(const bj_task *task, const bj_team *team)
{
    bool is_large = task->a.rows * task->a.columns > large_member;
    return is_large ? 1 : bj_min((size_t)team->threads, task->a.count);
}

static int threads_of_member(const bj_task *task, const bj_team *team)
{
    size_t side = (size_t)sqrt((double)(task->a.rows * task->a.columns));
    return abreast(task, team) > 1 ? 1 : bj_team_size((unsigned)team->threads, side);
}

static size_t memory(const bj_task *task, const bj_team *team)
{
    bj_task own = member_task(task, 0);
    bj_team own_team = {threads_of_member(task, team), .kernels = team->kernels};
    size_t each = bj_kind_of(&own)->memory(&own, &own_team) + bj_lists_memory(&own, &own_team);
    if (bj_tuned_kernel_for(task))
        each += bj_allocation(bj_tuned_scratch(bj_tuned_order(task)), 1);
    return bj_shelves_memory(task) + bj_tally_memory(task) + bj_allocation(task->a.count, 1) +
           abreast(task, team) * each;
}

static bool goes_on(stack *s)
{
    return !s->status && !bj_team_cancelled(s->work->team);
}

static void count_done(stack *s, size_t members)
{
    size_t done = atomic_fetch_add(&s->done, members) + members;
    if (pthread_equal(pthread_self(), s->work->team->caller))
        bj_tell_progress(s->work, done, s->work->task->a.count);
}

/* What came of one member. */
typedef struct {
    size_t member;
    bj_answer *answer;
    bj_error error;
} outcome;

static void outcome_free(outcome *o)
{
    bj_answer_free(o->answer);
}

static void solve_member(const bj_work *whole, size_t member, outcome *o)
{
    outcome_free(o);
    *o = (outcome){member, .answer = bj_allocate_zeros(1, sizeof(bj_answer))};
    bj_task task = member_task(whole->task, member);
    bj_team team = bj_team_under(whole->team, threads_of_member(whole->task, whole->team));
    bj_work work = {&task, &team, o->answer, .error = &o->error};
    bj_status status = o->answer ? bj_kind_of(&task)->solve(&work) : BJ_OUT_OF_MEMORY;
    if (status != o->error.status)
        bj_record_failure(&o->error, status, "%s", bj_status_message(status));
}

static void enter(stack *s, size_t member, outcome *o)
{
    bj_status status = o->error.status;
    if (status == BJ_OUT_OF_MEMORY || status == BJ_CANCELLED)
        s->status = status;
    bj_shelve(status ? NULL : o->answer, member, s->work->answer);
    pthread_mutex_lock(&s->mutex);
    if (status)
        bj_tally_failure(&s->tally, member, &o->error);
    else
        bj_tally_answer(&s->tally, member, o->answer);
    pthread_mutex_unlock(&s->mutex);
}

/* The next member that the tuned path has left, or the count. */
static size_t claim(stack *s)
{
    const bool *is_served = s->tuned.is_served;
    size_t count = s->work->task->a.count, from = s->next;
    for (;;) {
        const bool *found = memchr(is_served + from, false, count - from);
        if (!found)
            return count;
        size_t member = (size_t)(found - is_served);
        if (atomic_compare_exchange_weak(&s->next, &from, member + 1))
            return member;
    }
}

/* A field often has a background of equal members, such as zeros. They share one solve. */
static void solve_members(void *context)
{
    stack *s = context;
    const bj_task *task = s->work->task;
    BJ_OWNED(outcome) last = {0};
    for (size_t member = claim(s); member < task->a.count && goes_on(s); member = claim(s)) {
        if (!last.answer || !bj_members_are_equal(task, last.member, member))
            solve_member(s->work, member, &last);
        enter(s, member, &last);
        count_done(s, 1);
    }
}

/* A thread takes a run of members at a time, which lasts a few milliseconds at most. */
static void solve_in_lanes(void *context)
{
    stack *s = context;
    const bj_task *task = s->work->task;
    bj_tuned_kernel *kernel = bj_tuned_kernel_for(task);
    size_t n = bj_tuned_order(task), run = bj_round_up(bj_ceil_div(8192, n * n), BJ_TUNED_GROUP);
    bj_tuned_account account = {0};
    BJ_SCOPED void *scratch = bj_allocate(bj_tuned_scratch(n), 1);
    if (!scratch)
        s->status = BJ_OUT_OF_MEMORY;
    for (size_t first = run * s->next++; first < task->a.count && goes_on(s);
         first = run * s->next++)
        count_done(s,
                   kernel(&s->tuned, first, bj_min(first + run, task->a.count), scratch, &account));
    pthread_mutex_lock(&s->mutex);
    bj_tuned_account_add(&s->account, &account);
    pthread_mutex_unlock(&s->mutex);
}

static bj_status run_stage(stack *s, const char *name, void (*work)(void *context))
{
    bj_begin_stage_at(s->work, name, s->done, s->work->task->a.count);
    s->next = 0;
    bj_crew_run(s->work->team, abreast(s->work->task, s->work->team), work, s);
    BJ_TRY(s->status);
    BJ_TRY(bj_team_status(s->work->team));
    count_done(s, 0);
    return BJ_OK;
}

/* Its sweeps are the answer's run if it serves any member. */
static bj_status run_tuned_path(stack *s)
{
    BJ_OWNED(bj_course) course = {0};
    BJ_TRY(bj_tuned_course_start(s->work->task, &course));
    s->tuned.plan = &course.plan;
    bj_status status = run_stage(s, "lanes", solve_in_lanes);
    s->tuned.plan = NULL;
    if (status || !s->done)
        return status;
    bj_tally_number(&s->tally, "residual", s->account.residual);
    bj_tally_number(&s->tally, "orthogonality", s->account.orthogonality);
    s->tally.prefers_its_run = course.history.converged = true;
    course.history.length = s->account.sweeps + 1;
    memcpy(course.history.off_norms, s->account.off_norms, sizeof s->account.off_norms);
    return bj_course_report(&course, s->work);
}

/* A fault that all members share is the job's. */
static bj_status check_entries(const bj_work *work)
{
    const bj_task *task = work->task;
    if (!task->a.entries || (task->b.given && !task->b.entries))
        return bj_fail(work->error, BJ_INVALID_ARGUMENT, "%s is missing",
                       task->a.entries ? "B" : "A");
    BJ_OWNED(bj_loaded) b = {0};
    return task->b.given && !task->b.is_stack ? bj_load_hermitian(work, BJ_B, &b) : BJ_OK;
}

static bj_status solve(bj_work *work)
{
    const bj_task *task = work->task;
    stack s = {work, .mutex = PTHREAD_MUTEX_INITIALIZER};
    BJ_TRY(check_entries(work));
    BJ_TRY(bj_shelves_make(task, work->answer, &s.shelves));
    BJ_TRY(bj_tally_start(task, work->answer, &s.tally));
    BJ_SCOPED bool *is_served = bj_allocate_zeros(task->a.count, sizeof *is_served);
    BJ_NEED(is_served);
    s.tuned = (bj_tuned_job){task, &s.shelves, .is_served = is_served};
    if (bj_tuned_kernel_for(task))
        BJ_TRY(run_tuned_path(&s));
    if (s.done < task->a.count)
        BJ_TRY(run_stage(&s, "members", solve_members));
    return bj_tally_finish(&s.tally);
}

const bj_problem_kind bj_stack_kind = {check, memory, solve};
