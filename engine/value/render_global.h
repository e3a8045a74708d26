/* The name of the global that describes a render. Its row among the registry's functions has
 * `is_property` set, so the VM applies it when the name is read. */
#ifndef PLATEN_VALUE_RENDER_GLOBAL_H
#define PLATEN_VALUE_RENDER_GLOBAL_H

#define PLATEN_RENDER_GLOBAL "platen"

#endif
