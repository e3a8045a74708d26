/* Which properties have a counterpart among HTML's presentational attributes. */
#include "mail/css/presentation.h"

#define ASPECT(name) (1 << PLATEN_ASPECT_##name)
#define PROPERTY(name)                                                                             \
    {                                                                                              \
        name, sizeof(name) - 1                                                                     \
    }

static const struct {
    platen_text name;
    uint16_t aspects;
} properties[] = {
    {PROPERTY("width"), ASPECT(WIDTH)},
    {PROPERTY("max-width"), ASPECT(MAX_WIDTH)},
    {PROPERTY("height"), ASPECT(HEIGHT)},
    {PROPERTY("background"), ASPECT(BACKGROUND)},
    {PROPERTY("background-color"), ASPECT(BACKGROUND)},
    {PROPERTY("text-align"), ASPECT(TEXT_ALIGN)},
    {PROPERTY("vertical-align"), ASPECT(VERTICAL_ALIGN)},
    {PROPERTY("float"), ASPECT(FLOAT)},
    {PROPERTY("margin"), ASPECT(MARGIN_LEFT) | ASPECT(MARGIN_RIGHT)},
    {PROPERTY("margin-left"), ASPECT(MARGIN_LEFT)},
    {PROPERTY("margin-right"), ASPECT(MARGIN_RIGHT)},
};

uint16_t platen_aspects_of(platen_text name)
{
    for (size_t i = 0; i < PLATEN_COUNT(properties); i++) {
        if (platen_text_equal(name, properties[i].name)) {
            return properties[i].aspects;
        }
    }
    return 0;
}

unsigned platen_presentational_attribute(platen_text name)
{
    static const char *const names[] = {"width", "height", "bgcolor", "align", "valign"};
    for (size_t i = 0; i < PLATEN_COUNT(names); i++) {
        if (platen_text_is(name, names[i])) {
            return 1U << i;
        }
    }
    return 0;
}
