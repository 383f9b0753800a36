#include "readers/flame/programs.h"

#include <ctype.h>
#include <string.h>

static const struct flame_program PROGRAMS[] = {
    {
        .version = "FLAM3",
        .dialect = DIALECT_PLAIN,
        .brightness = 4,
        .gamma = 4,
        .highlight_power = -1,
        .filter = 0.5,
        .quality = 1,
        .dims_by_opacity = true,
        .fades_final = true,
        .gain = 268.0 / 256,
        .estimates_density = true,
        .heeds_filter_shape = true,
        .confuses_filter_names = true,
        .burn_in = 15,
        .walk_length = 10000,
    },
    {
        .version = "Apophysis",
        .dialect = DIALECT_APOPHYSIS,
        .brightness = 1,
        .gamma = 1,
        .highlight_power = -1,
        .filter = 0.5,
        .quality = 50,
        .unused_entries = 1,
        .rounds_entry = true,
        .gain = 268.0 / 256,
        .burn_in = 16,
        .walk_length = 10000,
        .revive = 16,
    },
    {
        .version = "EMBER",
        .dialect = DIALECT_FRACTORIUM,
        .brightness = 4,
        .gamma = 4,
        .highlight_power = 1,
        .filter = 0.5,
        .quality = 1,
        .unused_entries = 1,
        .fades_final = true,
        .pre_blur_is_disc = true,
        .gain = 1,
        .estimates_density = true,
        .heeds_filter_shape = true,
        .burn_in = 15,
        .walk_length = 10000,
    },
    /* Its walkers never end, so their beginnings must not show. */
    {
        .version = "JWildfire",
        .dialect = DIALECT_JWILDFIRE,
        .brightness = 4,
        .gamma = 4,
        .highlight_power = -1,
        .filter = 0.75,
        .quality = 100,
        .unused_entries = 2,
        .rounds_entry = true,
        .burn_in = 1000,
        .walk_length = 8192,
        .revive = 1000,
    },
};

const struct flame_program *flame_program_with(enum dialect dialect)
{
    dialect = dialect == DIALECT_NEARLY_JWILDFIRE ? DIALECT_JWILDFIRE : dialect;
    for (size_t k = 0; k < COUNT_OF(PROGRAMS); k++)
        if (PROGRAMS[k].dialect == dialect)
            return &PROGRAMS[k];
    return PROGRAMS;
}

/* JWildfire's oldest files have a bare number for their version, and a cam_zoom. */
const struct flame_program *flame_program_of(const struct element *flame)
{
    const char *version = xml_attribute(flame, "version");
    if (strcasecmp(flame->name, "jwf-flame") == 0 ||
        (version && isdigit((unsigned char)*version) && xml_attribute(flame, "cam_zoom")))
        return flame_program_with(DIALECT_JWILDFIRE);
    for (size_t k = 0; version && k < COUNT_OF(PROGRAMS); k++)
        if (strncasecmp(version, PROGRAMS[k].version, strlen(PROGRAMS[k].version)) == 0)
            return &PROGRAMS[k];
    return PROGRAMS;
}
