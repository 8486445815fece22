/* From the rows of a CSV file to the records of a temperature profile. */
#include "devices/meerstetter/tec/profile_file.h"

#include "devices/meerstetter/tec/profile.h"

#include "lib/base/text.h"
#include "protocols/float_bits.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { START = 0, END = 1, FIRST_MAX = 0xFFFFFF, COLUMNS = 3 };

enum field { NOTHING, WORD, TIME, PARAMETER, TEMPERATURE, REAL, INTEGER, COUNT, CHANNEL, IGNORED };

static const struct syntax {
    const char *name;
    const char *const *words; /* Of field 1, by their codes. */
    enum instruction instruction;
    enum field first;
    enum field second;
} syntaxes[] = {
    {"TABLE_INFO", LABELS("START", "END"), TABLE_INFO, WORD, INTEGER},
    {"SIN_RAMP_TO", LABELS("FROM_ACT", "FROM_NOM"), SIN_RAMP_TO, WORD, TEMPERATURE},
    {"REPEAT_MARK", LABELS("START", "END"), REPEAT_MARK, WORD, NOTHING},
    {"LIN_RAMP_TIME", NULL, LIN_RAMP_TIME, TIME, TEMPERATURE},
    {"STATUS", LABELS("DISABLE", "", "ENABLE"), SET_STATUS, WORD, NOTHING},
    {"WAIT", LABELS("FOREVER", "TIME"), WAIT, WORD, COUNT},
    {"SET_FLOAT", NULL, SET_FLOAT, PARAMETER, REAL},
    {"SET_INT", NULL, SET_INT, PARAMETER, INTEGER},
    {"TILL_TEMP_STABLE", NULL, TILL_TEMP_STABLE, NOTHING, NOTHING},
    {"SET_TARGET_INST", NULL, SET_TARGET_INSTANCE, NOTHING, CHANNEL},
    {"EOF", NULL, END_OF_FILE, NOTHING, IGNORED},
};

struct reader {
    struct sheet *sheet;
    sensorhal_mecom_table *table;
    size_t columns[COLUMNS]; /* Of the instruction and its two fields. */
    size_t width;            /* Cells beyond it are a mistake. */
    size_t unit_column;      /* SIZE_MAX without one. */
    unsigned table_line;     /* Where the table and the repeated part that are open began, or 0. */
    unsigned repeat_line;
    bool has_table;
    bool ended;
};

static const struct syntax *find_syntax(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(syntaxes); i++) {
        if (text_same(syntaxes[i].name, name))
            return &syntaxes[i];
    }
    return NULL;
}

/* Returns the column with this title, however it is spaced, or the row's length. */
static size_t find_title(const struct sheet_row *row, const char *word, const char *number)
{
    size_t column = 0;

    for (; column < row->count; column++) {
        const char *const rest = text_after(row->cells[column], word);

        if (rest && text_same(rest + strspn(rest, " _-\xC2\xA0"), number))
            break;
    }
    return column;
}

static bool is_header(const struct sheet_row *row)
{
    return find_title(row, "Instruction", "") < row->count;
}

bool profile_recognises(const struct sheet_row *row)
{
    return is_header(row) || find_syntax(row->cells[sheet_first_column(row)]);
}

/* Gives the index of the first instruction. What stands above a header is a title. */
static sensorhal_status find_columns(struct reader *reader, size_t *start)
{
    struct sheet *const sheet = reader->sheet;
    size_t index = 0;

    while (!profile_recognises(&sheet->rows[index]))
        index++;

    const struct sheet_row *const row = sheet_take(sheet, index);
    reader->unit_column = is_header(row) ? sheet_unit_column(row) : SIZE_MAX;
    if (!is_header(row)) {
        for (size_t i = 0; i < COLUMNS; i++)
            reader->columns[i] = sheet_first_column(row) + i;
        reader->width = reader->columns[0] + COLUMNS;
        *start = 0;
        return SENSORHAL_OK;
    }
    reader->columns[0] = find_title(row, "Instruction", "");
    reader->columns[1] = find_title(row, "Field", "1");
    reader->columns[2] = find_title(row, "Field", "2");
    reader->width = row->count;
    *start = index + 1;
    if (reader->columns[1] == row->count || reader->columns[2] == row->count)
        return SOURCE_FAIL(sheet->source, "the header needs Instruction, Field 1 and Field 2");
    return SENSORHAL_OK;
}

static sensorhal_status read_word(struct sheet *sheet, const struct syntax *syntax,
                                  const char *cell, uint32_t *bits)
{
    const int code = label_find(syntax->words, cell);

    *bits = (uint32_t)code;
    if (code >= 0)
        return SENSORHAL_OK;
    return SOURCE_FAIL(sheet->source, "%s takes %s or %s, not \"%.32s\"", syntax->name,
                       syntax->words[0], syntax->words[syntax->words[1][0] != '\0' ? 1 : 2], cell);
}

/* `unit` is that of a temperature, and NULL for another number. */
static sensorhal_status read_real(struct sheet *sheet, const char *unit, const char *cell,
                                  uint32_t *bits)
{
    const bool is_temperature = unit;
    double number = 0;
    const sensorhal_status status = sheet_number(sheet, cell, unit ? unit : "", &number);

    if (status != SENSORHAL_OK)
        return status;
    if (unit)
        sensorhal_unit_convert(number, unit, "°C", &number, NULL);
    if (is_temperature ? number < -273 || number > 1000 : fabs(number) > FLT_MAX)
        return SOURCE_FAIL(sheet->source, "\"%.32s\" is %s", cell,
                           is_temperature ? "not from -273 to 1000 °C" : "too large");
    *bits = float_to_bits((float)number);
    return SENSORHAL_OK;
}

static sensorhal_status read_field(struct sheet *sheet, const struct syntax *syntax,
                                   enum field field, const char *cell, uint32_t *bits)
{
    static const int64_t ranges[][2] = {
        [TIME] = {10, FIRST_MAX}, [PARAMETER] = {0, FIRST_MAX}, [INTEGER] = {INT32_MIN, INT32_MAX},
        [COUNT] = {0, INT32_MAX}, [CHANNEL] = {1, 4},
    };
    int64_t integer = 0;

    if (field == IGNORED || (field == NOTHING && (*cell == '\0' || strcmp(cell, "0") == 0)))
        return SENSORHAL_OK;
    if (field == NOTHING)
        return SOURCE_FAIL(sheet->source, "%s has no use for \"%.32s\"", syntax->name, cell);
    if (field == WORD)
        return read_word(sheet, syntax, cell, bits);
    if (field == REAL)
        return read_real(sheet, NULL, cell, bits);

    const sensorhal_status status =
        sheet_integer(sheet, cell, ranges[field][0], ranges[field][1], &integer);
    *bits = (uint32_t)integer;
    return status;
}

/* No source gives the unit of a profile's times, so one that a row names cannot be converted. */
static sensorhal_status read_second(const struct reader *reader, const struct syntax *syntax,
                                    const struct sheet_row *row, uint32_t *bits)
{
    struct sheet *const sheet = reader->sheet;
    const char *const cell = sheet_cell(row, reader->columns[2]);
    const char *unit = NULL;

    if (syntax->second != TEMPERATURE && *sheet_cell(row, reader->unit_column) != '\0')
        return SOURCE_FAIL(sheet->source, "only a temperature can have a unit, and %s has none",
                           syntax->name);
    if (syntax->second != TEMPERATURE)
        return read_field(sheet, syntax, syntax->second, cell, bits);

    const sensorhal_status status =
        sheet_row_unit(sheet, row, reader->unit_column, reader->columns[2], "°C", &unit);
    return status == SENSORHAL_OK ? read_real(sheet, unit ? unit : "°C", cell, bits) : status;
}

static sensorhal_status unclosed(const struct reader *reader)
{
    return SOURCE_FAIL(reader->sheet->source, "the %s START of line %u has no END",
                       reader->repeat_line ? "REPEAT_MARK" : "TABLE_INFO",
                       reader->repeat_line ? reader->repeat_line : reader->table_line);
}

static sensorhal_status check_nesting(struct reader *reader, struct record record)
{
    struct source *const source = reader->sheet->source;
    const bool is_table = record.instruction == TABLE_INFO;
    unsigned *const open = is_table ? &reader->table_line : &reader->repeat_line;

    if (!is_table && !reader->table_line)
        return SOURCE_FAIL(source, "this is outside any table, which starts with TABLE_INFO START");
    if (!is_table && record.instruction != REPEAT_MARK)
        return SENSORHAL_OK;
    if ((is_table && reader->repeat_line) || (record.first == START && *open))
        return unclosed(reader);
    if (record.first == END && !*open)
        return SOURCE_FAIL(source, "this END has no START");
    *open = record.first == START ? source->file.line : 0;
    reader->has_table = true;
    return SENSORHAL_OK;
}

static sensorhal_status unknown_instruction(struct source *source, const char *name)
{
    const char *names[COUNT_OF(syntaxes)];

    for (size_t i = 0; i < COUNT_OF(syntaxes); i++)
        names[i] = syntaxes[i].name;

    const int nearest = sensorhal_name_suggest(name, names, COUNT_OF(names));
    return SOURCE_FAIL(source, "\"%.32s\" is no instruction; %s %s%s", name,
                       nearest < 0 ? "they are like" : "did you mean",
                       names[nearest < 0 ? 1 : nearest], nearest < 0 ? "" : "?");
}

static sensorhal_status read_row(struct reader *reader, const struct sheet_row *row)
{
    struct sheet *const sheet = reader->sheet;
    const char *const first = sheet_cell(row, reader->columns[1]);
    const char *const second = sheet_cell(row, reader->columns[2]);
    const struct syntax *const syntax = find_syntax(sheet_cell(row, reader->columns[0]));

    if (reader->ended)
        return SOURCE_FAIL(sheet->source, "nothing may follow EOF");
    if (!syntax)
        return unknown_instruction(sheet->source, sheet_cell(row, reader->columns[0]));
    if (row->count > reader->width)
        return SOURCE_FAIL(sheet->source, "the row has too many cells; does a decimal comma split "
                                          "a number?");

    struct record record = {.instruction = syntax->instruction};
    sensorhal_status status = read_field(sheet, syntax, syntax->first, first, &record.first);
    /* An END need not repeat the table's ID, and waiting for ever takes no time. */
    const bool optional = (record.instruction == TABLE_INFO && record.first == END) ||
                          (record.instruction == WAIT && record.first == 0);
    if (status == SENSORHAL_OK && (*second != '\0' || !optional))
        status = read_second(reader, syntax, row, &record.second);
    reader->ended = record.instruction == END_OF_FILE;
    if (status != SENSORHAL_OK || reader->ended)
        return status;
    if (reader->table_line)
        table_note_gap(reader->table, row);
    status = check_nesting(reader, record);
    return status == SENSORHAL_OK ? table_add(reader->table, sheet, record_pack(record)) : status;
}

/* As the CRC unit of an STM32 does it: a word at a time, highest bit first, with no inversion. */
static uint32_t crc_add(uint32_t crc, uint32_t word)
{
    crc ^= word;
    for (int bit = 0; bit < 32; bit++)
        crc = crc << 1 ^ (crc >> 31 ? 0x04C11DB7U : 0);
    return crc;
}

/* Degrees Celsius are not assumed where a comment names another scale. */
static sensorhal_status check_comments(struct sheet *sheet)
{
    static const char *const scales[] = {"°F", "fahrenheit", "kelvin", "(K)", "[K]"};

    for (const struct sheet_row *row = sheet->comments;
         row < sheet->comments + sheet->comment_count; row++) {
        for (size_t i = 0; i < row->count * COUNT_OF(scales); i++) {
            if (!strcasestr(row->cells[i / COUNT_OF(scales)], scales[i % COUNT_OF(scales)]))
                continue;
            sheet->source->file.line = row->line;
            return SOURCE_FAIL(sheet->source,
                               "this comment says \"%s\", but a profile's temperatures are in °C; "
                               "convert them, and remove it",
                               scales[i % COUNT_OF(scales)]);
        }
    }
    return SENSORHAL_OK;
}

sensorhal_status profile_parse(struct sheet *sheet, sensorhal_mecom_table *table)
{
    struct reader reader = {sheet, .table = table};
    uint32_t crc = UINT32_MAX;
    size_t index = 0;
    sensorhal_status status = sheet->comment_count > 0 ? check_comments(sheet) : SENSORHAL_OK;

    if (status == SENSORHAL_OK)
        status = find_columns(&reader, &index);
    for (; index < sheet->count && status == SENSORHAL_OK; index++)
        status = read_row(&reader, sheet_take(sheet, index));
    if (status != SENSORHAL_OK)
        return status;
    if (reader.table_line)
        return unclosed(&reader);
    if (!reader.has_table)
        return SOURCE_FAIL(sheet->source, "the file has no table");
    for (size_t i = 0; i < table->count; i++)
        crc = crc_add(crc_add(crc, (uint32_t)table->items[i].bits),
                      (uint32_t)(table->items[i].bits >> 32));
    return table_add(table, sheet, record_pack((struct record){END_OF_FILE, 0, crc}));
}
