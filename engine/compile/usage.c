/* Questions about what a part of the tree uses. */
#include "compile/compiler.h"

typedef enum first_use { UNUSED, READ, WRITTEN } first_use;

static bool is_name(const platen_node *node, const char *name)
{
    return node && node->kind == PLATEN_NODE_NAME && platen_text_is(node->name, name);
}

static const platen_node *find_in_target(const platen_node *target, const char *name)
{
    const platen_node *found = is_name(target, name) ? target : NULL;
    for (const platen_node *part = target->operands; part && !found; part = part->next) {
        found = find_in_target(part, name);
    }
    return found;
}

static first_use find_first_use(const platen_node *nodes, const char *name)
{
    for (const platen_node *node = nodes; node; node = node->next) {
        if (is_name(node, name)) {
            return READ;
        }
        if ((node->target && find_in_target(node->target, name)) ||
            (node->kind == PLATEN_NODE_PARAMETER && platen_text_is(node->name, name))) {
            return WRITTEN;
        }
        for (size_t i = 0; i < PLATEN_NODE_CHILDREN && node->kind != PLATEN_NODE_BLOCK; i++) {
            first_use use = find_first_use(platen_node_child(node, i), name);
            if (use != UNUSED) {
                return use;
            }
        }
    }
    return UNUSED;
}

bool platen_reads_first(const platen_node *nodes, const char *name)
{
    return find_first_use(nodes, name) == READ;
}

const platen_node *platen_find_assignment(const platen_node *nodes, const char *name)
{
    const platen_node *found = NULL;
    for (const platen_node *node = nodes; node && !found; node = node->next) {
        bool assigns = node->kind == PLATEN_NODE_SET || node->kind == PLATEN_NODE_SET_BLOCK ||
                       node->kind == PLATEN_NODE_FOR;
        found = assigns ? find_in_target(node->target, name) : NULL;
        if (!found && node->kind == PLATEN_NODE_IF) {
            found = platen_find_assignment(node->operands, name);
        }
        found = found ? found : platen_find_assignment(node->body, name);
        found = found ? found : platen_find_assignment(node->otherwise, name);
    }
    return found;
}

bool platen_passes_on(const platen_node *nodes, const char *name)
{
    for (const platen_node *node = nodes; node; node = node->next) {
        if (is_name(node, name)) {
            return true;
        }
        if (node->kind == PLATEN_NODE_ATTRIBUTE && is_name(node->subject, name)) {
            continue;
        }
        for (size_t i = 0; i < PLATEN_NODE_CHILDREN; i++) {
            if (platen_passes_on(platen_node_child(node, i), name)) {
                return true;
            }
        }
    }
    return false;
}

bool platen_has_node(const platen_node *nodes, platen_node_kind kind, unsigned flags)
{
    for (const platen_node *node = nodes; node; node = node->next) {
        if ((node->kind == kind && (node->flags & flags) == flags) ||
            (node->kind == PLATEN_NODE_IF && platen_has_node(node->operands, kind, flags)) ||
            platen_has_node(node->body, kind, flags) ||
            platen_has_node(node->otherwise, kind, flags)) {
            return true;
        }
    }
    return false;
}

bool platen_is_constant(const platen_node *node)
{
    if (node->kind == PLATEN_NODE_NAME || node->kind == PLATEN_NODE_CALL ||
        node->kind == PLATEN_NODE_CAPTURED || node->kind == PLATEN_NODE_CONTEXT ||
        node->kind == PLATEN_NODE_INHERITED || node->kind == PLATEN_NODE_RENDERED_SUPER) {
        return false;
    }
    for (size_t i = 0; i < PLATEN_NODE_CHILDREN; i++) {
        for (const platen_node *child = platen_node_child(node, i); child; child = child->next) {
            if (!platen_is_constant(child)) {
                return false;
            }
        }
    }
    return true;
}

bool platen_spells_path(const platen_node *nodes, platen_text name)
{
    for (const platen_node *node = nodes; node; node = node->next) {
        bool is_string = node->kind == PLATEN_NODE_CONSTANT && node->value.type == PLATEN_STRING;
        platen_text text = is_string ? platen_bytes(node->value) : PLATEN_TEXT("");
        if (platen_text_starts_caseless(text, name) &&
            (text.length == name.length || text.bytes[name.length] == '.')) {
            return true;
        }
        for (size_t i = 0; i < PLATEN_NODE_CHILDREN; i++) {
            if (platen_spells_path(platen_node_child(node, i), name)) {
                return true;
            }
        }
    }
    return false;
}
