/* The file of --api-keys-file. A line reads KEY [operator] [name=NAME], or is blank or a # comment.
 */
#ifndef JACOBID_HTTP_KEY_FILE_H
#define JACOBID_HTTP_KEY_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    KEY_DIGEST_SIZE = 32,
    KEY_NAME_SIZE = 65
};

typedef struct key_line {
    uint8_t digest[KEY_DIGEST_SIZE];
    char name[KEY_NAME_SIZE];
    bool is_operator;
} key_line;

typedef struct key_file {
    key_line *lines; /* From malloc. */
    size_t count;
} key_file;

/* Takes all the keys or none. On failure it logs why. */
bool key_file_read(const char *path, key_file *file);

void key_digest(const char *key, uint8_t digest[KEY_DIGEST_SIZE]);

#endif
