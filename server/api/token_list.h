/* Reads the tokens in a file, one a line, or in a directory of such files. */
#ifndef SERVER_API_TOKEN_LIST_H
#define SERVER_API_TOKEN_LIST_H

#include "api/tokens.h"

typedef struct token {
    char *secret;
    token_place place;
} token;

/* All zero is an empty list. */
typedef struct token_list {
    token *items;
    size_t count;
} token_list;

/* Both return 0 or an errno value. Call token_list_free() either way. */
int token_list_add(token_list *self, platen_text secret, token_place place);
int token_list_read(token_list *self, const char *path);

bool token_lists_equal(const token_list *a, const token_list *b);
/* Leaves an empty list. */
void token_list_free(token_list *self);

#endif
