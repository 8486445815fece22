/* The XML export of the vendor's Configuration Software, read with Expat. */
#include "devices/meerstetter/backup/export_xml.h"

#include "devices/meerstetter/backup/export.h"
#include "devices/meerstetter/backup/export_items.h"
#include "lib/base/text.h"

#include <expat.h>
#include <string.h>

/* Expat 2.9 deprecates the older call. */
#if XML_MAJOR_VERSION * 100 + XML_MINOR_VERSION >= 209
#define CURRENT_LINE XML_GetCurrentLineNumber64
#else
#define CURRENT_LINE XML_GetCurrentLineNumber
#endif

enum { TEXT_SIZE = 16 * 1024 };
enum inside { ELSEWHERE, IN_PARAMETER, IN_IDENTIFICATION };

struct reader {
    struct exported *exported;
    XML_Parser parser;
    unsigned skipped_lines;
    sensorhal_status status;
    enum inside inside;
    struct export_item item;
    size_t length;
    char text[TEXT_SIZE];
};

static struct source *here(const struct reader *reader)
{
    struct source *const source = reader->exported->source;

    source->file.line = reader->skipped_lines + (unsigned)CURRENT_LINE(reader->parser);
    return source;
}

/* Expat may call a handler or two after it has been stopped. */
static void refuse(struct reader *reader, const char *reason)
{
    if (reader->status != SENSORHAL_OK)
        return;

    struct source *const source = here(reader);
    reader->status = SOURCE_FAIL(source, "%s", reason);
    XML_StopParser(reader->parser, XML_FALSE);
}

/* Returns 0 if the attribute is missing, or is no number up to `most`. */
static uint32_t number_of(const XML_Char **attributes, const char *name, uint32_t most)
{
    for (; *attributes; attributes += 2) {
        uint32_t number = 0;
        const char *const rest = text_scan_unsigned(attributes[1], most, &number);

        if (strcmp(attributes[0], name) == 0)
            return rest && *rest == '\0' ? number : 0;
    }
    return 0;
}

static void XMLCALL on_start(void *user, const XML_Char *name, const XML_Char **attributes)
{
    struct reader *const reader = user;

    if (reader->inside != ELSEWHERE)
        refuse(reader, "an element stands where an export has only a value");
    reader->length = 0;
    if (strcmp(name, "IdentificationString") == 0)
        reader->inside = IN_IDENTIFICATION;
    if (reader->status != SENSORHAL_OK || strcmp(name, "Parameter") != 0)
        return;
    reader->inside = IN_PARAMETER;
    reader->item = (struct export_item){
        .id = (uint16_t)number_of(attributes, "MeParID", UINT16_MAX),
        .instance = (uint8_t)number_of(attributes, "MeParInst", UINT8_MAX),
        .line = here(reader)->file.line,
    };
    if (reader->item.id == 0 || reader->item.instance == 0)
        refuse(reader, "a Parameter needs a MeParID from 1 to 65535 and a MeParInst from 1 to 255");
}

static void XMLCALL on_text(void *user, const XML_Char *text, int length)
{
    struct reader *const reader = user;

    if (reader->inside == ELSEWHERE)
        return;
    if ((size_t)length >= sizeof reader->text - reader->length) {
        refuse(reader, "this value is longer than any that a device holds");
        return;
    }
    memcpy(reader->text + reader->length, text, (size_t)length);
    reader->length += (size_t)length;
}

static void XMLCALL on_end(void *user, const XML_Char *name)
{
    struct reader *const reader = user;
    struct exported *const exported = reader->exported;
    char *const text = reader->text;

    (void)name;
    if (reader->status != SENSORHAL_OK)
        return;
    text[reader->length] = '\0';
    /* The program writes an empty text as a line break and indentation. */
    if (strchr(text, '\n') && text[strspn(text, " \t\n")] == '\0')
        *text = '\0';
    if (reader->inside == IN_IDENTIFICATION)
        text_copy(exported->identification, sizeof exported->identification, textfile_trim(text));
    if (reader->inside == IN_PARAMETER)
        reader->status = export_add(exported, reader->item, text);
    if (reader->status != SENSORHAL_OK)
        XML_StopParser(reader->parser, XML_FALSE);
    reader->inside = ELSEWHERE;
}

/* Without one there can be no entity, be it external or one that multiplies. */
static void XMLCALL on_doctype(void *user, const XML_Char *name, const XML_Char *system_id,
                               const XML_Char *public_id, int has_subset)
{
    (void)name;
    (void)system_id;
    (void)public_id;
    (void)has_subset;
    refuse(user, "an export has no DOCTYPE, and entities are not read");
}

sensorhal_status export_read_xml(struct exported *exported)
{
    /* The text has been decoded already, whatever its declaration says. */
    struct reader reader = {exported, .parser = XML_ParserCreate("UTF-8")};
    const char *text = exported->source->file.text;

    if (!reader.parser)
        return FAIL_MEMORY(exported->source->error);
    for (; *text != '<'; text++)
        reader.skipped_lines += *text == '\n';
    XML_SetUserData(reader.parser, &reader);
    XML_SetElementHandler(reader.parser, on_start, on_end);
    XML_SetCharacterDataHandler(reader.parser, on_text);
    XML_SetStartDoctypeDeclHandler(reader.parser, on_doctype);
    if (XML_Parse(reader.parser, text, (int)strlen(text), XML_TRUE) != XML_STATUS_OK &&
        reader.status == SENSORHAL_OK) {
        struct source *const source = here(&reader);

        reader.status = SOURCE_FAIL(source, "the XML is damaged or cut short: %s",
                                    XML_ErrorString(XML_GetErrorCode(reader.parser)));
    }
    XML_ParserFree(reader.parser);
    return reader.status;
}
