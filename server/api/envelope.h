/* The members of a request: which template, with what, and how.
 *
 * One table in envelope.c lists them, and it is read for a JSON body, a line of a batch, query
 * arguments and flags alike. To add a member, give it a row there and use its value. */
#ifndef SERVER_API_ENVELOPE_H
#define SERVER_API_ENVELOPE_H

#include "platen.h"

/* Sets of members, for saying which of them a route or a command takes. */
enum {
    MEMBERS_TEMPLATE = 1 << 0,
    MEMBERS_CONTEXT = 1 << 1,
    MEMBERS_OPTIONS = 1 << 2, /* for every render; they may be query arguments */
    MEMBERS_EMAIL = 1 << 3,
    MEMBERS_LINE = 1 << 4,   /* of a batch */
    MEMBERS_SOURCE = 1 << 5, /* of /v1/validate */

    MEMBERS_RENDER = MEMBERS_TEMPLATE | MEMBERS_CONTEXT | MEMBERS_OPTIONS
};

typedef enum envelope_kind { KIND_RENDER, KIND_EMAIL } envelope_kind;
typedef enum email_format { FORMAT_JSON, FORMAT_MIME } email_format;

/* Borrows from the request's body and its renderer. */
typedef struct envelope {
    platen_request request;
    envelope_kind kind;
    email_format format;
    bool inline_css;
    platen_value headers;
    platen_text source;
    bool lists_warnings; /* in a JSON reply */
    unsigned given;      /* the sets of which a member was given */
} envelope;

typedef enum member_type {
    MEMBER_TEXT,    /* platen_text */
    MEMBER_NAME,    /* platen_text, never empty */
    MEMBER_BOOLEAN, /* bool */
    MEMBER_SWITCH,  /* platen_switch, for a boolean that overrides a setting */
    MEMBER_CHOICE,  /* an enum */
    MEMBER_OBJECT,  /* platen_value */
    MEMBER_ARRAY,   /* platen_value */
    MEMBER_CONTEXT, /* platen_value; the engine decides whether it may be an array */
    MEMBER_ANY      /* not kept */
} member_type;

typedef struct member {
    platen_text key;
    unsigned set;
    member_type type;
    size_t offset;            /* within the envelope */
    const char *expected;     /* completes "KEY must be ..." */
    const char *const *words; /* a choice's, by enum value; NULL for a value that has none */
    size_t word_count;
    bool is_flag; /* `platen render` and `email` take it; one that is also a setting needs none */
} member;

/* Ends with a row whose key is empty. */
extern const member member_table[];

/* NULL if no member of the `allowed` sets has that key. */
const member *member_find(platen_text key, unsigned allowed);

/* An envelope with no member given. It asks for an e-mail if `allowed` leaves no choice. */
envelope envelope_make(unsigned allowed);
/* A null member counts as absent. One outside of `allowed` is a failure. */
platen_status envelope_from_value(platen_value object, unsigned allowed, envelope *out,
                                  platen_error *error);
/* For a query argument or a flag, where a boolean is the text "true" or "false". */
platen_status envelope_set_from_text(envelope *self, const member *row, platen_renderer *renderer,
                                     platen_text text, platen_error *error);
/* Fails for `key`, and suggests the nearest of the `allowed` members. */
platen_status fail_for_unknown_member(platen_error *error, const char *noun, platen_text key,
                                      unsigned allowed);

#endif
