#include "model/variation/variation.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

const char *const DIALECT_NAMES[] = {"plain",     "apophysis",   "fractorium",
                                     "jwildfire", "jwildfire-9", NULL};
const char *const STAGE_NAMES[] = {"pre", "sum", "post", NULL};

/*
 * Java's standard generator, by which some of JWildfire's variations turn a seed into places. Its
 * 48 bits are two halves, the parts of a complex number, so that all products are exact in doubles.
 * seeded(n) is the state that gives the first number, uniform(s) that number, and later(s) the
 * state that gives the next.
 */
#define JAVA_RANDOM                                                                                \
    "H = 2^24; bit(n, k) = mod(floor(n/2^k), 2);"                                                  \
    "xor(p, q) = (t = 0; for k < 24 { t = t + 2^k*(bit(p, k) != bit(q, k)); } t);"                 \
    "stepped(s) = (low = 15525485*re(s) + 11;"                                                     \
    "  mod(low, H) + I*mod(15525485*im(s) + 1502*re(s) + floor(low/H), H));"                       \
    "seeded(n) = stepped(xor(n, 15525485) + I*xor(floor(n/H), 1502));"                             \
    "later(s) = stepped(stepped(s)); uniform(s) = (im(s) + re(s)/H)/H;"

const struct variation VARIATIONS[] = {
#include "model/variation/flam3.inc"

#include "model/variation/blurs.inc"
#include "model/variation/colors.inc"
#include "model/variation/crops.inc"
#include "model/variation/mirrors.inc"
#include "model/variation/plane.inc"
#include "model/variation/plots.inc"
#include "model/variation/shapes.inc"
#include "model/variation/space.inc"
#include "model/variation/tiles.inc"
#include "model/variation/waves.inc"
    {NULL},
};

static const struct variation *find_exactly(const char *name)
{
    const size_t length = strcspn(name, "#");
    for (const struct variation *variation = VARIATIONS; variation->name; variation++)
        if (strncasecmp(variation->name, name, length) == 0 && !variation->name[length])
            return variation;
    return NULL;
}

static enum variation_stage stage_of_name(const char *name)
{
    return !strncasecmp(name, "pre_", 4)    ? STAGE_PRE
           : !strncasecmp(name, "post_", 5) ? STAGE_POST
                                            : STAGE_SUM;
}

const struct variation *variation_find(const char *name, enum variation_stage *stage)
{
    const struct variation *variation = find_exactly(name);
    *stage = stage_of_name(name);
    if (!variation && *stage != STAGE_SUM)
        variation = find_exactly(strchr(name, '_') + 1);
    if (variation && *stage == STAGE_SUM && variation->traits & AFTER_SUM)
        *stage = STAGE_POST;
    return variation;
}

struct variation_use variation_use_of(const char *name)
{
    struct variation_use use;
    use.variation = variation_find(name, &use.named);
    use.stage = use.named;
    return use;
}

const char *variation_prefix(struct variation_use use)
{
    const bool implied = stage_of_name(use.variation->name) == use.named ||
                         (use.variation->traits & AFTER_SUM && use.named == STAGE_POST);
    return implied ? "" : use.named == STAGE_PRE ? "pre_" : "post_";
}

size_t variation_parameters(const struct variation *variation,
                            struct variation_parameter parameters[MOST_VARIATION_PARAMETERS])
{
    size_t count = 0;
    for (const char *at = variation->parameters; *at; count++) {
        const size_t length = strcspn(at, "= "), whole = strcspn(at, " ");
        char usual[32] = "0";
        if (whole > length)
            *(char *)mempcpy(usual, at + length + 1, whole - length - 1) = '\0';
        parameters[count] = (struct variation_parameter){0};
        memcpy(parameters[count].name, at, length);
        parse_number(usual, &parameters[count].usual);
        at += whole + strspn(at + whole, " ");
    }
    return count;
}

size_t variation_texts(const struct variation *variation,
                       struct variation_text texts[MOST_VARIATION_TEXTS])
{
    size_t count = 0;
    int length = 0;
    for (const char *at = variation->texts;
         at && count < MOST_VARIATION_TEXTS &&
         sscanf(at, " %15[^=]=%15s%n", texts[count].name, texts[count].usual, &length) == 2;
         at += length)
        count++;
    return count;
}
