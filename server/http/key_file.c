#include "server/http/key_file.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/support/digest.h"
#include "server/support/log.h"
#include "server/support/text.h"

static const char SPACES[] = " \t\r\n\v\f";

enum {
    KEY_MIN_LENGTH = 16
};

void key_digest(const char *key, uint8_t digest[KEY_DIGEST_SIZE])
{
    struct sha256_ctx hash;
    sha256_init(&hash);
    sha256_update(&hash, strlen(key), (const uint8_t *)key);
    WHOLE_DIGEST(sha256_digest, &hash, digest);
}

static bool is_key(const char *word)
{
    size_t length = 0;
    while (isgraph((unsigned char)word[length]))
        length++;
    return !word[length] && length >= KEY_MIN_LENGTH;
}

static bool is_name(const char *word)
{
    size_t length = 0;
    while (word[length] && (isalnum((unsigned char)word[length]) || strchr("-_.@", word[length])))
        length++;
    return !word[length] && length > 0 && length < KEY_NAME_SIZE;
}

static bool read_words(char *rest, key_line *line)
{
    static const char label[] = "name=";
    for (const char *word; (word = strtok_r(NULL, SPACES, &rest));) {
        if (strcmp(word, "operator") == 0)
            line->is_operator = true;
        else if (strncmp(word, label, strlen(label)) == 0 && is_name(word + strlen(label)))
            text_copy(line->name, sizeof line->name, word + strlen(label));
        else
            return false;
    }
    return true;
}

/* Returns what is wrong with the line, or NULL. That quotes none of it, as it may hold a key. */
static const char *add_line(char *text, key_file *file)
{
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    if (strncmp(text, byte_order_mark, strlen(byte_order_mark)) == 0)
        text += strlen(byte_order_mark);
    char *rest;
    const char *key = strtok_r(text, SPACES, &rest);
    if (!key || *key == '#')
        return NULL;
    key_line line = {0};
    if (!is_key(key))
        return "is no key: a key is at least 16 ASCII characters with no space, such as `openssl "
               "rand -hex 24` prints";
    if (!read_words(rest, &line))
        return "has more than a key, the word operator and name=NAME, where NAME is up to 64 "
               "letters, digits and -_.@";
    key_line *lines = reallocarray(file->lines, file->count + 1, sizeof line);
    if (!lines)
        return "does not fit in memory";
    key_digest(key, line.digest);
    file->lines = lines;
    lines[file->count++] = line;
    return NULL;
}

static bool read_lines(FILE *stream, const char *path, key_file *file)
{
    const char *fault = NULL;
    char *text = NULL;
    for (size_t size = 0, number = 1; !fault && getline(&text, &size, stream) >= 0; number++) {
        if ((fault = add_line(text, file)))
            log_error("line %zu of %s %s", number, path, fault);
        explicit_bzero(text, size);
    }
    free(text);
    return !fault;
}

bool key_file_read(const char *path, key_file *file)
{
    *file = (key_file){0};
    FILE *stream = fopen(path, "re");
    bool well_formed = !stream || read_lines(stream, path, file);
    bool whole = stream && feof(stream);
    if (well_formed && !whole)
        log_error("cannot read --api-keys-file %s: %s", path, strerror(errno));
    else if (well_formed && !file->count)
        log_error("%s holds no key", path);
    if (stream)
        fclose(stream);
    if (well_formed && whole && file->count)
        return true;
    free(file->lines);
    return false;
}
