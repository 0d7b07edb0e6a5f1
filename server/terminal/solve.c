/* `jacobid solve`: check the flags, solve here or on a daemon, and write the documents. */
#include <stdlib.h>
#include <sys/stat.h>

#include "server/terminal/commands.h"
#include "server/terminal/output.h"
#include "server/terminal/plan.h"
#include "server/terminal/progress.h"
#include "server/terminal/remote.h"
#include "server/terminal/screen.h"

typedef struct solving {
    const char *a_path, *b_path;
    output_plan plan;
    bool is_remote;
    remote_job remote;
    api_payload result; /* If it is not remote. */
    output_file files[INTERRUPT_MAX_FILES];
} solving;

static bool choose_inputs(const arguments *given, solving *job)
{
    size_t used = 0;
    job->a_path = argument_text(given, "matrix");
    job->b_path = argument_text(given, "b");
    if (!job->a_path)
        job->a_path = argument_at(given, NULL, used++);
    if (!job->b_path)
        job->b_path = argument_at(given, NULL, used++);
    if (!job->a_path)
        return complain("Name a file to solve, or - for standard input; see jacobid solve --help");
    if (argument_at(given, NULL, used))
        return complain("%s is one file too many.", argument_at(given, NULL, used));
    return !job->b_path || strcmp(job->a_path, "-") != 0 || strcmp(job->b_path, "-") != 0 ||
           complain("Only one of A and B can be standard input.");
}

static bool is_same_file(const char *output, const char *input)
{
    struct stat a, b;
    return input && stat(output, &a) == 0 && stat(input, &b) == 0 && S_ISREG(a.st_mode) &&
           a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

static bool check_outputs(const solving *job)
{
    for (size_t k = 0; k < job->plan.count; k++) {
        const char *path = job->plan.outputs[k].path;
        if (path && (is_same_file(path, job->a_path) || is_same_file(path, job->b_path)))
            return complain("%s is an input, so the result needs another name.", path);
        if (path && !output_check(path))
            return false;
    }
    return true;
}

static void on_event(void *unused, const char *name, const char *text)
{
    (void)unused;
    json_t *data = json_loads(text, 0, NULL);
    if (data)
        progress_event(name, data);
    json_decref(data);
}

static bool solve_here(solving *job, job_form *form)
{
    api_error error;
    progress_note("reading");
    return local_solve(&form->body, form->content_type, &(api_listener){.on_event = on_event},
                       &job->result, &error) ||
           complain("%s", error.detail);
}

static bool solve(const arguments *given, solving *job)
{
    job_form form;
    bool ok = form_fill(job->a_path, job->b_path, given, &form);
    if (ok && !argument_is_on(given, "quiet"))
        progress_begin();
    ok = ok && (job->is_remote ? remote_solve(&job->remote, &form) : solve_here(job, &form));
    api_buffer_free(&form.body);
    return ok;
}

static bool write_document(solving *job, const api_view *view, document_sink *sink, void *context)
{
    if (job->is_remote)
        return remote_write(&job->remote, view, sink, context);
    api_error error;
    if (!local_write(&job->result, view, sink, context, &error))
        return complain("%s", error.detail);
    if (view->document.format == API_JSON)
        sink(context, "\n", 1);
    return true;
}

static bool write_draft(solving *job, unsigned k)
{
    const planned_output *output = &job->plan.outputs[k];
    output_file *file = &job->files[k];
    return output_open(file, output->path, k) &&
           write_document(job, &output->view, output_append, file) && output_close(file);
}

static void print_bytes(void *unused, const char *bytes, size_t size)
{
    (void)unused;
    fwrite(bytes, 1, size, stdout);
}

static void keep_bytes(void *buffer, const char *bytes, size_t size)
{
    api_buffer_append(buffer, bytes, size);
}

/* A table with no rows is the one short document that holds them. */
static bool report_warnings(solving *job)
{
    api_view view = {.document.format = API_TABLE, .table.is_shortened = true};
    api_buffer text = {.cap = API_MAX_STORED_TEXT};
    bool ok = write_document(job, &view, keep_bytes, &text);
    span rest = span_of(text.data ? text.data : "");
    while (!span_empty(rest)) {
        span line = span_take_line(&rest);
        if (span_starts(line, API_TABLE_WARNING))
            screen_say("%.*s", (int)span_size(line), line.at);
    }
    api_buffer_free(&text);
    return ok;
}

/* No file is replaced until all are written. They come first, as `| head` may end the process. */
static bool write_outputs(solving *job)
{
    const planned_output *outputs = job->plan.outputs;
    size_t count = job->plan.count;
    progress_note("writing");
    for (unsigned k = 0; k < count; k++)
        if (outputs[k].path && !write_draft(job, k))
            return false;
    progress_end();
    if (!job->plan.prints_table && !report_warnings(job))
        return false;
    for (size_t k = 0; k < count; k++)
        if (!output_commit(&job->files[k]))
            return false;
    for (size_t k = 0; k < count; k++)
        if (!outputs[k].path && !write_document(job, &outputs[k].view, print_bytes, NULL))
            return false;
    return flush_output();
}

static int run(const arguments *given)
{
    solving job = {.is_remote = argument_text(given, "server")};
    if (!form_check_fields(given) || !link_check_flags(given) || !plan_outputs(given, &job.plan) ||
        !choose_inputs(given, &job))
        return EXIT_USAGE;
    bool ok = check_outputs(&job) && (!job.is_remote || link_open(given, &job.remote.link)) &&
              solve(given, &job) && write_outputs(&job);
    progress_end();
    for (size_t k = 0; k < job.plan.count; k++)
        output_discard(&job.files[k]);
    api_payload_free(&job.result);
    link_close(&job.remote.link);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}

static const flag flags[] = {
    {.name = "format",
     .placeholder = "FORMAT",
     .help = "{table|json|csv|npz|npy|mtx} What to print. The default is the table."},
    {.name = "output",
     .placeholder = "FILE",
     .help = "Write this file instead, by its ending: .npz, .json, .csv, .npy, .mtx or .txt. It is "
             "replaced only on success. May be repeated, and - prints too. Also -o.",
     .repeats = true,
     .letter = 'o'},
    {.name = "array",
     .placeholder = "NAME",
     .help = "What csv, npy and mtx hold, such as eigenvectors. The default is the array that the "
             "file is named after, or else the values."},
    {.name = "csv_labels", .help = "Give csv a plain header, and vectors their rows' labels."},
    {.name = "frequencies", .help = "Add each value's frequency in Hz to the table."},
    {.name = "variance", .help = "Add each value's share of the variance to the table."},
    {.name = "rows",
     .placeholder = "N",
     .help = "Show so many values in the table, or all. The default is what fits on a terminal, "
             "and all elsewhere."},
    {.name = "quiet", .help = "Show no progress bar. Also -q.", .letter = 'q'},
    {.name = "matrix", .placeholder = "FILE", .help = "Another way to give A_FILE."},
    {.name = "b", .placeholder = "FILE", .help = "Another way to give B_FILE."},
    SERVER_FLAGS,
    {0},
};

const command solve_command = {
    .name = "solve",
    .operands = "A_FILE [B_FILE]",
    .purpose = "Solves A x = lambda x, or A x = lambda B x, and prints each value with its proven\n"
               "digits. A file's format is recognized by its contents, and - is standard input.",
    .examples = "  jacobid solve K.mtx M.mtx --select 1,3 --frequencies\n"
                "  jacobid solve K.mtx M.mtx --output modes.npz\n"
                "  jacobid solve data.csv --problem svd --center --variance\n"
                "  echo '[[2,1],[1,2]]' | jacobid solve - --format json\n"
                "  jacobid solve A.npy --server https://eig.example.org --key-file key\n",
    .most_operands = 2,
    .flags = flags,
    .takes_job_fields = true,
    .run = run,
};
