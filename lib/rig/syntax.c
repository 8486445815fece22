/* Comments, quotes and lists in the lines of a rig file. */
#include "lib/rig/syntax.h"

#include "lib/base/text.h"
#include "lib/base/textfile.h"

#include <string.h>

/* The curly ones are what a word processor or a mail program makes of the straight ones. */
static const struct quotes {
    const char *open;
    const char *close;
} quote_pairs[] = {{"\"", "\""}, {"'", "'"}, {"“", "”"}, {"‘", "’"}, {"„", "“"}};

static const struct quotes *quote_at(const char *text)
{
    for (size_t i = 0; i < COUNT_OF(quote_pairs); i++) {
        if (text_after(text, quote_pairs[i].open))
            return &quote_pairs[i];
    }
    return NULL;
}

static bool is_comment_mark(char letter)
{
    return letter == ';' || letter == '#';
}

/* A section's name may hold anything, so it ends at the bracket that only a comment follows. */
static char *end_of_heading(char *line)
{
    for (char *at = strchr(line, ']'); at; at = strchr(at + 1, ']')) {
        const char next = at[1 + strspn(at + 1, " ")];

        if (next == '\0' || is_comment_mark(next))
            return at + 1;
    }
    return line + strlen(line);
}

static char *end_of_setting(char *line)
{
    char *at = line;

    while (*at != '\0' && !(is_comment_mark(*at) && (at == line || at[-1] == ' '))) {
        const struct quotes *const quotes =
            at > line && strchr(" =:,", at[-1]) ? quote_at(at) : NULL;

        if (!quotes) {
            at++;
            continue;
        }

        char *const close = strstr(at + strlen(quotes->open), quotes->close);
        if (!close)
            return at + strlen(at);
        at = close + strlen(quotes->close);
    }
    return at;
}

/* Tabs and no-break spaces look like spaces, so they count as spaces. */
static void unify_blanks(char *line)
{
    char *out = line;

    for (const char *at = line; *at != '\0';) {
        const char *const after = text_after(at, *at == '\t' ? "\t" : "\u00a0");

        *out++ = (char)(after ? ' ' : *at);
        at = after ? after : at + 1;
    }
    *out = '\0';
}

char *syntax_strip(char *line)
{
    line = textfile_trim(line);
    unify_blanks(line);
    *(*line == '[' ? end_of_heading(line) : end_of_setting(line)) = '\0';
    return textfile_trim(line);
}

char *syntax_unquote(char *text)
{
    text = textfile_trim(text);

    const struct quotes *const quotes = quote_at(text);
    if (!quotes)
        return text;

    char *const inside = text + strlen(quotes->open);
    char *const close = strstr(inside, quotes->close);
    if (!close)
        return NULL;
    /* A list may have quotes around each item. */
    if (close[strlen(quotes->close)] != '\0')
        return text;
    *close = '\0';
    return textfile_trim(inside);
}

static char *take_until(char **rest, const char *separators)
{
    char *const first = *rest + strspn(*rest, separators);
    char *const end = first + strcspn(first, separators);

    *rest = end + strspn(end, separators);
    *end = '\0';
    return first;
}

char *syntax_take_word(char **rest)
{
    return take_until(rest, " ");
}

char *syntax_take_item(char **rest)
{
    char *const item = take_until(rest, ", ");
    char *const unquoted = syntax_unquote(item);

    if (*item == '\0')
        return NULL;
    return unquoted ? unquoted : item;
}

void syntax_lower(char *text)
{
    for (; *text != '\0'; text++) {
        if (*text >= 'A' && *text <= 'Z')
            *text = (char)(*text - 'A' + 'a');
    }
}
