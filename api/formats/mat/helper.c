#include "api/formats/mat/helper.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "api/formats/mat/arrays.h"

/* What the libraries may take beyond the array that is wished for. */
#define SPARE_BYTES ((uint64_t)64 << 20)
#define SPARE_BYTES_PER_FILE_BYTE 2

static bool is_offered;

static void require(bool condition)
{
    if (!condition)
        _exit(EXIT_FAILURE);
}

/* After a complaint libmatio goes on, with whatever its buffers hold. */
static void give_up(int level, char *message)
{
    (void)message;
    require(level > (MATIO_LOG_LEVEL_WARNING));
}

static void set_limit(unsigned resource, uint64_t soft, uint64_t hard)
{
    struct rlimit limit;
    require(getrlimit(resource, &limit) == 0);
    limit.rlim_max = hard < limit.rlim_max ? hard : limit.rlim_max;
    limit.rlim_cur = soft < limit.rlim_max ? soft : limit.rlim_max;
    require(setrlimit(resource, &limit) == 0);
}

static uint64_t mapped_bytes(void)
{
    char text[128];
    FILE *status = fopen("/proc/self/statm", "r");
    require(status && fgets(text, sizeof text, status) && fclose(status) == 0);
    return strtoull(text, NULL, 10) * (uint64_t)sysconf(_SC_PAGESIZE);
}

static void serve(const char *path, uint64_t seconds)
{
    static mat_arrays arrays;
    struct stat about;
    FILE *out = fdopen(MAT_SOCKET_FD, "w");
    require(out && stat(path, &about) == 0);
    uint64_t base =
        mapped_bytes() + SPARE_BYTES + SPARE_BYTES_PER_FILE_BYTE * (uint64_t)about.st_size;
    set_limit(RLIMIT_AS, base, RLIM_INFINITY);
    set_limit(RLIMIT_CPU, seconds, seconds);
    set_limit(RLIMIT_CORE, 0, 0);
    set_limit(RLIMIT_FSIZE, 0, 0);
    Mat_LogInitFunc("jacobid", give_up);
    mat_t *file = Mat_Open(path, MAT_ACC_RDONLY);
    require(file);
    /* An HDF5 file can name other files as the home of its data. */
    set_limit(RLIMIT_NOFILE, 0, 0);

    mat_arrays_find(file, &arrays);
    fwrite(&arrays.count, sizeof arrays.count, 1, out);
    fwrite(arrays.listings, sizeof *arrays.listings, arrays.count, out);
    mat_wish wish;
    require(fflush(out) == 0 && read(MAT_SOCKET_FD, &wish, sizeof wish) == sizeof wish);
    set_limit(RLIMIT_AS, base + wish.memory, base + wish.memory);
    require(mat_arrays_send(file, &arrays, wish.index, out) && fflush(out) == 0);
}

void mat_helper_offer(int argc, char **argv)
{
    is_offered = true;
    if (argc != 4 || strcmp(argv[1], MAT_HELPER_FLAG) != 0)
        return;
    serve(argv[2], strtoull(argv[3], NULL, 10));
    _exit(EXIT_SUCCESS);
}

bool mat_helper_is_offered(void)
{
    return is_offered;
}
