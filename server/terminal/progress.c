#include "server/terminal/progress.h"

#include <float.h>
#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "api/text/utf8.h"
#include "server/support/clock.h"
#include "server/support/text.h"

static const double FIRST_DRAWING_SECONDS = 0.3, DRAWING_SECONDS = 0.1;

enum {
    BAR_COLUMNS = 20,
    USUAL_COLUMNS = 80
};

static struct {
    pthread_mutex_t mutex;
    pthread_cond_t ended;
    pthread_t thread;
    bool is_running;
    atomic_bool is_drawn;
    char stage[48], detail[64];
    double fraction; /* Of this stage. */
    double first_off_norm;
} bar = {.mutex = PTHREAD_MUTEX_INITIALIZER, .ended = PTHREAD_COND_INITIALIZER};

/* A line that wraps could not be drawn over, and in the background it would spoil the prompt. */
static void draw(double seconds)
{
    pid_t foreground = tcgetpgrp(STDERR_FILENO);
    if (foreground > 0 && foreground != getpgrp())
        return;
    struct winsize window = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    char cells[BAR_COLUMNS + 1] = "", line[200];
    memset(cells, '#', (size_t)(fmin(fmax(bar.fraction, 0), 1) * BAR_COLUMNS));
    snprintf(line, sizeof line, "[%-*s] %3.0f s  %s%s", BAR_COLUMNS, cells, floor(seconds),
             bar.stage, bar.detail);
    utf8_make_printable(line);
    bar.is_drawn = true;
    fprintf(stderr, "\r%.*s\033[K", (window.ws_col ? window.ws_col : USUAL_COLUMNS) - 1, line);
}

static void *keep_drawing(void *unused)
{
    double began = clock_seconds(), next = began + FIRST_DRAWING_SECONDS;
    pthread_mutex_lock(&bar.mutex);
    while (bar.is_running)
        if (!clock_wait(&bar.ended, &bar.mutex, next)) {
            draw(clock_seconds() - began);
            next = clock_seconds() + DRAWING_SECONDS;
        }
    pthread_mutex_unlock(&bar.mutex);
    return unused;
}

void progress_begin(void)
{
    const char *kind = getenv("TERM");
    if (!isatty(STDERR_FILENO) || (kind && strcmp(kind, "dumb") == 0))
        return;
    bar.is_running = true;
    if (pthread_create(&bar.thread, NULL, keep_drawing, NULL) != 0)
        bar.is_running = false;
}

static void show(const char *stage, const char *detail, double fraction)
{
    pthread_mutex_lock(&bar.mutex);
    text_copy(bar.stage, sizeof bar.stage, stage);
    text_copy(bar.detail, sizeof bar.detail, detail);
    bar.fraction = fraction;
    pthread_mutex_unlock(&bar.mutex);
}

void progress_note(const char *activity)
{
    show(activity, "", 0);
}

static double number_of(const json_t *data, const char *name)
{
    return json_number_value(json_object_get(data, name));
}

static const char *word_of(const json_t *data, const char *name)
{
    return json_string_value(json_object_get(data, name));
}

/* The bar is full when the off-norm has fallen by the precision of a double. */
static void show_sweep(const json_t *data)
{
    double sweep = number_of(data, "sweep"), off_norm = number_of(data, "off_norm");
    if (sweep == 0)
        bar.first_off_norm = off_norm;
    char detail[sizeof bar.detail];
    snprintf(detail, sizeof detail, ": sweep %.0f, off-norm %.1e", sweep, off_norm);
    show(word_of(data, "method"), detail, log(off_norm / bar.first_off_norm) / log(DBL_EPSILON));
}

static void show_stage(const json_t *data)
{
    double done = number_of(data, "done"), total = number_of(data, "total");
    char detail[sizeof bar.detail] = "";
    if (total > 0)
        snprintf(detail, sizeof detail, ": %.0f of %.0f done", done, total);
    show(word_of(data, "stage"), detail, total > 0 ? done / total : 0);
}

void progress_event(const char *name, const json_t *data)
{
    if (strcmp(name, "sweep") == 0)
        show_sweep(data);
    else if (strcmp(name, "stage") == 0 || strcmp(name, "progress") == 0)
        show_stage(data);
    else if (strcmp(name, "status") == 0)
        progress_note(word_of(data, "status"));
}

void progress_end(void)
{
    if (!bar.is_running)
        return;
    pthread_mutex_lock(&bar.mutex);
    bar.is_running = false;
    pthread_cond_signal(&bar.ended);
    pthread_mutex_unlock(&bar.mutex);
    pthread_join(bar.thread, NULL);
    progress_erase();
}

void progress_erase(void)
{
    static const char erasure[] = "\r\033[K";
    if (bar.is_drawn && write(STDERR_FILENO, erasure, sizeof erasure - 1) > 0)
        bar.is_drawn = false;
}
