/* Comments, quotes and lists in the lines of a rig file. Text is cut in place. */
#ifndef LIB_RIG_SYNTAX_H
#define LIB_RIG_SYNTAX_H

#include <stdbool.h>

/* Returns the line without its indentation and its comment, and with spaces for its tabs. */
char *syntax_strip(char *line);

/* Returns the text without the blanks and the quotes around it, or NULL if a quote stays open. */
char *syntax_unquote(char *text);

/* Takes the first word from `*rest`, up to a space. Returns "" if there is none. */
char *syntax_take_word(char **rest);

/* Takes the first item from a list, where commas or spaces part them. Returns NULL at the end. */
char *syntax_take_item(char **rest);

void syntax_lower(char *text);

#endif
