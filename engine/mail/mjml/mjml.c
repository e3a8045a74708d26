/* Runs the compiler's steps in order. */
#include "mail/mjml/compiler.h"

/* HTML is usually this many times as long as its MJML. */
enum { USUAL_GROWTH = 5, LARGEST_RESERVED = 1 << 20 };

static bool run_steps(platen_mjml_compiler *compiler, platen_buffer *out)
{
    platen_mjml_node *root = platen_mjml_read(compiler);
    if (!root || !platen_mjml_convert_version3(compiler, root) ||
        !platen_mjml_check(compiler, root)) {
        return false;
    }
    const platen_mjml_node *body = platen_mjml_first_child(root, PLATEN_MJML_BODY);
    if (!body) {
        platen_fail(compiler->runtime, "<mjml> has no <mj-body>");
        return platen_mjml_locate_error(compiler, root->file, root->start);
    }
    const platen_mjml_node *head = platen_mjml_first_child(root, PLATEN_MJML_HEAD);
    if ((head && !platen_mjml_gather_head(compiler, head)) ||
        !platen_mjml_write_body(compiler, root, body)) {
        return false;
    }
    if (compiler->body.failed) {
        out->failed = true;
        out->over_limit = compiler->body.over_limit;
        return true;
    }
    return platen_mjml_write_document(compiler, root, out) &&
           (out->failed || !compiler->head.selectors.first ||
            platen_mjml_set_html_attributes(compiler, out)) &&
           (out->failed || !compiler->head.inline_styles.first ||
            platen_mjml_inline_styles(compiler, out));
}

bool platen_mjml_compile(platen_runtime *runtime, const platen_mjml_job *job, platen_buffer *out)
{
    platen_mjml_compiler compiler = {.runtime = runtime,
                                     .job = job,
                                     .body = platen_buffer_on_heap(out->limit),
                                     .column_rules = platen_buffer_in(runtime->arena),
                                     .carousel_rules = platen_buffer_in(runtime->arena)};
    size_t expected = platen_size_product(job->file.text.length, USUAL_GROWTH);
    platen_buffer_reserve(&compiler.body,
                          expected < out->limit && expected < LARGEST_RESERVED ? expected : 0);
    bool ok = run_steps(&compiler, out);
    platen_buffer_free(&compiler.body);
    return ok;
}
