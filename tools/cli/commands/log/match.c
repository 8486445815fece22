/* Whether a log may be appended to a file, which an editor or a spreadsheet may have saved since.
 */
#include "tools/cli/commands/log/match.h"

#include "tools/cli/output/jsonl.h"
#include "tools/cli/output/report.h"

#include <ctype.h>
#include <string.h>

enum { TITLE_SIZE = 256, JSON_LINE_SIZE = 4096 };

static int refuse(const struct logfile *file, const char *difference)
{
    return report_failure(EXIT_USAGE,
                          "%s is left as it is: it has other columns than this log (%s); name the "
                          "same points in the same order, units and format, or another file",
                          file->name, difference);
}

/* Leaves the file at its first character. */
static int check_encoding(const struct logfile *file)
{
    char start[3];
    const size_t size = fread(start, 1, sizeof start, file->earlier);

    if (size >= 2 && (memchr(start, '\0', size) || memcmp(start, "\xFF\xFE", 2) == 0 ||
                      memcmp(start, "\xFE\xFF", 2) == 0))
        return report_failure(EXIT_USAGE,
                              "%s is left as it is: it is UTF-16 or no text at all; save it as "
                              "UTF-8, or name another file",
                              file->name);
    if (size != sizeof start || memcmp(start, "\xEF\xBB\xBF", sizeof start) != 0)
        fseek(file->earlier, 0, SEEK_SET);
    return EXIT_DONE;
}

/*
 * Reads a cell without its quotes and the blanks around it, and in lower case up to the unit, where
 * case matters. Returns the byte that ended it.
 */
static int read_title(FILE *in, char title[TITLE_SIZE])
{
    bool quoted = false;
    bool in_unit = false;
    size_t used = 0;
    int byte;

    while ((byte = fgetc(in)) != EOF && byte != '\n' && byte != '\r' && (quoted || byte != ',') &&
           used + 1 < TITLE_SIZE) {
        if (byte == '"')
            quoted = !quoted;
        else if (byte != ' ' || used > 0)
            title[used++] = (char)(in_unit ? byte : tolower(byte));
        in_unit |= byte == '[';
    }
    while (used > 0 && title[used - 1] == ' ')
        used--;
    title[used] = '\0';
    return byte;
}

/* Rows are ASCII, so it does no harm if the "°" of the file's header is in Latin-1. */
static bool same_title(const char *in_file, const char *in_utf8)
{
    const unsigned char *theirs = (const unsigned char *)in_file;
    const unsigned char *ours = (const unsigned char *)in_utf8;

    if (strcmp(in_file, in_utf8) == 0)
        return true;
    for (; *ours; ours++, theirs++) {
        unsigned code = *ours;

        if ((code & 0xFE) == 0xC2 && ours[1] != '\0')
            code = (code & 0x03) << 6 | (*++ours & 0x3F);
        if (code != *theirs)
            return false;
    }
    return *theirs == '\0';
}

static int refuse_column(const struct logfile *file, int column, const char *theirs,
                         const char *ours)
{
    char difference[3 * TITLE_SIZE];

    if (column == 1 && (strncmp(theirs, "time;", 5) == 0 || strncmp(theirs, "time\t", 5) == 0))
        return report_failure(EXIT_USAGE,
                              "%s is left as it is: it has %s between its cells; save it with "
                              "commas and decimal points, or name another file",
                              file->name, theirs[4] == ';' ? "semicolons" : "tabs");
    snprintf(difference, sizeof difference, "column %d is \"%.80s\", not \"%s\"", column, theirs,
             ours);
    return refuse(file, difference);
}

static int compare_headers(struct logfile *file, FILE *header)
{
    for (int column = 1;; column++) {
        char theirs[TITLE_SIZE] = "";
        char ours[TITLE_SIZE] = "";
        const int their_end = read_title(file->earlier, theirs);
        const int our_end = read_title(header, ours);

        if (!same_title(theirs, ours))
            return refuse_column(file, column, theirs, ours);
        if ((their_end == ',') != (our_end == ','))
            return refuse(file, their_end == ',' ? "it has more" : "it has fewer");
        if (their_end == '\r')
            file->line_end = fgetc(file->earlier) == '\n' ? "\r\n" : "\r";
        if (their_end != ',')
            return EXIT_DONE;
    }
}

int logmatch_csv(struct logfile *file, const char *header)
{
    int status = check_encoding(file);

    if (status != EXIT_DONE)
        return status;

    FILE *const ours = fmemopen((void *)header, strlen(header), "r");
    if (!ours)
        return report_out_of_memory();
    status = compare_headers(file, ours);
    fclose(ours);
    return status;
}

static bool read_filled_line(FILE *in, char line[JSON_LINE_SIZE])
{
    while (fgets(line, JSON_LINE_SIZE, in)) {
        if (line[strspn(line, " \t\r\n")] != '\0')
            return true;
    }
    return false;
}

static bool is_line_of(const char *line, const struct chosen_point *point)
{
    json_t *const object = json_loads(line, 0, NULL);
    const char *device;
    const char *name;
    const char *unit;
    const bool same = json_unpack(object, "{s:s, s:s, s:s}", "device", &device, "point", &name,
                                  "unit", &unit) == 0 &&
                      strcmp(device, sensorhal_device_name(point->device)) == 0 &&
                      strcmp(name, point->info.name) == 0 && strcmp(unit, point->info.unit) == 0;

    json_decref(object);
    return same;
}

/* The first row has to have our points, and the second, if there is one, to start over. */
int logmatch_json(const struct logfile *file, const struct point_list *list)
{
    const int status = check_encoding(file);
    char line[JSON_LINE_SIZE];

    for (size_t i = 0; i <= list->count && status == EXIT_DONE; i++) {
        const struct chosen_point *const point = &list->points[i < list->count ? i : 0];

        if (!read_filled_line(file->earlier, line))
            return i == list->count ? EXIT_DONE : refuse(file, "it has fewer");
        /* The second row may have been cut short. */
        if (i == list->count && feof(file->earlier) && !strchr(line, '}'))
            break;
        if (!is_line_of(line, point)) {
            snprintf(line, sizeof line, "line %zu is not JSON in UTF-8 for %s%s%s", i + 1,
                     point->name, point->info.unit[0] ? " in " : "", point->info.unit);
            return refuse(file, line);
        }
    }
    return status;
}
