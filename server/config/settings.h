/* The table of settings, and how the text of one becomes a value. */
#ifndef JACOBID_CONFIG_SETTINGS_H
#define JACOBID_CONFIG_SETTINGS_H

#include "server/config/config.h"

typedef enum setting_kind {
    SETTING_COMMAND, /* A switch that is no environment variable. */
    SETTING_ERRAND,  /* The same, with a value. */
    SETTING_SWITCH,
    SETTING_TEXT,
    SETTING_COUNT,
    SETTING_BYTES,
    SETTING_SECONDS,
    SETTING_ORIGINS,
    SETTING_HOSTS,
} setting_kind;

typedef struct setting {
    const char *name;
    const char *placeholder; /* NULL for a switch. */
    setting_kind kind;
    size_t offset; /* In server_config. */
    double minimum, maximum;
    const char *help;
} setting;

enum {
    SETTING_TOTAL = 29
};
extern const setting settings[SETTING_TOTAL];

/* Stores the value that `text` spells, or returns false. A list grows. */
bool setting_assign(const setting *entry, const char *text, server_config *config);

/* Says which values setting_assign() takes. */
void setting_explain(const setting *entry, FILE *out);

#endif
