#include "server/config/settings.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <blockjacobi/solve.h>

#include "server/support/text.h"

#define AT(field) offsetof(server_config, field)

const setting settings[SETTING_TOTAL] = {
    {"listen", "HOST:PORT", SETTING_TEXT, AT(listen), 0, 0,
     "where to listen (127.0.0.1:8080); port 0 takes a free one"},
    {"data-dir", "DIR", SETTING_TEXT, AT(data_dir), 0, 0,
     "the embedded store ($XDG_STATE_HOME/jacobid)"},
    {"database", "URL", SETTING_TEXT, AT(database), 0, 0,
     "a postgresql:// store that replicas share"},
    {"database-pooled", NULL, SETTING_SWITCH, AT(database_pooled), 0, 0,
     "use no LISTEN or prepared statement, for a pooler's sake"},
    {"workers", "N", SETTING_COUNT, AT(workers), 0, 1024,
     "jobs at once (the usable cores); 0 runs none"},
    {"threads", "N", SETTING_COUNT, AT(threads), 1, 1024,
     "threads that all jobs share (the usable cores)"},
    {"max-n", "N", SETTING_COUNT, AT(max_n), 1, BJ_MAX_ORDER, "the largest order (8192)"},
    {"max-body", "BYTES", SETTING_BYTES, AT(max_body), 1, 0x1p40, "the largest request (1G)"},
    {"max-queue", "N", SETTING_COUNT, AT(max_queue), 1, 1e9, "the most queued jobs (1000)"},
    {"max-queue-per-key", "N", SETTING_COUNT, AT(max_queue_per_key), 1, 1e9,
     "the most queued jobs of one key (an equal share)"},
    {"max-memory", "BYTES", SETTING_BYTES, AT(max_memory), 0x1p25, 0x1p50,
     "the memory budget (80% of the host's or cgroup's)"},
    {"max-disk", "BYTES", SETTING_BYTES, AT(max_disk), 0, 0x1p60,
     "the most that stored jobs may take (no limit)"},
    {"max-disk-per-key", "BYTES", SETTING_BYTES, AT(max_disk_per_key), 0, 0x1p60,
     "the most that those of one key may take (an equal share)"},
    {"full-disk-wait", "SECONDS", SETTING_SECONDS, AT(full_disk_wait), 0, 1e10,
     "how long a result waits for room before its job fails (20)"},
    {"max-run-time", "SECONDS", SETTING_SECONDS, AT(max_run_time), 0, 1e10,
     "fail a job that works for longer (no limit)"},
    {"checkpoint-interval", "SECONDS", SETTING_SECONDS, AT(checkpoint_interval), 0, 1e10,
     "the least work between two checkpoints of a job (2)"},
    {"max-connections", "N", SETTING_COUNT, AT(max_connections), 1, 1e6,
     "the most open connections (10000)"},
    {"idle-timeout", "SECONDS", SETTING_SECONDS, AT(idle_timeout), 1, 86400,
     "how long a silent or slow client is kept (75)"},
    {"job-ttl", "SECONDS", SETTING_SECONDS, AT(job_ttl), 0.1, 1e10,
     "how long a finished job is kept (86400)"},
    {"lease", "SECONDS", SETTING_SECONDS, AT(lease), 0.5, 86400,
     "how long a silent replica keeps a job (15)"},
    {"drain", "SECONDS", SETTING_SECONDS, AT(drain), 0, 86400,
     "the longest to go on after SIGTERM (3 with --database, else 0)"},
    {"api-keys-file", "FILE", SETTING_TEXT, AT(api_keys_file), 0, 0,
     "require one of these keys, given one a line"},
    {"allow-anonymous", NULL, SETTING_SWITCH, AT(allow_anonymous), 0, 0,
     "listen beyond loopback without keys"},
    {"cors-origin", "ORIGIN", SETTING_ORIGINS, AT(cors_origins), 0, 0,
     "let web pages from this origin call; repeatable"},
    {"allow-host", "NAME", SETTING_HOSTS, AT(allowed_hosts), 0, 0,
     "a further Host of a keyless loopback daemon; repeatable"},
    {"backup", "DIR", SETTING_ERRAND, AT(backup), 0, 0,
     "copy --data-dir to this new folder, even while in use, and exit"},
    {"health-check", NULL, SETTING_COMMAND, AT(health_check), 0, 0,
     "exit 0 if the daemon at --listen is ready, else 1"},
    {"help", NULL, SETTING_COMMAND, AT(help), 0, 0, "print this text"},
    {"version", NULL, SETTING_COMMAND, AT(version), 0, 0, "print the version"},
};

static bool parse_switch(const char *text, bool *value)
{
    static const char *const words[] = {"0", "1", "false", "true", "no", "yes", "off", "on"};
    for (size_t k = 0; k < COUNT_OF(words); k++)
        if (strcasecmp(text, words[k]) == 0) {
            *value = k % 2;
            return true;
        }
    return false;
}

/* Takes 4096, 64K, 1.5G, 2Gi, 512MB and 1GiB. Every unit is a power of 1024. */
static double parse_bytes(const char *text)
{
    static const char units[] = "KMGT";
    char *rest;
    double bytes = strtod(text, &rest);
    rest += *rest == ' ';
    const char *unit = *rest ? strchr(units, toupper((unsigned char)*rest)) : NULL;
    if (unit) {
        bytes = ldexp(bytes, 10 * (int)(unit - units + 1));
        rest += rest[1] == 'i' ? 2 : 1;
    }
    bool complete = !*rest || strcasecmp(rest, "B") == 0;
    return isdigit((unsigned char)*text) && complete ? bytes : NAN;
}

static bool assign_number(const setting *entry, const char *text, void *field)
{
    double value = NAN;
    if (entry->kind == SETTING_BYTES)
        value = parse_bytes(text);
    else if (!text_to_seconds(text, &value) || (entry->kind == SETTING_COUNT && strchr(text, '.')))
        return false;
    if (!(value >= entry->minimum && value <= entry->maximum))
        return false;
    if (entry->kind == SETTING_SECONDS)
        *(double *)field = value;
    else
        *(size_t *)field = (size_t)value;
    return true;
}

/* Browsers send an origin with no path and no default port, so that is the form to keep. */
static bool normalize_origin(char *origin)
{
    char *host = strstr(origin, "://");
    if (!host || host == origin)
        return strcmp(origin, "*") == 0;
    host += strlen("://");
    char *path = host + strcspn(host, "/*");
    if (path == host || (*path && strcmp(path, "/") != 0))
        return false;
    *path = '\0';
    char *port = strrchr(host, ':');
    if (port && strcmp(port, strncasecmp(origin, "https:", 6) == 0 ? ":443" : ":80") == 0)
        *port = '\0';
    return true;
}

static bool add_names(const char *text, bool origins, config_names *list)
{
    static const char separators[] = ", \t\r\n";
    while (*(text += strspn(text, separators))) {
        size_t length = strcspn(text, separators);
        if (length >= CONFIG_NAME_SIZE || list->count == CONFIG_MAX_NAMES)
            return false;
        char *name = list->names[list->count++];
        text_copy(name, length + 1, text);
        if (origins ? !normalize_origin(name) : *name != '[' && strpbrk(name, ":/"))
            return false;
        text += length;
    }
    return true;
}

bool setting_assign(const setting *entry, const char *text, server_config *config)
{
    void *field = (char *)config + entry->offset;
    switch (entry->kind) {
    case SETTING_COMMAND:
    case SETTING_SWITCH:
        return parse_switch(text, field);
    case SETTING_ERRAND:
    case SETTING_TEXT:
        *(const char **)field = text;
        return *text != '\0';
    case SETTING_ORIGINS:
    case SETTING_HOSTS:
        return add_names(text, entry->kind == SETTING_ORIGINS, field);
    default:
        return assign_number(entry, text, field);
    }
}

void setting_explain(const setting *entry, FILE *out)
{
    static const char *const phrases[] = {
        [SETTING_COMMAND] = "true or false",
        [SETTING_SWITCH] = "true or false",
        [SETTING_ERRAND] = "given a value",
        [SETTING_TEXT] = "given a value",
        [SETTING_COUNT] = "a whole number",
        [SETTING_BYTES] = "a number of bytes, such as 512M,",
        [SETTING_SECONDS] = "a number of seconds",
        [SETTING_ORIGINS] = "* or up to 32 origins with no path, such as https://app.example.org",
        [SETTING_HOSTS] = "up to 32 host names with no port",
    };
    fputs(phrases[entry->kind], out);
    if (entry->maximum > 0)
        fprintf(out, " from %.16g to %.16g", entry->minimum, entry->maximum);
}
