/* Resolving and taking apart the names of files. */
#include "core/path.h"

platen_text platen_path_base(platen_text name)
{
    size_t slash = platen_text_find_last_byte(name, '/');
    return slash == PLATEN_NOT_FOUND ? name : platen_text_from(name, slash + 1);
}

platen_text platen_path_take_extension(platen_text *name)
{
    platen_text base = platen_path_base(*name);
    size_t dot = platen_text_find_last_byte(base, '.');
    platen_text extension = platen_text_from(base, dot == PLATEN_NOT_FOUND ? base.length : dot);
    name->length -= extension.length;
    return extension;
}

bool platen_path_resolve(platen_buffer *out, platen_text origin, platen_text path)
{
    /* Until the end, `out` holds whole parts, each with a slash after it. */
    origin.length -= platen_path_base(origin).length;
    platen_buffer_add(out, origin);
    for (size_t start = 0, end; start < path.length && !out->failed; start = end + 1) {
        end = platen_text_find(path, PLATEN_TEXT("/"), start);
        end = end == PLATEN_NOT_FOUND ? path.length : end;
        platen_text part = platen_text_slice(path, start, end);
        if (platen_text_is(part, "..")) {
            if (out->length == 0) {
                return false;
            }
            out->length--;
            out->length -= platen_path_base(platen_buffer_text(out)).length;
        } else if (part.length > 0 && !platen_text_is(part, ".")) {
            platen_buffer_add(out, part);
            platen_buffer_add_byte(out, '/');
        }
    }
    out->length -= out->length > 0;
    return true;
}
