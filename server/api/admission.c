/* Checks the token, the host and origin under --dev, the route and its method. */
#include "api/admission.h"

#include <arpa/inet.h>
#include <string.h>
#include <strings.h>

#include "transport/upload.h"

static const refusal compressed = {MHD_HTTP_UNSUPPORTED_MEDIA_TYPE, "send the body uncompressed"};

/* Its bytes are NULL if the request has none. */
static platen_text bearer_token(const http_request *http)
{
    static const char scheme[] = "Bearer ";
    const char *given = http_header(http, MHD_HTTP_HEADER_AUTHORIZATION);
    if (!given || strncasecmp(given, scheme, strlen(scheme)) != 0) {
        return (platen_text){0};
    }
    given += strlen(scheme);
    given += strspn(given, " ");
    /* libmicrohttpd keeps the blanks after a header's value. */
    size_t length = strlen(given);
    while (length > 0 && (given[length - 1] == ' ' || given[length - 1] == '\t')) {
        length--;
    }
    return (platen_text){given, length};
}

const char *admission_challenge(const request *in)
{
    return bearer_token(in->http).bytes
               ? "Bearer realm=\"platen\", error=\"invalid_token\", "
                 "error_description=\"The token is not one of the server's\""
               : "Bearer realm=\"platen\"";
}

static bool same_name(platen_text a, platen_text b)
{
    return a.length == b.length && strncasecmp(a.bytes, b.bytes, a.length) == 0;
}

static platen_text without_port(const char *authority)
{
    const char *bracket = authority[0] == '[' ? strchr(authority, ']') : NULL;
    size_t length = bracket ? (size_t)(bracket - authority) + 1 : strcspn(authority, ":");
    return (platen_text){authority, length};
}

/* An entry with a port allows only that port. */
static bool is_listed(const char *list, const char *authority)
{
    while (list && *list) {
        platen_text entry = {list, strcspn(list, ", ")};
        if (entry.length > 0 && (same_name(entry, without_port(authority)) ||
                                 same_name(entry, (platen_text){authority, strlen(authority)}))) {
            return true;
        }
        list += entry.length + strspn(list + entry.length, ", ");
    }
    return false;
}

static bool is_ip_address(platen_text host)
{
    char text[INET6_ADDRSTRLEN] = "";
    unsigned char address[sizeof(struct in6_addr)];
    size_t bracketed = host.length >= 2 && host.bytes[0] == '[';
    if (host.length - 2 * bracketed >= sizeof text) {
        return false;
    }
    memcpy(text, host.bytes + bracketed, host.length - 2 * bracketed);
    return inet_pton(bracketed ? AF_INET6 : AF_INET, text, address) == 1;
}

static bool is_localhost(platen_text host)
{
    static const char suffix[] = ".localhost";
    size_t length = strlen(suffix);
    return same_name(host, (platen_text){suffix + 1, length - 1}) ||
           (host.length > length &&
            strncasecmp(host.bytes + host.length - length, suffix, length) == 0);
}

/* A web page can point a name of its own at this machine (DNS rebinding), but
 * cannot pose as an IP address or as localhost. */
static bool is_own_host(const char *host, const char *allowed)
{
    return !host || is_localhost(without_port(host)) || is_ip_address(without_port(host)) ||
           is_listed(allowed, host);
}

static bool is_own_origin(const http_request *http, const char *host, const char *allowed)
{
    const char *origin = http_header(http, MHD_HTTP_HEADER_ORIGIN);
    if (!origin) {
        return true;
    }
    /* The browser's own word, which holds even where a proxy has rewritten Host. */
    const char *site = http_header(http, "Sec-Fetch-Site");
    if (site && strcmp(site, "same-origin") == 0) {
        return true;
    }
    const char *authority = strstr(origin, "://");
    if (!authority) {
        return false;
    }
    authority += strlen("://");
    return (host && strcasecmp(authority, host) == 0) || is_listed(allowed, authority);
}

static refusal check_client(request *in)
{
    const struct settings *settings = in->service->settings;
    const http_request *http = in->http;
    if (settings->dev) {
        const char *host = http_header(http, MHD_HTTP_HEADER_HOST);
        if (!is_own_host(host, settings->allowed_hosts)) {
            return (refusal){MHD_HTTP_FORBIDDEN, "with --dev, this Host must be in allowed_hosts"};
        }
        if (!is_own_origin(http, host, settings->allowed_hosts)) {
            return (refusal){MHD_HTTP_FORBIDDEN,
                             "with --dev, this Origin must be in allowed_hosts"};
        }
    }
    if (in->service->tokens &&
        !tokens_accept(in->service->tokens, bearer_token(http), &in->token)) {
        return (refusal){MHD_HTTP_UNAUTHORIZED,
                         "send the server's token as \"Authorization: Bearer TOKEN\""};
    }
    return (refusal){0};
}

static refusal check_route(const struct settings *settings, const route *wanted, const char *method)
{
    if (!wanted->handle) {
        return (refusal){MHD_HTTP_NOT_FOUND,
                         settings->dev ? "no route has this path; see /preview and /openapi.json"
                                       : "no route has this path; see /openapi.json"};
    }
    if (wanted->audience == FOR_PREVIEW && !settings->dev) {
        return (refusal){MHD_HTTP_NOT_FOUND, "this route exists only with --dev"};
    }
    if (wanted->audience == FOR_AUTHORS && !settings->dev && !settings->allow_source) {
        return (refusal){MHD_HTTP_NOT_FOUND, "this route exists only with --dev or --allow-source"};
    }
    if (strcmp(method, wanted->method) == 0) {
        return (refusal){0};
    }
    if (route_takes_body(wanted)) {
        return (refusal){MHD_HTTP_METHOD_NOT_ALLOWED, "this route takes POST"};
    }
    return strcmp(method, MHD_HTTP_METHOD_HEAD) == 0
               ? (refusal){0}
               : (refusal){MHD_HTTP_METHOD_NOT_ALLOWED, "this route takes GET and HEAD"};
}

static enum MHD_Result find_member(void *found, enum MHD_ValueKind kind, const char *key,
                                   const char *value)
{
    (void)kind;
    (void)value;
    *(bool *)found |= member_find((platen_text){key, strlen(key)}, ~0U) != NULL;
    return MHD_YES;
}

static refusal check_post(const request *in)
{
    const http_request *http = in->http;
    /* Other values are let through, as some clients put their character set here. */
    static const char *const compressions[] = {"gzip", "x-gzip",   "deflate",   "br",
                                               "zstd", "compress", "x-compress"};
    const char *coding = http_header(http, MHD_HTTP_HEADER_CONTENT_ENCODING);
    for (size_t i = 0; coding && i < sizeof compressions / sizeof *compressions; i++) {
        if (is_listed(coding, compressions[i])) {
            return compressed;
        }
    }
    /* Or "/v1/email?locale=de" would silently give an English mail. */
    bool has_stray_member = false;
    if (!in->name.bytes) {
        MHD_get_connection_values(http->http, MHD_GET_ARGUMENT_KIND, find_member,
                                  &has_stray_member);
    }
    if (has_stray_member) {
        return (refusal){MHD_HTTP_BAD_REQUEST,
                         "this route takes its members in the body, not as query arguments"};
    }
    return (refusal){0};
}

refusal admission_check(request *in)
{
    const struct settings *settings = in->service->settings;
    bool is_probe = in->route->audience == FOR_PROBES;
    refusal refused = is_probe ? (refusal){0} : check_client(in);
    refused = refused.detail ? refused : check_route(settings, in->route, in->http->method);
    return refused.detail || !route_takes_body(in->route) ? refused : check_post(in);
}

refusal admission_check_body(const request *in)
{
    static const char gzip[] = "\x1F\x8B";
    static const char zstd[] = "\x28\xB5\x2F\xFD";
    char start[4] = "";
    upload_read(in->http->body, start, sizeof start, 0);
    bool is_compressed =
        memcmp(start, gzip, strlen(gzip)) == 0 || memcmp(start, zstd, strlen(zstd)) == 0;
    return is_compressed ? compressed : (refusal){0};
}
