#include "server/config/host.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "server/support/text.h"

#define CGROUP_MOUNT "/sys/fs/cgroup"

typedef double cgroup_limit(const char *mount, const char *group);

/* The number at `position` in a file's first line. "max", -1 and no file all mean no limit. */
static double read_limit(const char *mount, const char *controller, const char *group,
                         const char *name, int position)
{
    char path[PATH_MAX], line[128] = "", *at = line;
    snprintf(path, sizeof path, "%s%s%s/%s", mount, controller, group, name);
    FILE *file = fopen(path, "re");
    if (!file)
        return INFINITY;
    double value = fgets(line, sizeof line, file) ? strtod(at, &at) : 0;
    fclose(file);
    if (position == 1)
        value = strtod(at, NULL);
    return value > 0 ? value : INFINITY;
}

static double own_cores(const char *mount, const char *group)
{
    double quota = read_limit(mount, "", group, "cpu.max", 0);
    if (isfinite(quota))
        return quota / read_limit(mount, "", group, "cpu.max", 1);
    quota = read_limit(mount, "/cpu", group, "cpu.cfs_quota_us", 0);
    return isfinite(quota) ? quota / read_limit(mount, "/cpu", group, "cpu.cfs_period_us", 0)
                           : INFINITY;
}

static double own_memory(const char *mount, const char *group)
{
    return fmin(read_limit(mount, "", group, "memory.max", 0),
                read_limit(mount, "/memory", group, "memory.limit_in_bytes", 0));
}

static double tightest(cgroup_limit *own, const char *mount, const char *group)
{
    char path[PATH_MAX / 2];
    text_copy(path, sizeof path, group);
    double limit = own(mount, path);
    for (char *slash; (slash = strrchr(path, '/'));) {
        *slash = '\0';
        limit = fmin(limit, own(mount, path));
    }
    return limit;
}

double cgroup_cores(const char *mount, const char *group)
{
    return tightest(own_cores, mount, group);
}

double cgroup_memory(const char *mount, const char *group)
{
    return tightest(own_memory, mount, group);
}

/* Lines read "0::/group" in version 2, and such as "4:cpu,cpuacct:/group" in version 1. */
static double process_limit(cgroup_limit *limit_of, const char *controller)
{
    double limit = limit_of(CGROUP_MOUNT, "");
    FILE *file = fopen("/proc/self/cgroup", "re");
    if (!file)
        return limit;
    for (char line[PATH_MAX / 2]; fgets(line, sizeof line, file);) {
        char *group = strchr(line, '/');
        if (group && (strstr(line, "::/") || strstr(line, controller))) {
            group[strcspn(group, "\n")] = '\0';
            limit = fmin(limit, limit_of(CGROUP_MOUNT, group));
        }
    }
    fclose(file);
    return limit;
}

size_t host_cores(void)
{
    cpu_set_t mask;
    long cores = sched_getaffinity(0, sizeof mask, &mask) == 0 ? CPU_COUNT(&mask)
                                                               : sysconf(_SC_NPROCESSORS_ONLN);
    return (size_t)fmax(1, fmin((double)cores, process_limit(cgroup_cores, ":cpu")));
}

size_t host_memory(void)
{
    double installed = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    return (size_t)fmin(installed, process_limit(cgroup_memory, ":memory"));
}

size_t host_raise_file_limit(void)
{
    struct rlimit files = {0};
    getrlimit(RLIMIT_NOFILE, &files);
    struct rlimit raised = {files.rlim_max, files.rlim_max};
    return setrlimit(RLIMIT_NOFILE, &raised) == 0 ? raised.rlim_cur : files.rlim_cur;
}
