#include "stack/tally.h"

#include <stdlib.h>
#include <string.h>

#include "stack/shelves.h"
#include "support/fail.h"
#include "support/memory.h"
#include "task/course.h"

/* So many letters, or those before a digit, tell one kind of warning from another. */
enum {
    OPENING = 24
};

static size_t most_errors(const bj_task *task)
{
    return bj_min(task->a.count, BJ_MAX_MEMBER_ERRORS);
}

static size_t most_clusters(const bj_task *task)
{
    size_t each = bj_min(bj_task_order(task) / 2, bj_shelf_width(task) / 2 + 1);
    return task->options.certify ? task->a.count * each : 0;
}

static const char *equation_of(const bj_task *task)
{
    if (task->kind == BJ_SVD)
        return task->center ? "A - mean = U Sigma V'" : "A = U Sigma V'";
    if (task->has_signature)
        return "A x = lambda J x";
    if (task->kind == BJ_SKEW)
        return task->b.given ? "A x = i lambda B x" : "A x = i lambda x";
    return task->b.given ? "A x = lambda B x" : "A x = lambda x";
}

bj_status bj_tally_start(const bj_task *task, bj_answer *answer, bj_tally *tally)
{
    *tally = (bj_tally){task, .answer = answer};
    answer->equation = equation_of(task);
    answer->first = task->selects ? task->first : 1;
    bj_answer_add_number(answer, (bj_number){"count", true, (double)task->a.count});
    bj_answer_add_number(answer, (bj_number){"failed", true, 0});
    if (task->options.certify && task->options.vectors) {
        bj_answer_add_number(answer, (bj_number){"residual", false, 0});
        bj_answer_add_number(answer, (bj_number){"orthogonality", false, 0});
    }
    if (task->b.given)
        bj_answer_add_number(answer, (bj_number){"infinite", true, 0});
    if (task->has_b_cutoff)
        bj_answer_add_number(answer, (bj_number){"dropped", true, 0});
    BJ_NEED(answer->errors = bj_allocate(most_errors(task), sizeof *answer->errors));
    BJ_NEED(answer->clusters = bj_allocate(most_clusters(task), sizeof *answer->clusters));
    return BJ_OK;
}

/* qsort() may copy the clusters. */
size_t bj_tally_memory(const bj_task *task)
{
    return bj_allocation(most_errors(task), sizeof(bj_member_error)) +
           2 * bj_allocation(most_clusters(task), sizeof(bj_cluster));
}

void bj_tally_failure(bj_tally *tally, size_t member, const bj_error *error)
{
    bj_answer *answer = tally->answer;
    size_t room = most_errors(tally->task), place = answer->error_count;
    for (; place && answer->errors[place - 1].index > member; place--)
        if (place < room)
            answer->errors[place] = answer->errors[place - 1];
    if (place < room)
        answer->errors[place] = (bj_member_error){member + 1, *error};
    answer->error_count = bj_min(++tally->failed, room);
}

void bj_tally_number(bj_tally *tally, const char *name, double value)
{
    bj_number *number = (bj_number *)bj_answer_number(tally->answer, name);
    if (number)
        number->value = number->is_count ? number->value + value : fmax(number->value, value);
}

/* Keeps the run that did not converge, or else has the most sweeps. `run` gets the other. */
static void tally_run(bj_tally *tally, size_t member, bj_run *run)
{
    bj_run kept = tally->answer->run;
    bool is_worse = run->converged != kept.converged ? kept.converged
                    : run->sweeps != kept.sweeps     ? run->sweeps > kept.sweeps
                                                     : member < tally->member_of_run;
    if ((kept.off_norms && !is_worse) || (tally->prefers_its_run && run->converged))
        return;
    tally->answer->run = *run;
    tally->member_of_run = member;
    *run = kept;
}

static void tally_warning(bj_tally *tally, size_t member, size_t place, const char *sentence)
{
    size_t length = bj_min(OPENING, strcspn(sentence, "0123456789")), k = 0;
    while (k < tally->kinds_of_warning &&
           strncmp(tally->warnings[k].sentence, sentence, length) != 0)
        k++;
    if (k == BJ_MAX_WARNINGS - 1) /* The last is kept for the failures. */
        return;
    tally->kinds_of_warning = bj_max(tally->kinds_of_warning, k + 1);
    bj_like_warnings *like = &tally->warnings[k];
    if (like->count++ && like->member < member)
        return;
    like->member = member;
    like->place = place;
    memcpy(like->sentence, sentence, strlen(sentence) + 1);
}

void bj_tally_answer(bj_tally *tally, size_t member, bj_answer *own)
{
    bj_answer *answer = tally->answer;
    for (const bj_cluster *c = own->clusters; c && c < own->clusters + own->cluster_count; c++)
        answer->clusters[answer->cluster_count++] = (bj_cluster){member + 1, c->first, c->last};
    for (size_t k = 0; k < own->number_count; k++)
        bj_tally_number(tally, own->numbers[k].name, own->numbers[k].value);
    for (size_t k = 0; k < own->warning_count; k++)
        tally_warning(tally, member, k, own->warnings[k]);
    const bj_number *dropped = bj_answer_number(own, "dropped");
    if (dropped && dropped->value > 0)
        answer->equation = own->equation;
    if (own->run.off_norms)
        tally_run(tally, member, &own->run);
    bj_run_free(&own->run);
}

static int compare_places(size_t member, size_t place, size_t other_member, size_t other_place)
{
    if (member != other_member)
        return member < other_member ? -1 : 1;
    return (place > other_place) - (place < other_place);
}

static int compare_clusters(const void *left, const void *right)
{
    const bj_cluster *a = left, *b = right;
    return compare_places(a->member, a->first, b->member, b->first);
}

static int compare_warnings(const void *left, const void *right)
{
    const bj_like_warnings *a = left, *b = right;
    return compare_places(a->member, a->place, b->member, b->place);
}

static bj_status add_warnings(bj_tally *tally)
{
    bj_answer *answer = tally->answer;
    if (tally->failed)
        BJ_TRY(bj_answer_warn(
            answer, "%zu of %zu members failed: see errors%s.", tally->failed, tally->task->a.count,
            tally->failed > answer->error_count ? ", which lists the earliest" : ""));
    qsort(tally->warnings, tally->kinds_of_warning, sizeof *tally->warnings, compare_warnings);
    for (size_t k = 0; k < tally->kinds_of_warning; k++) {
        const bj_like_warnings *w = &tally->warnings[k];
        BJ_TRY(w->count == 1
                   ? bj_answer_warn(answer, "Member %zu: %s", w->member + 1, w->sentence)
                   : bj_answer_warn(answer, "Member %zu, the first of %zu with such a warning: %s",
                                    w->member + 1, w->count, w->sentence));
    }
    return BJ_OK;
}

/* If every member has failed, the run is the one that was planned, with no sweeps. */
static bj_status report_no_run(bj_tally *tally)
{
    size_t n = bj_task_order(tally->task);
    bj_method method = bj_chosen_method(tally->task);
    bj_work work = {tally->task, .answer = tally->answer};
    BJ_OWNED(bj_course) course = {0};
    BJ_TRY(bj_course_start(&work, method == BJ_AUTO ? BJ_JACOBI : method, n, n, &course));
    course.history.off_norms[course.history.length++] = 0;
    course.history.converged = true;
    return bj_course_report(&course, &work);
}

bj_status bj_tally_finish(bj_tally *tally)
{
    bj_answer *answer = tally->answer;
    qsort(answer->clusters, answer->cluster_count, sizeof *answer->clusters, compare_clusters);
    bj_tally_number(tally, "failed", (double)tally->failed);
    if (!answer->run.off_norms)
        BJ_TRY(report_no_run(tally));
    return add_warnings(tally);
}
