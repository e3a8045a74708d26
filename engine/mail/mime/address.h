/* Address headers: read as people write them, and written as RFC 5322 wants them. */
#ifndef PLATEN_MAIL_MIME_ADDRESS_H
#define PLATEN_MAIL_MIME_ADDRESS_H

#include "mail/mime/field.h"

#define PLATEN_MIME_MAX_ADDRESS 254

typedef struct platen_mime_addresses {
    size_t count;                                   /* mailboxes and groups */
    char first_domain[PLATEN_MIME_MAX_ADDRESS + 1]; /* in ASCII; empty if there is none */
} platen_mime_addresses;

/* `list` is like `Zoë <zoe@bücher.example>, "Doe, J." <j@example.com>, Team: a@b.c;`.
 * `earlier_count` addresses of the message are in other headers. */
bool platen_mime_field_add_addresses(platen_mime_field *field, platen_text list,
                                     size_t earlier_count, platen_mime_addresses *found,
                                     platen_error *error);

#endif
