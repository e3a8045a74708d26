/* What an attachment's name, type and id may be, and the MIME part that carries them. */
#ifndef PLATEN_MAIL_MIME_ATTACHMENT_H
#define PLATEN_MAIL_MIME_ATTACHMENT_H

#include "core/buffer.h"

/* NULL if its name, type and id can stand in headers. Otherwise what is wrong, as a phrase. */
const char *platen_mime_attachment_fault(const platen_attachment *attachment);

/* Whether `content_type`, less its parameters, is `wanted`. */
bool platen_mime_type_is(platen_text content_type, const char *wanted);
/* The value of a content type's parameter, without quotes; empty if there is none. */
platen_text platen_mime_parameter(platen_text content_type, const char *name);

/* Whether it is a calendar that asks the recipient's client to act (RFC 6047). */
bool platen_mime_is_invitation(const platen_attachment *attachment);

/* These append a part's headers and body. The attachment must have no fault. */
void platen_mime_add_attachment(platen_buffer *out, const platen_attachment *attachment,
                                bool is_also_a_body);
/* As one of the message's alternative bodies, which is where clients look for it. */
void platen_mime_add_invitation(platen_buffer *out, const platen_attachment *attachment);

#endif
