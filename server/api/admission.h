/* Who may use which route, going by a request's headers. */
#ifndef SERVER_API_ADMISSION_H
#define SERVER_API_ADMISSION_H

#include "api/routes.h"

/* Also notes which token was sent. */
refusal admission_check(request *in);
/* Refuses a body that is compressed although no header says so. */
refusal admission_check_body(const request *in);
/* The value of WWW-Authenticate for a 401, as RFC 6750 has it. */
const char *admission_challenge(const request *in);

#endif
