/*
 * From the lines of a rig file to its sections and entries.
 *
 * inih finds the keys. It cuts lines at 200 bytes and section names at 49, takes an indented key
 * for more of the value above, and passes over empty sections, all without a word. So it gets each
 * line already stripped, and headings and values are taken from the whole line here.
 */
#include "lib/rig/parse.h"

#include "lib/base/text.h"
#include "lib/rig/document.h"
#include "lib/rig/syntax.h"

#include <ini.h>
#include <stdlib.h>
#include <string.h>

struct parser {
    struct document *document;
    struct textfile *file;
    char *line; /* The one that inih is at. */
    sensorhal_status status;
    sensorhal_error *error;
};

static const size_t most_of[SECTION_KINDS] = {
    [SECTION_GATEWAY] = 1,
    [SECTION_MQTT] = 1,
    [SECTION_BUS] = RIG_BUSES_MAX,
    [SECTION_DEVICE] = RIG_DEVICES_MAX,
    [SECTION_TABLE] = RIG_TABLES_MAX,
};

/* Makes room for one more item in an array, which doubles whenever it holds a power of two. */
static void *with_room(void *items, size_t count, size_t size)
{
    return count & (count - 1) ? items : reallocarray(items, count > 0 ? 2 * count : 1, size);
}

static sensorhal_status find_kind(const char *word, enum section_kind *kind, sensorhal_error *error)
{
    const char *names[SECTION_KINDS];

    for (*kind = SECTION_GATEWAY; *kind < SECTION_KINDS; (*kind)++) {
        names[*kind] = section_kind_name(*kind);
        if (text_same(word, names[*kind]))
            return SENSORHAL_OK;
    }

    const int meant = sensorhal_name_suggest(word, names, SECTION_KINDS);
    if (meant >= 0)
        return FAIL(error, SENSORHAL_E_RIG, "unknown section \"%.64s\"; did you mean \"%s\"?", word,
                    names[meant]);
    return FAIL(error, SENSORHAL_E_RIG,
                "unknown section \"%.64s\"; use [gateway], [mqtt], [bus NAME], [device NAME] or "
                "[table NAME]",
                word);
}

static sensorhal_status check_name(const struct document *document, enum section_kind kind,
                                   const char *name, sensorhal_error *error)
{
    const char *const word = section_kind_name(kind);
    const struct section *const earlier = document_section(document, kind, name);
    const bool named = most_of[kind] > 1;

    if (named && *name == '\0')
        return FAIL(error, SENSORHAL_E_RIG, "a %s needs a name, as in [%s NAME]", word, word);
    if (!named && *name != '\0')
        return FAIL(error, SENSORHAL_E_RIG, "[%s] takes no name", word);
    if (strlen(name) > RIG_NAME_MAX)
        return FAIL(error, SENSORHAL_E_RIG, "the name is longer than the limit of %d bytes",
                    RIG_NAME_MAX);
    if (strchr(name, '.'))
        return FAIL(error, SENSORHAL_E_RIG,
                    "the name \"%s\" has a dot, which stands between the parts of a name such as "
                    "oven.tec1.target; use _ or - instead",
                    name);
    if (earlier)
        return FAIL(error, SENSORHAL_E_RIG, "[%s%s%s] is already on line %u; %s", word,
                    named ? " " : "", earlier->name, earlier->line,
                    named ? "give each its own name" : "join the two");
    if (document->count_of[kind] == most_of[kind])
        return FAIL(error, SENSORHAL_E_RIG, "more [%s] sections than the limit of %zu", word,
                    most_of[kind]);
    return SENSORHAL_OK;
}

static sensorhal_status add_section(struct parser *parser)
{
    struct document *const document = parser->document;
    char *const last = parser->line + strlen(parser->line) - 1;
    char *rest = parser->line + 1;
    struct section section = {.line = parser->file->line};

    if (*last != ']')
        return FAIL(parser->error, SENSORHAL_E_RIG,
                    "a section's heading must end in \"]\", and only a comment may follow it");
    *last = '\0';

    sensorhal_status status = find_kind(syntax_take_word(&rest), &section.kind, parser->error);
    if (status != SENSORHAL_OK)
        return status;

    const char *const name = syntax_unquote(rest);
    if (!name)
        return FAIL(parser->error, SENSORHAL_E_RIG, "the name's closing quote is missing");
    status = check_name(document, section.kind, name, parser->error);
    if (status != SENSORHAL_OK)
        return status;

    struct section *const sections = with_room(document->sections, document->count, sizeof section);
    if (!sections)
        return FAIL_MEMORY(parser->error);
    text_copy(section.name, sizeof section.name, name);
    document->sections = sections;
    document->sections[document->count++] = section;
    document->count_of[section.kind]++;
    return SENSORHAL_OK;
}

static sensorhal_status add_entry(struct parser *parser, const char *key)
{
    struct document *const document = parser->document;
    char *const separator = parser->line + strcspn(parser->line, "=:");
    const char *const value = syntax_unquote(separator + (*separator != '\0'));

    if (document->count == 0)
        return FAIL(
            parser->error, SENSORHAL_E_RIG,
            "\"%s\" is in no section; put a heading such as [gateway] or [bus NAME] above it", key);
    if (!value)
        return FAIL(parser->error, SENSORHAL_E_RIG, "%s: the closing quote is missing", key);

    struct section *const section = &document->sections[document->count - 1];
    const size_t most = section->kind == SECTION_TABLE ? RIG_TABLE_KEYS_MAX : RIG_KEYS_MAX;
    if (section->count == most)
        return FAIL(parser->error, SENSORHAL_E_RIG,
                    "more keys in one section than the limit of %zu", most);

    struct entry *const entries = with_room(section->entries, section->count, sizeof *entries);
    if (!entries)
        return FAIL_MEMORY(parser->error);
    section->entries = entries;

    struct entry *const entry = &entries[section->count++];
    *entry = (struct entry){strdup(key), strdup(value), 0, parser->file->line};
    if (!entry->key || !entry->value)
        return FAIL_MEMORY(parser->error);
    syntax_lower(entry->key);
    return SENSORHAL_OK;
}

static int on_key(void *user, const char *section, const char *key, const char *cut_value)
{
    struct parser *const parser = user;

    (void)section;
    (void)cut_value;
    parser->status = add_entry(parser, key);
    return true; /* What inih reports is then always a line that it could not split. */
}

static sensorhal_status check_line(const char *line, sensorhal_error *error)
{
    char printable[RIG_LINE_MAX + 1];

    if (strlen(line) > RIG_LINE_MAX)
        return FAIL(error, SENSORHAL_E_RIG,
                    "the line is longer than the limit of %d bytes; a list may be split over "
                    "several lines that repeat its key",
                    RIG_LINE_MAX);
    text_copy(printable, sizeof printable, line);
    text_make_printable(printable);
    if (strcmp(printable, line) != 0)
        return FAIL(error, SENSORHAL_E_RIG,
                    "the line has a control character, shown here as \"?\": %.200s", printable);
    return SENSORHAL_OK;
}

/* Gives inih one line for each of the file's, so that its line numbers are right. */
static char *next_line(char *buffer, int size, void *user)
{
    struct parser *const parser = user;
    char *const line = parser->status == SENSORHAL_OK ? textfile_next_line(parser->file) : NULL;

    if (!line)
        return NULL;
    parser->line = syntax_strip(line);
    parser->status = check_line(parser->line, parser->error);
    if (parser->status == SENSORHAL_OK && *parser->line == '[')
        parser->status = add_section(parser);
    /* One byte stays free, since newer versions of inih take a full buffer for a cut line. */
    text_copy(buffer, (size_t)size - 1, *parser->line == '[' ? "" : parser->line);
    return parser->status == SENSORHAL_OK ? buffer : NULL;
}

sensorhal_status document_parse(struct document *document, const char *path, struct textfile *file,
                                sensorhal_error *error)
{
    struct parser parser = {.document = document, .file = file, .error = error};

    document->path = strdup(path);
    if (!document->path)
        return FAIL_MEMORY(error);

    const int wrong_line = ini_parse_stream(next_line, &parser, on_key, &parser);
    if (wrong_line < 0)
        return FAIL_MEMORY(error);
    if (wrong_line > 0)
        return MISTAKE(document, (unsigned)wrong_line, error,
                       "expected \"key = value\", a [section], or a comment after ; or #. To go on "
                       "with a list, repeat its key");
    return document_blame(document, file->line, parser.status, error);
}
