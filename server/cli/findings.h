/* What `platen check` has found, and its two ways of printing that. */
#ifndef SERVER_CLI_FINDINGS_H
#define SERVER_CLI_FINDINGS_H

#include "platen.h"

typedef struct finding {
    bool is_warning;
    const char *file;
    unsigned line; /* 0 for the file as a whole */
    unsigned column;
    const char *message;
    const char *sample;   /* the one that was being rendered; NULL for none */
    const char *locale;   /* NULL for the default */
    const char *code;     /* a static string; NULL for none */
    bool hides_code;      /* in text, where the line is as it was before warnings had codes */
    const char *diff;     /* printable lines; NULL for none */
    uint64_t fingerprint; /* of those that have the same, the first is kept; 0 for none */
} finding;

/* Start with all members zero. */
typedef struct findings {
    struct kept_finding *items;
    size_t count;
    size_t capacity;
    size_t error_count;          /* with repeats, until findings_sort() */
    struct json_t *fingerprints; /* an object as a set */
    bool out_of_memory;
} findings;

/* Copies the strings. */
void findings_add(findings *list, finding found);
/* `circumstances` gives the sample, the locale, and the file to blame if the error names none. */
void findings_add_error(findings *list, const platen_error *error, finding circumstances);
/* Orders by place and, of those that tell the same, keeps the first. */
void findings_sort(findings *list);
void findings_print_text(const findings *list);
/* False if memory runs out, and then nothing is printed. */
bool findings_print_json(const findings *list);
void findings_free(findings *list);

#endif
