/* An XML element and its children, read by expat once flame editors' usual slips are mended. */
#pragma once

#include "base/memory.h"
#include "base/text.h"

struct attribute {
    const char *name, *value;
    bool is_read; /* for the caller to set */
};

struct element {
    const char *name, *text;
    struct attribute *attributes; /* in the order of the file */
    size_t attribute_count;
    size_t parent; /* its place among the elements; the root is its own */
    unsigned line;
    bool is_read;
};

/* Empty when zeroed. */
struct xml {
    struct arena arena;
    LIST(struct element) elements; /* in the order of the file, down to two levels below the root */
};

/* `line` is that of the first byte. No DTD is seen, so no entity can fetch or expand. */
bool xml_parse(struct xml *xml, const char *source, size_t length, const char *origin,
               unsigned line, struct error *error);
void xml_free(struct xml *xml);

/* NULL if there is none. The last of that name, in any letter case, wins. */
const char *xml_attribute(const struct element *element, const char *name);

/* Changes an attribute, or adds it. The texts must last as long as the XML. */
void xml_set_attribute(struct xml *xml, struct element *element, const char *name,
                       const char *value);
