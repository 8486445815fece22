/* Progress on standard error. */
#include "tools/cli/output/progress.h"

#include "tools/cli/output/fit.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/clock.h"
#include "tools/common/text.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { BAR_WIDTH = 20, REDRAW_MS = 80 };

static void draw(struct progress *progress, double done)
{
    const double part = done > 1 ? 1 : done > 0 ? done : 0;
    char bar[BAR_WIDTH + 1] = "";
    char line[sizeof progress->step + sizeof bar + 24];

    memset(bar, '#', (size_t)(part * BAR_WIDTH));
    snprintf(line, sizeof line, "[%-*s] %3d%%  %s", BAR_WIDTH, bar, (int)(part * 100),
             progress->step);

    /* A narrow terminal goes without the bar. */
    const size_t columns = terminal_measure(STDERR_FILENO).columns - 1;
    char *const shown =
        columns < BAR_WIDTH + sizeof "[] 100%" ? line + BAR_WIDTH + strlen("[] ") : line;
    fprintf(stderr, ERASE_LINE "%s", fit_sentence(shown, columns));
    progress->drawn = true;
    progress->drawn_ns = steady_ns();
}

bool progress_has_bar(const struct progress *progress)
{
    return !progress->plain && terminal_is_screen(STDERR_FILENO);
}

void progress_show(const char *step, double done, void *user)
{
    struct progress *const progress = user;
    char safe[sizeof progress->step];

    snprintf(safe, sizeof safe, "%s", step);

    const bool new_step = strcmp(make_safe(safe), progress->step) != 0;
    memcpy(progress->step, safe, sizeof safe);
    if (!progress_has_bar(progress)) {
        if (new_step)
            fprintf(stderr, "%s\n", safe);
    } else if (!progress->drawn || steady_ns() - progress->drawn_ns >= REDRAW_MS * NS_PER_MS) {
        draw(progress, done);
    }
}

void progress_clear(struct progress *progress)
{
    if (progress->drawn)
        fputs(ERASE_LINE, stderr);
    progress->drawn = false;
}
