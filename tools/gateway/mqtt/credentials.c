/* The file with the broker's user name and password, however an editor saved it. */
#include "tools/gateway/mqtt/credentials.h"

#include "tools/gateway/shared/system.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>

#define UTF8_MARK "\xEF\xBB\xBF"

static bool convert(const char *encoding, char *bytes, size_t size, struct credentials *credentials)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    char *out = credentials->text;
    size_t room = sizeof credentials->text - 1;

    if ((intptr_t)converter == -1)
        return false;

    const bool converted = iconv(converter, &bytes, &size, &out, &room) != (size_t)-1;
    iconv_close(converter);
    *out = '\0';
    return converted && credentials->text + strlen(credentials->text) == out;
}

/* Only UTF-16 has zero bytes in a text. Without a mark, they show its byte order. */
static bool decode(char *bytes, size_t size, struct credentials *credentials)
{
    if (size >= 2 && memchr(bytes, 0, size))
        return convert(bytes[0] == '\0' || bytes[0] == '\xFE' ? "UTF-16BE" : "UTF-16LE", bytes,
                       size, credentials);
    return convert("UTF-8", bytes, size, credentials) ||
           convert("WINDOWS-1252", bytes, size, credentials);
}

/* Returns the next line that is not blank, without the space around it, or NULL. */
static const char *next_line(char **rest)
{
    char *const line = *rest + strspn(*rest, " \t\r\n");
    size_t length = strcspn(line, "\r\n");

    *rest = line + length + (line[length] != '\0');
    while (length > 0 && (line[length - 1] == ' ' || line[length - 1] == '\t'))
        length--;
    line[length] = '\0';
    return length > 0 ? line : NULL;
}

static bool split(struct credentials *credentials)
{
    char *rest = credentials->text;

    if (strncmp(rest, UTF8_MARK, strlen(UTF8_MARK)) == 0)
        rest += strlen(UTF8_MARK);
    credentials->user = next_line(&rest);
    credentials->password = next_line(&rest);
    return credentials->user && !next_line(&rest);
}

sensorhal_status credentials_read(const char *path, struct credentials *credentials,
                                  sensorhal_error *error)
{
    char bytes[CREDENTIALS_FILE_MOST + 1];
    FILE *const file = fopen(path, "rbe");
    const size_t size = file ? fread(bytes, 1, sizeof bytes, file) : 0;
    sensorhal_status status = SENSORHAL_OK;

    if (!file || ferror(file))
        status = gateway_fail(error, SENSORHAL_E_RIG, "cannot read %s: %s", path, strerror(errno));
    else if (size == sizeof bytes || !decode(bytes, size, credentials) || !split(credentials))
        status = gateway_fail(error, SENSORHAL_E_RIG,
                              "%s must have the user name on one line, the password on the next, "
                              "and nothing else",
                              path);
    if (file)
        fclose(file);
    explicit_bzero(bytes, sizeof bytes);
    return status;
}
