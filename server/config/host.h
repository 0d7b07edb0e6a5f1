/* What this process may really use. OpenMP and the allocator both ignore a container's limits. */
#ifndef JACOBID_CONFIG_HOST_H
#define JACOBID_CONFIG_HOST_H

#include <stddef.h>

/* The affinity mask's cores, or fewer under a cgroup's quota. At least 1. */
size_t host_cores(void);

/* The machine's memory, or less under a cgroup's limit. */
size_t host_memory(void);

/* Raises the limit on open files as far as is allowed, and returns it. */
size_t host_raise_file_limit(void);

/* The tightest limits on `group`, a path such as "/a/b", and on its ancestors, in the cgroup tree
 * that is mounted at `mount`. Either version of cgroups is understood. INFINITY means none. */
double cgroup_cores(const char *mount, const char *group);
double cgroup_memory(const char *mount, const char *group);

#endif
