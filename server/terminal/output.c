#include "server/terminal/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/support/text.h"
#include "server/terminal/interrupt.h"
#include "server/terminal/screen.h"

static bool complain_of(const char *path, int failure)
{
    return complain("%s cannot be written: %s.", path, strerror(failure));
}

/* These name what the shell has opened, even if that is a regular file. */
static bool is_descriptor(const char *path)
{
    return strncmp(path, "/dev/std", 8) == 0 || strncmp(path, "/dev/fd/", 8) == 0;
}

static bool is_written_directly(const char *path)
{
    struct stat old;
    return is_descriptor(path) || (stat(path, &old) == 0 && !S_ISREG(old.st_mode));
}

/* The draft of an existing file has its owner and mode, and a link keeps pointing to it. */
static int open_draft(output_file *file)
{
    struct stat old;
    bool exists = stat(file->path, &old) == 0;
    if (exists ? access(file->path, W_OK) != 0 : errno != ENOENT)
        return -1;
    if (!realpath(file->path, file->target))
        text_copy(file->target, sizeof file->target, file->path);

    const char *slash = strrchr(file->target, '/');
    char suffix[17];
    text_random_hex(suffix, sizeof suffix);
    snprintf(file->draft, sizeof file->draft, "%.*s.jacobid-%s",
             slash ? (int)(slash + 1 - file->target) : 0, file->target, suffix);
    interrupt_removes(file->slot, file->draft);
    int descriptor = open(file->draft, O_WRONLY | O_CREAT | O_EXCL, exists ? 0600 : 0666);
    if (descriptor >= 0 && exists) {
        bool keeps_group = fchown(descriptor, old.st_uid, old.st_gid) == 0 ||
                           fchown(descriptor, (uid_t)-1, old.st_gid) == 0;
        fchmod(descriptor, old.st_mode & (keeps_group ? 0777 : 0707));
    }
    return descriptor;
}

bool output_open(output_file *file, const char *path, unsigned slot)
{
    *file = (output_file){.path = path, .slot = slot};
    int descriptor = is_written_directly(path) ? open(path, O_WRONLY | O_APPEND) : open_draft(file);
    file->stream = descriptor < 0 ? NULL : fdopen(descriptor, "wb");
    return file->stream || complain_of(path, errno);
}

bool output_check(const char *path)
{
    struct stat old;
    if (stat(path, &old) == 0 && S_ISDIR(old.st_mode))
        return complain_of(path, EISDIR);
    if (is_written_directly(path))
        return true;
    output_file trial;
    bool ok = output_open(&trial, path, 0);
    output_discard(&trial);
    return ok;
}

void output_append(void *context, const char *bytes, size_t size)
{
    output_file *file = context;
    if (!file->failure && fwrite(bytes, 1, size, file->stream) != size)
        file->failure = errno;
}

bool output_close(output_file *file)
{
    if (!file->failure &&
        (fflush(file->stream) != 0 || (*file->draft && fsync(fileno(file->stream)) != 0)))
        file->failure = errno;
    if (fclose(file->stream) != 0 && !file->failure)
        file->failure = errno;
    file->stream = NULL;
    return !file->failure || complain_of(file->path, file->failure);
}

bool output_commit(output_file *file)
{
    return !*file->draft || rename(file->draft, file->target) == 0 ||
           complain_of(file->path, errno);
}

void output_discard(output_file *file)
{
    if (file->stream)
        fclose(file->stream);
    file->stream = NULL;
    if (*file->draft) {
        unlink(file->draft);
        interrupt_removes(file->slot, NULL);
    }
}
