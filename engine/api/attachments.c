/* Turns the attachments that a request asks for into those of the e-mail: checks each, finds or
 * renders its content, and fills in the name and the type where they were left out. */
#include <stdio.h>
#include <stdlib.h>

#include "api/draft.h"
#include "core/path.h"
#include "core/utf8.h"
#include "mail/mime/attachment.h"
#include "mail/mime/base64.h"
#include "mail/mime/body.h"
#include "mail/mime/field.h"

enum { MAX_REQUESTED = 100 };

/* What an e-mail's attachments point into, other than the request. */
struct platen_email_storage {
    platen_arena arena;
    platen_snapshot *snapshot;
};

enum { CONTENT, FILE_NAME, TEMPLATE, FILENAME, CONTENT_TYPE, CID, MEMBER_COUNT };

static const char *const member_names[MEMBER_COUNT] = {
    "content", "file", "template", "filename", "content_type", "cid",
};

/* One element of the request's list. */
typedef struct order {
    platen_draft *draft;
    platen_runtime *runtime;
    size_t number;                     /* from 1 */
    platen_text members[MEMBER_COUNT]; /* the bytes are NULL for one that is not given */
    platen_attachment result;
    platen_text plain; /* the content before base64; the bytes are NULL until it is needed */
} order;

/* ---- Storage ---- */

/* NULL if out of memory, with the error set. */
static platen_arena *storage_of(platen_draft *draft)
{
    platen_email *email = draft->email;
    if (!email->storage) {
        email->storage = malloc(sizeof *email->storage);
        if (!email->storage) {
            platen_error_out_of_memory(&draft->renderer->error);
            return NULL;
        }
        email->storage->arena = platen_arena_make(SIZE_MAX);
        /* Only the count of references changes. */
        email->storage->snapshot =
            platen_snapshot_retain((platen_snapshot *)draft->renderer->snapshot);
    }
    return &email->storage->arena;
}

void platen_email_free_attachments(platen_email *email)
{
    if (email->storage) {
        platen_arena_free(&email->storage->arena);
        platen_snapshot_release(email->storage->snapshot);
        free(email->storage);
    }
}

static bool keep_text(platen_arena *storage, platen_text *text)
{
    text->bytes = platen_arena_copy(storage, text->length > 0 ? *text : PLATEN_TEXT(""));
    return text->bytes != NULL;
}

bool platen_draft_attach(platen_draft *draft, platen_attachment attachment)
{
    platen_email *email = draft->email;
    platen_runtime *runtime = &draft->renderer->vm.runtime;
    draft->attached_length += attachment.content.length;
    if (draft->attached_length > email->max_output) {
        return platen_error_set(runtime->error, PLATEN_ERROR_LIMIT,
                                "with '%.*s', the attachments are longer than %zu bytes in base64 "
                                "(max_output)",
                                PLATEN_SHOW(attachment.filename), email->max_output);
    }
    platen_arena *storage = storage_of(draft);
    if (!storage || (attachment.cid.length > 0 &&
                     !platen_mail_table_intern(runtime, &draft->content_ids, attachment.cid, 1))) {
        return false;
    }
    email->attachments = platen_arena_grow(storage, email->attachments, email->attachment_count,
                                           &draft->attachment_capacity, sizeof attachment);
    if (!email->attachments || !keep_text(storage, &attachment.filename) ||
        !keep_text(storage, &attachment.content_type) || !keep_text(storage, &attachment.cid)) {
        return platen_error_out_of_memory(runtime->error);
    }
    attachment.size = platen_base64_decoded_length(attachment.content);
    email->attachments[email->attachment_count++] = attachment;
    return true;
}

/* ---- Reading the request ---- */

/* Fails with "attachment 2 ('invoice.pdf'): ...". */
__attribute__((format(printf, 3, 4))) static bool refuse(const order *self, platen_status status,
                                                         const char *format, ...)
{
    platen_error *error = self->runtime->error;
    char cause[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    platen_text name = self->members[FILENAME];
    if (name.length == 0 || platen_mime_find_control(name)) {
        return platen_error_set(error, status, "attachment %zu: %s", self->number, cause);
    }
    return platen_error_set(error, status, "attachment %zu ('%.*s'): %s", self->number,
                            PLATEN_SHOW(name), cause);
}

static bool read_member(order *self, platen_text key, platen_value value)
{
    platen_suggestion suggestion = {.wanted = key};
    for (size_t i = 0; i < MEMBER_COUNT; i++) {
        if (platen_text_is(key, member_names[i])) {
            return platen_value_kind(value) == PLATEN_KIND_NULL ||
                   platen_value_as_text(value, &self->members[i]) ||
                   refuse(self, PLATEN_ERROR_ARGUMENT, "\"%s\" must be a string, got %s",
                          member_names[i], platen_value_type_name(value));
        }
        platen_suggestion_offer(&suggestion, platen_text_of(member_names[i]));
    }
    refuse(self, PLATEN_ERROR_ARGUMENT, "unknown member \"%.*s\"", PLATEN_SHOW(key));
    platen_error_suggest(self->runtime->error, &suggestion);
    return false;
}

static bool read_members(order *self, platen_value object)
{
    if (platen_value_kind(object) != PLATEN_KIND_OBJECT) {
        return refuse(self, PLATEN_ERROR_ARGUMENT, "it must be an object, got %s",
                      platen_value_type_name(object));
    }
    /* First, so that every message can name the attachment. */
    platen_value_as_text(platen_value_get(object, "filename"), &self->members[FILENAME]);
    for (size_t i = 0; i < platen_value_count(object); i++) {
        platen_text key = PLATEN_TEXT("");
        platen_value_as_text(platen_value_key_at(object, i), &key);
        if (!read_member(self, key, platen_value_at(object, i))) {
            return false;
        }
    }
    const platen_text *given = self->members;
    return !!given[CONTENT].bytes + !!given[FILE_NAME].bytes + !!given[TEMPLATE].bytes == 1 ||
           refuse(self, PLATEN_ERROR_ARGUMENT,
                  "it needs exactly one of \"content\", \"file\" and \"template\"");
}

/* ---- Content ---- */

/* The buffer is in the e-mail's storage. */
static bool take_content(order *self, const platen_buffer *base64)
{
    self->result.content = platen_buffer_text(base64);
    return !base64->failed || platen_error_out_of_memory(self->runtime->error);
}

static bool encode_plain(order *self, platen_arena *storage)
{
    platen_buffer base64 = platen_buffer_in(storage);
    platen_base64_encode(&base64, self->plain);
    return take_content(self, &base64);
}

static bool is_line_break(char c)
{
    return c == '\n' || c == '\r';
}

/* Base64 on one line is used where it lies in the request. Lines are joined in a copy. */
static bool use_given_content(order *self, platen_arena *storage)
{
    platen_text given = self->members[CONTENT];
    size_t digit_count = platen_base64_digit_count(given);
    platen_text base64 = given;
    size_t at = digit_count;
    if (memchr(given.bytes + at, '\n', given.length - at) ||
        memchr(given.bytes + at, '\r', given.length - at)) {
        platen_buffer joined = platen_buffer_in(storage);
        platen_buffer_reserve(&joined, given.length);
        for (size_t start = 0; start < given.length; start = at + 1) {
            at = start + platen_base64_digit_count(platen_text_from(given, start));
            bool keeps_last = at < given.length && !is_line_break(given.bytes[at]);
            platen_buffer_add(&joined, platen_text_slice(given, start, at + keeps_last));
        }
        if (!take_content(self, &joined)) {
            return false;
        }
        base64 = self->result.content;
        digit_count = platen_base64_digit_count(base64);
    }
    platen_text padding = platen_text_from(base64, digit_count);
    if (!platen_text_starts_with(PLATEN_TEXT("=="), padding)) {
        bool is_data_url = platen_text_starts_caseless(base64, PLATEN_TEXT("data:"));
        return refuse(self, PLATEN_ERROR_ARGUMENT, "\"content\" is not base64 at character %zu; %s",
                      digit_count + 1,
                      is_data_url ? "give only what follows the comma of a data: URL"
                                  : "it takes A-Z, a-z, 0-9, + and /, and = at the end");
    }
    self->result.content = base64;
    return base64.length % 4 == 0 ||
           refuse(self, PLATEN_ERROR_ARGUMENT,
                  "\"content\" is not base64: it is cut off, or lacks the = at its end");
}

static bool refuse_file(const order *self, platen_text name)
{
    const platen_snapshot *snapshot = self->draft->renderer->snapshot;
    platen_suggestion suggestion = {.wanted = name};
    for (size_t i = 0; i < snapshot->assets.numbers.count; i++) {
        platen_suggestion_offer(&suggestion, platen_bytes(snapshot->assets.numbers.members[i].key));
    }
    char copy[256];
    platen_utf8_copy(copy, sizeof copy, name);
    /* A file that might be a template is read only up to a template's size. */
    bool may_be_too_large =
        platen_file_kind_of(copy) == PLATEN_FILE_TEMPLATE && !platen_is_text_name(name);
    refuse(self, PLATEN_ERROR_NOT_FOUND, "there is no file '%.*s' in the template directory%s",
           PLATEN_SHOW(name), may_be_too_large ? ", or it is binary and larger than 4 MiB" : "");
    platen_error_suggest(self->runtime->error, &suggestion);
    return false;
}

/* Samples, catalogs and globals are the service's own data, and not for recipients. */
static bool use_file(order *self, platen_arena *storage)
{
    const platen_snapshot *snapshot = self->draft->renderer->snapshot;
    platen_text name = self->members[FILE_NAME];
    const platen_file *file = platen_snapshot_find(snapshot, name);
    const platen_entry *entry =
        file ? platen_snapshot_entry(snapshot, platen_text_of(file->name)) : NULL;
    platen_stored_asset *asset = platen_snapshot_stored_asset(snapshot, name);
    if (file ? file->kind != PLATEN_FILE_TEMPLATE : !asset) {
        return refuse_file(self, name);
    }
    const char *problem = asset ? asset->file.problem : entry->content->problem;
    if (problem) {
        return refuse(self, PLATEN_ERROR_RENDER, "'%.*s' cannot be attached: %s", PLATEN_SHOW(name),
                      problem);
    }
    self->result.filename = platen_path_base(platen_text_of(asset ? asset->file.name : file->name));
    self->plain = asset ? asset->file.bytes : file->source;
    if (!asset) {
        return encode_plain(self, storage);
    }
    return platen_asset_base64(asset, &self->result.content) ||
           platen_error_out_of_memory(self->runtime->error);
}

static bool render_template(order *self, platen_output *out)
{
    platen_renderer *renderer = self->draft->renderer;
    platen_text name = self->members[TEMPLATE];
    platen_entry *entry = platen_choose_template(renderer, name);
    if (!entry) {
        platen_error cause;
        platen_fail_no_template(renderer->snapshot, name, PLATEN_ERROR_NOT_FOUND, &cause);
        return refuse(self, PLATEN_ERROR_NOT_FOUND, "%s", cause.message);
    }
    platen_syntax_of_file(name, &name);
    self->result.filename = platen_path_base(name);
    self->result.content_type = platen_text_of(entry->file.content_type);
    platen_value context;
    return platen_copy_deep(self->runtime, self->draft->request->context, &context) &&
           platen_render_entry(renderer, entry, context, platen_output_prefix(entry), out);
}

/* ---- Name and type ---- */

static bool choose_name_and_type(order *self)
{
    platen_attachment *result = &self->result;
    platen_text given_name = self->members[FILENAME];
    const char *known = given_name.length > 0 ? platen_type_of_name(given_name) : NULL;
    known = known                         ? known
            : result->filename.length > 0 ? platen_type_of_name(result->filename)
                                          : NULL;
    if (self->members[CONTENT_TYPE].length > 0) {
        result->content_type = platen_text_trim(self->members[CONTENT_TYPE]);
    } else if (known || result->content_type.length == 0) {
        result->content_type = platen_text_of(known ? known : PLATEN_UNKNOWN_TYPE);
    }
    if (given_name.length > 0 || result->filename.length > 0) {
        result->filename = given_name.length > 0 ? given_name : result->filename;
        return true;
    }
    platen_buffer name = platen_buffer_in(self->runtime->arena);
    platen_buffer_add_format(&name, "attachment-%zu%s", self->number,
                             platen_extension_of_type(result->content_type));
    result->filename = platen_buffer_text(&name);
    return platen_mail_check(self->runtime, &name);
}

/* "REQUEST" for a calendar with the line "METHOD:REQUEST"; empty if it has none. */
static platen_text calendar_method(platen_text calendar)
{
    for (size_t at = 0;
         (at = platen_text_find(calendar, PLATEN_TEXT("\n"), at)) != PLATEN_NOT_FOUND;) {
        platen_text line = platen_text_from(calendar, ++at);
        if (platen_text_starts_caseless(line, PLATEN_TEXT("METHOD:"))) {
            platen_text method = platen_text_from(line, strlen("METHOD:"));
            size_t length = 0;
            while (length < method.length && platen_is_letter(method.bytes[length])) {
                length++;
            }
            return platen_text_slice(method, 0, length);
        }
    }
    return PLATEN_TEXT("");
}

/* Without a charset, text is read as ASCII. Without its method, a calendar is a mere file. */
static bool complete_text_type(order *self)
{
    platen_text type = self->result.content_type;
    if (!platen_text_starts_caseless(type, PLATEN_TEXT("text/"))) {
        return true;
    }
    platen_buffer decoded = platen_buffer_in(self->runtime->arena);
    if (!self->plain.bytes) {
        platen_base64_decode(&decoded, self->result.content);
        self->plain = platen_buffer_text(&decoded);
    }
    bool is_calendar = platen_mime_type_is(type, "text/calendar");
    platen_buffer completed = platen_buffer_in(self->runtime->arena);
    platen_buffer_add(&completed, type);
    if (platen_mime_parameter(type, "charset").length == 0 &&
        (self->members[TEMPLATE].bytes || is_calendar || !platen_utf8_is_ascii(self->plain)) &&
        platen_utf8_valid_length(self->plain) == self->plain.length) {
        platen_buffer_add_string(&completed, "; charset=utf-8");
    }
    platen_text method = is_calendar ? calendar_method(self->plain) : PLATEN_TEXT("");
    if (method.length > 0 && platen_mime_parameter(type, "method").length == 0) {
        platen_buffer_add_format(&completed, "; method=%.*s", PLATEN_SHOW(method));
    }
    self->result.content_type = platen_buffer_text(&completed);
    return platen_mail_check(self->runtime, &decoded) &&
           platen_mail_check(self->runtime, &completed);
}

/* RFC 5545 ends every line with CRLF, which a template's file seldom does. */
static bool encode_rendered(order *self, platen_text text, platen_arena *storage)
{
    platen_buffer lines = platen_buffer_in(self->runtime->arena);
    self->plain = text;
    if (platen_mime_type_is(self->result.content_type, "text/calendar")) {
        platen_mime_add_with_crlf(&lines, platen_text_trim(text));
        platen_buffer_add(&lines, PLATEN_TEXT("\r\n"));
        self->plain = platen_buffer_text(&lines);
    }
    return platen_mail_check(self->runtime, &lines) && encode_plain(self, storage);
}

/* "<logo>" and "cid:logo" both mean "logo". */
static platen_text bare_id(platen_text id)
{
    if (id.length > 2 && id.bytes[0] == '<' && id.bytes[id.length - 1] == '>') {
        return platen_text_slice(id, 1, id.length - 1);
    }
    bool is_url =
        id.length > strlen("cid:") && platen_text_starts_caseless(id, PLATEN_TEXT("cid:"));
    return is_url ? platen_text_from(id, strlen("cid:")) : id;
}

static bool check_result(const order *self)
{
    const char *fault = platen_mime_attachment_fault(&self->result);
    if (fault) {
        return refuse(self, PLATEN_ERROR_ARGUMENT, "%s", fault);
    }
    return !platen_mail_table_get(&self->draft->content_ids, self->result.cid) ||
           refuse(self, PLATEN_ERROR_ARGUMENT, "an earlier one has the \"cid\" '%.*s' too",
                  PLATEN_SHOW(self->result.cid));
}

static bool add_requested(order *self, platen_value object)
{
    platen_arena *storage = storage_of(self->draft);
    if (!storage || !read_members(self, object)) {
        return false;
    }
    self->result.cid = self->members[CID].bytes ? bare_id(self->members[CID]) : PLATEN_TEXT("");
    platen_output rendered = {0};
    bool added =
        (self->members[CONTENT].bytes     ? use_given_content(self, storage)
         : self->members[FILE_NAME].bytes ? use_file(self, storage)
                                          : render_template(self, &rendered)) &&
        choose_name_and_type(self) &&
        (!rendered.bytes || encode_rendered(self, platen_output_text(rendered), storage)) &&
        complete_text_type(self) && check_result(self) &&
        platen_draft_attach(self->draft, self->result) &&
        platen_charge(self->runtime, self->result.content.length / 16);
    free(rendered.bytes);
    return added;
}

bool platen_draft_add_requested(platen_draft *draft)
{
    platen_runtime *runtime = &draft->renderer->vm.runtime;
    platen_value list = draft->request->attachments;
    platen_kind kind = platen_value_kind(list);
    if (kind == PLATEN_KIND_UNDEFINED || kind == PLATEN_KIND_NULL) {
        return true;
    }
    if (kind != PLATEN_KIND_ARRAY || platen_value_count(list) > MAX_REQUESTED) {
        return platen_error_set(runtime->error, PLATEN_ERROR_ARGUMENT,
                                "\"attachments\" must be a list of at most %d", MAX_REQUESTED);
    }
    for (size_t i = 0; i < platen_value_count(list); i++) {
        order self = {.draft = draft, .runtime = runtime, .number = i + 1};
        if (!add_requested(&self, platen_value_at(list, i))) {
            return false;
        }
    }
    return true;
}

platen_status platen_value_base64(platen_renderer *renderer, const void *bytes, size_t length,
                                  platen_value *out)
{
    platen_buffer base64 = platen_buffer_in(&renderer->arena);
    platen_base64_encode(&base64, (platen_text){bytes, length});
    return platen_outcome(renderer, platen_finish_string(&renderer->vm.runtime, &base64, 0, out),
                          NULL);
}
