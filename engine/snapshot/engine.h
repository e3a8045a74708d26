/* The engine behind the public handle. */
#ifndef PLATEN_SNAPSHOT_ENGINE_H
#define PLATEN_SNAPSHOT_ENGINE_H

#include "locale/locale.h"
#include "syntax/syntax.h"

struct platen_engine {
    platen_arena arena;
    platen_options options; /* with its own copies of the strings */
    const platen_syntax *syntax;
    platen_locale_tag locale;
    platen_registry registry;
    struct platen_style_cache *styles;
};

#endif
