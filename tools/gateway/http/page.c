/* The status page's files. */
#include "tools/gateway/http/page.h"

#include "tools/gateway/shared/system.h"

#include <string.h>

/* The build makes an array of each file in page/, named after it. */
#include "tools/common/count.h"
#include "tools/gateway/http/page.inc"

#define SCRIPT "text/javascript; charset=utf-8"

static const struct page_file files[] = {
    {"/", "text/html; charset=utf-8", index_html, sizeof index_html},
    {"/icon.svg", "image/svg+xml", icon_svg, sizeof icon_svg},
    {"/style.css", "text/css; charset=utf-8", style_css, sizeof style_css},
    {"/devices.js", SCRIPT, devices_js, sizeof devices_js},
    {"/main.js", SCRIPT, main_js, sizeof main_js},
    {"/plot.js", SCRIPT, plot_js, sizeof plot_js},
    {"/tables.js", SCRIPT, tables_js, sizeof tables_js},
    {"/text.js", SCRIPT, text_js, sizeof text_js},
};

const struct page_file *page_find(const char *path)
{
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        if (strcmp(files[i].path, path) == 0)
            return &files[i];
    }
    return NULL;
}
