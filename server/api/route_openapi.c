/* /openapi.json: the description of the API, which the build embeds. */
#include "api/routes.h"
#include "openapi_json.h"

platen_status handle_openapi(request *in, reply *out, platen_error *error)
{
    (void)in;
    (void)error;
    out->content_type = JSON_TYPE;
    out->constant = (platen_text){(const char *)openapi_json, sizeof openapi_json};
    return PLATEN_OK;
}
