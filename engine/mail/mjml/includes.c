/* Puts included files in the place of each <mj-include>.
 *
 * A file of bare components takes that place as it is. Of a whole <mjml> document, the body's
 * content takes the place and the head's joins the end of the including document's head.
 * HTML becomes an <mj-raw>, and CSS an <mj-style> at the end of the head. */
#include "mail/html/document.h"
#include "mail/mjml/compiler.h"

typedef struct includer {
    platen_mjml_compiler *compiler;
    platen_mjml_node *additions; /* to the head */
    platen_mjml_node **additions_tail;
} includer;

/* The files that are being read, innermost first. */
typedef struct file_chain {
    const platen_mjml_file *file;
    const struct file_chain *outer;
} file_chain;

static bool expand(includer *in, platen_mjml_node *parent, const file_chain *chain, size_t depth);

/* Returns where a node after the list would go. */
static platen_mjml_node **append(platen_mjml_node **tail, platen_mjml_node *list)
{
    while (*tail) {
        tail = &(*tail)->next;
    }
    for (*tail = list; *tail;) {
        tail = &(*tail)->next;
    }
    return tail;
}

static platen_mjml_include_type type_of(const platen_mjml_node *include)
{
    platen_text type = platen_mjml_own_value(include, PLATEN_MJML_ID(type));
    if (platen_text_is(type, "css")) {
        return PLATEN_MJML_INCLUDE_CSS;
    }
    return platen_text_is(type, "html") ? PLATEN_MJML_INCLUDE_HTML : PLATEN_MJML_INCLUDE_MJML;
}

static const platen_mjml_file *fetch(includer *in, const platen_mjml_node *include,
                                     const file_chain *chain, size_t depth)
{
    platen_runtime *runtime = in->compiler->runtime;
    const platen_mjml_job *job = in->compiler->job;
    platen_text path = platen_mjml_own_value(include, PLATEN_MJML_ID(path));
    if (path.length == 0) {
        platen_fail(runtime, "<mj-include> needs a path");
        return NULL;
    }
    if (depth >= PLATEN_MJML_MAX_DEPTH) {
        platen_fail(runtime, "MJML elements and includes nest more than %d deep",
                    PLATEN_MJML_MAX_DEPTH);
        return NULL;
    }
    platen_mjml_file *file = platen_allocate(runtime, sizeof *file);
    if (!file || !platen_html_decode(runtime, &path) ||
        !job->include(job->host, include->file, path, type_of(include), file) ||
        !platen_charge(runtime, file->text.length)) {
        return NULL;
    }
    for (; chain; chain = chain->outer) {
        if (chain->file->origin == file->origin) {
            platen_fail(runtime, "'%.*s' includes itself", PLATEN_SHOW(path));
            return NULL;
        }
    }
    /* A sheet is taken as written, like one that a <link> names. */
    bool has_tags = type_of(include) == PLATEN_MJML_INCLUDE_CSS &&
                    (platen_text_find(file->text, PLATEN_TEXT("{{"), 0) != PLATEN_NOT_FOUND ||
                     platen_text_find(file->text, PLATEN_TEXT("{% "), 0) != PLATEN_NOT_FOUND);
    return !has_tags || platen_mjml_warn(in->compiler, include->file, include->start,
                                         "the template tags in '%.*s' are not run; include it with "
                                         "the template's own tag inside <mj-style>",
                                         PLATEN_SHOW(path))
               ? file
               : NULL;
}

static bool include_mjml(includer *in, const file_chain *chain, size_t depth,
                         platen_mjml_node **replacement)
{
    platen_mjml_node top = {0};
    if (!platen_mjml_parse(in->compiler, chain->file, depth, &top) ||
        !expand(in, &top, chain, depth)) {
        return false;
    }
    const platen_mjml_node *root = platen_mjml_first_child(&top, PLATEN_MJML_ROOT);
    const platen_mjml_node *head = root ? platen_mjml_first_child(root, PLATEN_MJML_HEAD) : NULL;
    const platen_mjml_node *body = root ? platen_mjml_first_child(root, PLATEN_MJML_BODY) : &top;
    in->additions_tail = append(in->additions_tail, head ? head->children : NULL);
    /* Components straight inside <mjml> are kept too, rather than lost. */
    *replacement = body ? body->children : head ? NULL : root->children;
    return true;
}

/* Turns the <mj-include> itself into a component that holds the file's text. */
static void become(platen_mjml_node *include, platen_mjml_component component, platen_text content)
{
    include->component = component;
    include->name = platen_mjml_components[component].name;
    include->content = content;
    include->attributes = NULL;
}

static void include_css(includer *in, platen_mjml_node *include, platen_text css)
{
    platen_mjml_attribute *inlining = include->attributes;
    while (inlining && inlining->id != PLATEN_MJML_ID(css_inline)) {
        inlining = inlining->next;
    }
    become(include, PLATEN_MJML_STYLE, css);
    if (inlining && platen_text_is(inlining->value, "inline")) {
        inlining->id = PLATEN_MJML_ID(is_inline);
        inlining->next = NULL;
        include->attributes = inlining;
    }
    in->additions_tail = append(in->additions_tail, include);
}

/* `include` is out of the tree. Gives the list of nodes that take its place. */
static bool replace(includer *in, platen_mjml_node *include, const file_chain *chain, size_t depth,
                    platen_mjml_node **replacement)
{
    if (!platen_mjml_check_attributes(in->compiler, include)) {
        return false;
    }
    const platen_mjml_file *file = fetch(in, include, chain, depth);
    if (!file) {
        return platen_mjml_locate_error(in->compiler, include->file, include->start);
    }
    switch (type_of(include)) {
    case PLATEN_MJML_INCLUDE_CSS:
        include_css(in, include, file->text);
        return true;
    case PLATEN_MJML_INCLUDE_HTML:
        become(include, PLATEN_MJML_RAW, file->text);
        *replacement = include;
        return true;
    default:
        return include_mjml(in, &(file_chain){file, chain}, depth + 1, replacement);
    }
}

static bool expand(includer *in, platen_mjml_node *parent, const file_chain *chain, size_t depth)
{
    for (platen_mjml_node **link = &parent->children; *link;) {
        platen_mjml_node *node = *link;
        if (node->component != PLATEN_MJML_INCLUDE) {
            if (node->children && !expand(in, node, chain, depth + 1)) {
                return false;
            }
            link = &node->next;
            continue;
        }
        platen_mjml_node *following = node->next;
        platen_mjml_node *replacement = NULL;
        *link = node->next = NULL;
        if (!replace(in, node, chain, depth, &replacement)) {
            return false;
        }
        link = append(link, replacement);
        *link = following;
    }
    return true;
}

static bool add_to_head(includer *in, platen_mjml_node *root)
{
    platen_mjml_node *head = platen_mjml_first_child(root, PLATEN_MJML_HEAD);
    if (!head) {
        head = platen_allocate(in->compiler->runtime, sizeof *head);
        if (!head) {
            return false;
        }
        *head =
            (platen_mjml_node){.next = root->children, .file = root->file, .start = root->start};
        become(head, PLATEN_MJML_HEAD, PLATEN_TEXT(""));
        root->children = head;
    }
    append(&head->children, in->additions);
    return true;
}

static bool warn_outside_root(platen_mjml_compiler *compiler, const platen_mjml_node *top,
                              const platen_mjml_node *root)
{
    const platen_mjml_node *node = top->children;
    while (node && (node == root || node->component == PLATEN_MJML_COMMENT)) {
        node = node->next;
    }
    return !node || platen_mjml_warn(compiler, node->file, node->start,
                                     "what stands outside <mjml> is left out");
}

platen_mjml_node *platen_mjml_read(platen_mjml_compiler *compiler)
{
    const platen_mjml_file *file = &compiler->job->file;
    platen_mjml_node top = {0};
    if (!platen_mjml_parse(compiler, file, 0, &top)) {
        return NULL;
    }
    platen_mjml_node *root = platen_mjml_first_child(&top, PLATEN_MJML_ROOT);
    if (!root) {
        platen_fail(compiler->runtime, "an MJML mail must have <mjml> as its root element");
        platen_mjml_locate_error(compiler, file,
                                 top.children ? top.children->start : file->text.bytes);
        return NULL;
    }
    includer in = {compiler, NULL, &in.additions};
    bool ok = warn_outside_root(compiler, &top, root) &&
              expand(&in, root, &(file_chain){file, NULL}, 1) &&
              (!in.additions || add_to_head(&in, root));
    return ok ? root : NULL;
}
