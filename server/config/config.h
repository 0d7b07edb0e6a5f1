/* The daemon's settings. Each is a flag and an environment variable, and the flag wins. */
#ifndef JACOBID_CONFIG_CONFIG_H
#define JACOBID_CONFIG_CONFIG_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

enum {
    CONFIG_MAX_NAMES = 32,
    CONFIG_NAME_SIZE = 256
};

/* What an open connection costs. Together they get at most an eighth of the memory. */
enum {
    CONFIG_CONNECTION_BYTES = 48 << 10
};

typedef struct config_names {
    size_t count;
    char names[CONFIG_MAX_NAMES][CONFIG_NAME_SIZE];
} config_names;

/* Strings are borrowed from the arguments or the environment, and NULL when not given. */
typedef struct server_config {
    const char *listen;
    const char *data_dir; /* Never NULL unless `database` is given. */
    const char *database;
    bool database_pooled;
    size_t workers, threads;
    size_t max_n, max_body, max_queue, max_memory, max_connections;
    size_t max_queue_per_key; /* 0 for equal shares. */
    size_t max_disk;          /* 0 for no limit. */
    size_t max_disk_per_key;  /* 0 for equal shares. */
    double max_run_time;      /* 0 for no limit. */
    double job_ttl, checkpoint_interval, full_disk_wait, lease, idle_timeout, drain;
    const char *api_keys_file;
    bool allow_anonymous;
    config_names cors_origins, allowed_hosts;
    const char *backup;
    bool health_check, help, version;
    char default_data_dir[PATH_MAX];
} server_config;

/* Reads the environment and the arguments. On failure it says why on `errors`. */
bool config_read(server_config *config, int argc, char **argv, FILE *errors);

void config_print_help(FILE *out);

/* Whether `name` is listed, in any letter case. */
bool config_lists(const config_names *list, const char *name);

#endif
