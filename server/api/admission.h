/* Who may use which route, going by a request's headers. */
#ifndef SERVER_API_ADMISSION_H
#define SERVER_API_ADMISSION_H

#include "api/routes.h"

refusal admission_check(const request *in);

#endif
