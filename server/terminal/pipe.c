/* `jacobid pipe` solves one job after another for the program that started it, which so pays for
 * loading the libraries only once. docs/python.md has the protocol. */
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "server/support/clock.h"
#include "server/support/process.h"
#include "server/terminal/commands.h"
#include "server/terminal/local.h"
#include "server/terminal/screen.h"

static const double LOOK_SECONDS = 0.1;

enum {
    PIPE_BYTES = 1 << 20
};

static void send_frame(const char *name, const char *bytes, size_t size)
{
    printf("%s %zu\n", name, size);
    fwrite(bytes, 1, size, stdout);
}

static void send_json(const char *name, const json_t *data)
{
    api_buffer text = {.cap = API_MAX_STORED_TEXT};
    if (!api_buffer_json(&text, data)) {
        screen_say("There is not enough memory.");
        _exit(EXIT_FAILURE);
    }
    send_frame(name, text.data, text.size);
    fflush(stdout);
    api_buffer_free(&text);
}

static void send_event(void *unused, const char *name, const char *data)
{
    (void)unused;
    send_frame(name, data, strlen(data));
    fflush(stdout);
}

static void send_piece(void *unused, const char *bytes, size_t size)
{
    (void)unused;
    send_frame("piece", bytes, size);
}

/* A parent that was killed must not leave a long solve behind. */
static bool reader_has_gone(void *context)
{
    double *next_look = context, now = clock_seconds();
    if (now < *next_look)
        return false;
    if (poll(&(struct pollfd){.fd = STDOUT_FILENO}, 1, 0) > 0)
        return true;
    *next_look = now + LOOK_SECONDS;
    return false;
}

static void answer(api_buffer *body, bool with_events)
{
    double next_look = clock_seconds() + LOOK_SECONDS;
    api_listener listener = {.on_event = with_events ? send_event : NULL,
                             .cancelled = reader_has_gone,
                             .context = &next_look};
    api_view view = {.document.format = API_NPZ};
    api_payload result = {0};
    api_error error;
    if (local_solve(body, NULL, &listener, &result, &error) &&
        local_write(&result, &view, send_piece, NULL, &error)) {
        send_frame("end", "", 0);
        fflush(stdout);
    } else {
        json_t *problem = api_error_json(&error);
        send_json("error", problem);
        json_decref(problem);
    }
    api_payload_free(&result);
}

static bool serve_frame(const char *head)
{
    span rest = span_of(head), name = span_take_word(&rest);
    bool with_events = span_is(name, "watch");
    size_t size;
    if (!(with_events || span_is(name, "solve")) || !span_to_size(span_trim(rest), &size))
        return complain("A frame must start with solve or watch, and its size.");
    api_buffer body = {.cap = local_max_body()};
    char *room = api_buffer_reserve(&body, size);
    if (!room)
        return complain("The job is too large: it may take %zu MiB, a quarter of the memory.",
                        body.cap >> 20);
    api_buffer_commit(&body, fread(room, 1, size, stdin));
    bool is_whole = body.size == size;
    if (is_whole)
        answer(&body, with_events);
    api_buffer_free(&body);
    return is_whole || complain("The last frame is cut off.");
}

static int run(const arguments *given)
{
    (void)given;
    process_tune_allocator();
    fcntl(STDIN_FILENO, F_SETPIPE_SZ, PIPE_BYTES);
    fcntl(STDOUT_FILENO, F_SETPIPE_SZ, PIPE_BYTES);
    char head[64];
    while (fgets(head, sizeof head, stdin))
        if (!serve_frame(head) || !flush_output())
            return EXIT_FAILURE;
    return EXIT_SUCCESS;
}

const command pipe_command = {
    .name = "pipe",
    .operands = "",
    .purpose = "Solves jobs that come in frames on standard input, for the Python package.",
    .run = run,
};
