/* The tree of components, and the state that the compiler's steps share. */
#ifndef PLATEN_MAIL_MJML_COMPILER_H
#define PLATEN_MAIL_MJML_COMPILER_H

#include "mail/mjml/components.h"
#include "mail/mjml/mjml.h"
#include "mail/table.h"

/* Elements within elements, counted through included files. */
enum { PLATEN_MJML_MAX_DEPTH = 100 };

typedef struct platen_mjml_attribute {
    struct platen_mjml_attribute *next;
    size_t id;
    platen_text name;
    platen_text value; /* once checked: safe to write, or with NULL bytes if it does not count */
} platen_mjml_attribute;

typedef struct platen_mjml_node {
    platen_mjml_component component;
    platen_text name;    /* as written */
    platen_text content; /* of an ending component, a comment or stray text */
    platen_mjml_attribute *attributes;
    struct platen_mjml_node *children;
    struct platen_mjml_node *next;
    const platen_mjml_file *file;
    const char *start; /* in the file's text */
} platen_mjml_node;

/* Some of the tree's nodes, in their order. All zero is an empty list. */
typedef struct platen_mjml_list {
    struct platen_mjml_link {
        const platen_mjml_node *node;
        struct platen_mjml_link *next;
    } * first, *last;
} platen_mjml_list;
typedef struct platen_mjml_link platen_mjml_link;

/* What <mj-head> defines. */
typedef struct platen_mjml_head {
    platen_text title;
    platen_text preview;
    platen_text breakpoint;
    platen_mjml_list defaults_for_all;
    platen_mjml_list defaults[PLATEN_MJML_BODY_COMPONENTS];
    platen_mail_table classes; /* from a name to the list of its definitions */
    platen_mjml_list fonts;
    platen_mjml_list styles;
    platen_mjml_list inline_styles;
    platen_mjml_list selectors;
    platen_mjml_list raws;
} platen_mjml_head;

/* The sheets that components need. */
enum { PLATEN_MJML_USES_IMAGE = 1, PLATEN_MJML_USES_HAMBURGER = 2, PLATEN_MJML_USES_ACCORDION = 4 };

typedef struct platen_mjml_compiler {
    platen_runtime *runtime;
    const platen_mjml_job *job;
    platen_mail_table warning_counts; /* by message */
    platen_mjml_head head;

    /* Writing the body. As with a buffer, a failure is noted here and checked afterwards. */
    platen_buffer body;
    bool failed;
    platen_mjml_values *base_values[PLATEN_MJML_BODY_COMPONENTS]; /* defaults and <mj-all> */
    size_t outlook_end; /* where the latest conditional comment ended */
    platen_text background_color;
    platen_text body_classes;

    /* What the body asks of the page's head. */
    platen_mail_table column_classes;
    platen_buffer column_rules; /* one on each line */
    platen_buffer carousel_rules;
    unsigned uses;
    unsigned widget_count; /* numbers the ids of menus and carousels */
} platen_mjml_compiler;

/* The value of the node's own attribute; NULL bytes if it has none. */
static inline platen_text platen_mjml_own_value(const platen_mjml_node *node, size_t id)
{
    const platen_mjml_attribute *attribute = node->attributes;
    while (attribute && attribute->id != id) {
        attribute = attribute->next;
    }
    return attribute ? attribute->value : (platen_text){0};
}

/* NULL if there is none. */
static inline platen_mjml_node *platen_mjml_first_child(const platen_mjml_node *node,
                                                        platen_mjml_component component)
{
    platen_mjml_node *child = node->children;
    while (child && child->component != component) {
        child = child->next;
    }
    return child;
}

/* problems.c. `at` points into the file's text. */

/* False if warnings are fatal. */
bool platen_mjml_warn(platen_mjml_compiler *compiler, const platen_mjml_file *file, const char *at,
                      const char *format, ...)
    __attribute__((format(printf, 4, 5), warn_unused_result));
/* Gives the runtime's error a place or, if it has one, a caller. Returns false. */
bool platen_mjml_locate_error(platen_mjml_compiler *compiler, const platen_mjml_file *file,
                              const char *at);

/* parser.c: the top-level nodes of one file, which stands `depth` elements deep. */
bool platen_mjml_parse(platen_mjml_compiler *compiler, const platen_mjml_file *file, size_t depth,
                       platen_mjml_node *top);

/* includes.c: the <mjml> element of the job's file, with every included file in its place. */
platen_mjml_node *platen_mjml_read(platen_mjml_compiler *compiler);

/* version3.c: changes the tree of an MJML 3 mail into that of MJML 4, and leaves others alone. */
bool platen_mjml_convert_version3(platen_mjml_compiler *compiler, platen_mjml_node *root);

/* check.c: of one node, and of a whole tree. */
bool platen_mjml_check_attributes(platen_mjml_compiler *compiler, platen_mjml_node *node);
bool platen_mjml_check(platen_mjml_compiler *compiler, platen_mjml_node *root);

/* head.c */
bool platen_mjml_gather_head(platen_mjml_compiler *compiler, const platen_mjml_node *head);

/* element.c */
bool platen_mjml_write_body(platen_mjml_compiler *compiler, const platen_mjml_node *root,
                            const platen_mjml_node *body_node);

/* fonts.c: links to the web fonts that the body and the sheets use. */
bool platen_mjml_write_fonts(platen_mjml_compiler *compiler, platen_buffer *out);

/* document.c */
bool platen_mjml_write_document(platen_mjml_compiler *compiler, const platen_mjml_node *root,
                                platen_buffer *out);

/* selectors.c: each replaces the heap buffer `html` with a changed copy. */
bool platen_mjml_set_html_attributes(platen_mjml_compiler *compiler, platen_buffer *html);
bool platen_mjml_inline_styles(platen_mjml_compiler *compiler, platen_buffer *html);

#endif
