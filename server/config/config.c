#include "server/config/config.h"

#include <ctype.h>
#include <getopt.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "server/config/host.h"
#include "server/config/settings.h"
#include "server/support/suggest.h"
#include "server/support/text.h"

static const double NOT_GIVEN = -1;
static const double SHARED_DRAIN_SECONDS = 3;
/* For the store, and for connections that are being closed. */
static const size_t SPARE_FILES = 256;

static void set_defaults(server_config *config)
{
    size_t cores = host_cores();
    *config = (server_config){
        .listen = "127.0.0.1:8080",
        .workers = cores,
        .threads = cores,
        .max_n = 8192,
        .max_body = (size_t)1 << 30,
        .max_queue = 1000,
        .max_memory = host_memory() / 5 * 4,
        .max_connections = 10000,
        .idle_timeout = 75, /* Above the 60 seconds for which balancers keep a connection. */
        .checkpoint_interval = 2,
        .full_disk_wait = 20,
        .job_ttl = 86400,
        .lease = 15,
        .drain = NOT_GIVEN,
    };
}

static bool assign(const setting *entry, const char *text, server_config *config, const char *dash,
                   const char *source, FILE *errors)
{
    if (setting_assign(entry, text, config))
        return true;
    fprintf(errors, "jacobid: %s%s must be ", dash, source);
    setting_explain(entry, errors);
    fprintf(errors, ", not '%s'\n", text);
    return false;
}

static void refuse_flag(const char *word, FILE *errors)
{
    char typed[64];
    text_copy(typed, sizeof typed, word + strspn(word, "-"));
    typed[strcspn(typed, "=")] = '\0';
    suggestion nearest = {.typed = typed};
    for (size_t k = 0; k < SETTING_TOTAL; k++)
        suggestion_offer(&nearest, settings[k].name);
    fprintf(errors, "jacobid: %s is not a flag; see jacobid --help\n", word);
    if (nearest.name)
        fprintf(errors, "Did you mean --%s?\n", nearest.name);
}

static bool read_flags(server_config *config, int argc, char **argv, bool *given, FILE *errors)
{
    struct option options[SETTING_TOTAL + 1] = {0};
    for (int k = 0; k < SETTING_TOTAL; k++) {
        int argument = settings[k].placeholder ? required_argument : optional_argument;
        options[k] = (struct option){settings[k].name, argument, NULL, UCHAR_MAX + 1 + k};
    }
    optind = 0;
    for (int found, k; (found = getopt_long(argc, argv, ":h", options, &k)) != -1;) {
        if (found == 'h') {
            config->help = true;
        } else if (found == ':') {
            fprintf(errors, "jacobid: %s needs a value; see jacobid --help\n", argv[optind - 1]);
            return false;
        } else if (found <= UCHAR_MAX) {
            refuse_flag(argv[optind - 1], errors);
            return false;
        } else {
            given[k] = true;
            const char *text = optarg ? optarg : "true";
            if (!assign(&settings[k], text, config, "--", settings[k].name, errors))
                return false;
        }
    }
    if (optind < argc)
        fprintf(errors, "jacobid: %s is not a flag; see jacobid --help\n", argv[optind]);
    return optind == argc;
}

static bool read_variable(const setting *entry, server_config *config, FILE *errors)
{
    char variable[64];
    snprintf(variable, sizeof variable, "JACOBID_%s", entry->name);
    for (char *at = variable; *at; at++)
        *at = (char)(*at == '-' ? '_' : toupper((unsigned char)*at));
    const char *text = getenv(variable);
    return !text || !*text || assign(entry, text, config, "", variable, errors);
}

static bool choose_data_dir(server_config *config, FILE *errors)
{
    const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
    if (!home || !*home) {
        const struct passwd *user = getpwuid(getuid());
        home = user ? user->pw_dir : NULL;
    }
    config->data_dir = config->default_data_dir;
    if (state && *state == '/')
        return snprintf(config->default_data_dir, PATH_MAX, "%s/jacobid", state) > 0;
    if (home)
        return snprintf(config->default_data_dir, PATH_MAX, "%s/.local/state/jacobid", home) > 0;
    fputs("jacobid: there is no home folder; give --data-dir\n", errors);
    return false;
}

static size_t most_connections(const server_config *config)
{
    size_t files = host_raise_file_limit();
    size_t spare = MIN(SPARE_FILES, files / 2);
    return MIN(files - spare, config->max_memory / 8 / CONFIG_CONNECTION_BYTES);
}

bool config_read(server_config *config, int argc, char **argv, FILE *errors)
{
    bool given[SETTING_TOTAL] = {0};
    set_defaults(config);
    if (!read_flags(config, argc, argv, given, errors))
        return false;
    if (config->help || config->version)
        return true;
    for (size_t k = 0; k < SETTING_TOTAL; k++)
        if (!given[k] && settings[k].kind != SETTING_COMMAND &&
            settings[k].kind != SETTING_ERRAND && !read_variable(&settings[k], config, errors))
            return false;
    config->max_connections = MIN(config->max_connections, most_connections(config));
    if (config->drain == NOT_GIVEN)
        config->drain = config->database ? SHARED_DRAIN_SECONDS : 0;
    return config->database || config->data_dir || config->health_check ||
           choose_data_dir(config, errors);
}

void config_print_help(FILE *out)
{
    fputs("Usage: jacobid [FLAG]...\n"
          "       jacobid COMMAND [ARGUMENT]...\n"
          "Solves dense eigenproblems by the block Jacobi method, with proven error bounds.\n\n"
          "Commands, each with a --help of its own:\n"
          "  solve        solve a file, as in: jacobid solve K.mtx M.mtx --select 1,3\n"
          "  strategies   list the pivot strategies\n"
          "  analyze      say whether a strategy is proven to converge\n"
          "  compare      say whether two strategies are equivalent\n"
          "  operator     give the norm of a sweep's operator\n"
          "  pipe         solve jobs for the Python package\n\n"
          "With no command it serves HTTP, and takes these flags:\n",
          out);
    for (const setting *entry = settings; entry < settings + SETTING_TOTAL; entry++) {
        char flag[64];
        snprintf(flag, sizeof flag, "--%s %s", entry->name,
                 entry->placeholder ? entry->placeholder : "");
        fprintf(out, "  %-25s %s\n", flag, entry->help);
    }
    fputs("\nEach setting is also an environment variable: --data-dir is JACOBID_DATA_DIR.\n", out);
}

bool config_lists(const config_names *list, const char *name)
{
    for (size_t k = 0; k < list->count; k++)
        if (strcasecmp(list->names[k], name) == 0)
            return true;
    return false;
}
