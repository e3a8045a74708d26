/* /healthz and /readyz: the probes. */
#include "api/routes.h"
#include "transport/transport.h"

platen_status handle_health(request *in, reply *out, platen_error *error)
{
    (void)in;
    (void)error;
    static const char healthy[] = "{\"status\":\"ok\"}";
    out->content_type = JSON_TYPE;
    out->constant = (platen_text){healthy, sizeof healthy - 1};
    return PLATEN_OK;
}

platen_status handle_readiness(request *in, reply *out, platen_error *error)
{
    if (atomic_load(&in->http->transport->draining)) {
        *out = reply_of_refusal(
            (refusal){MHD_HTTP_SERVICE_UNAVAILABLE, "the server is shutting down"});
        return PLATEN_OK;
    }
    return handle_health(in, out, error);
}
