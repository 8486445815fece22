/* Writing CSV. */
#include "tools/cli/output/csv.h"

#include "tools/cli/output/terminal.h"
#include "tools/common/text.h"

#include <string.h>

void csv_write_text(FILE *out, const char *text)
{
    char safe[1024];

    snprintf(safe, sizeof safe, "%s", text);
    make_safe(safe);

    const bool quoted = strpbrk(safe, ",;\"") != NULL;
    bool may_start_cell = true;

    fputs(quoted ? "\"" : "", out);
    for (const char *at = safe; *at; at++) {
        if (may_start_cell && strchr("=+-@", *at))
            fputc('\'', out);
        if (*at == '"')
            fputc('"', out);
        fputc(*at, out);
        /* A spreadsheet that splits at semicolons does not see our quotes as a cell's. */
        may_start_cell = *at == ';' || (may_start_cell && (*at == ' ' || *at == '"'));
    }
    fputs(quoted ? "\"" : "", out);
}
