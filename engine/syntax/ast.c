/* Lists of nodes. */
#include "syntax/ast.h"

bool platen_nodes_add(platen_nodes *list, platen_node *node)
{
    if (!node) {
        return false;
    }
    *(list->last ? &list->last->next : &list->first) = node;
    while (node->next) {
        node = node->next;
    }
    list->last = node;
    return true;
}

size_t platen_node_count(const platen_node *list)
{
    size_t count = 0;
    for (; list; list = list->next) {
        count++;
    }
    return count;
}
