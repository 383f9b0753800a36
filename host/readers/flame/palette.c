#include "readers/flame/palette.h"

#include <stdlib.h>

#include "model/scene/palette.h"
#include "readers/flame/colors.h"

enum { COLORS_A_LINE = 8 };

/* A palette that is being written, as a list of lines of colours. */
struct writer {
    struct document *document;
    struct node *list;
    struct text line;
    size_t count;
};

static void end_line(struct writer *writer)
{
    if (writer->line.length)
        node_add_text(writer->document, writer->list, NULL, writer->line.data);
    text_free(&writer->line);
}

static void add_color(struct writer *writer, struct flame_color color, double brightness)
{
    text_printf(&writer->line, "%s#%06lx", writer->line.length ? ", " : "",
                flame_color_packed(color, brightness));
    if (++writer->count % COLORS_A_LINE == 0)
        end_line(writer);
}

/*
 * The coordinate at which to sample an entry of the scene's palette. That is the entry's middle,
 * unless an xform's colour lies within the entry. Many points have exactly that colour, and in a
 * striped palette the middle may fall on another stripe.
 */
static double coordinate_of_entry(const struct layer *layer, size_t entry, size_t entries)
{
    for (size_t k = 0; k < layer->xforms.count; k++) {
        const double color = CLAMP(layer->xforms.items[k].color, 0, 1);
        if (MIN((size_t)(color * (double)entries), entries - 1) == entry)
            return color;
    }
    return ((double)entry + 0.5) / (double)entries;
}

/* Gives a colour to each entry of the scene's palette that belongs to the layer. */
static void add_table(struct flame_reader *reader, const struct layer *layer,
                      const flame_colors *colors, bool stepped, struct writer *writer)
{
    const size_t entries = (size_t)(PALETTE_SIZE * (layer->color_range[1] - layer->color_range[0]));
    if (layer->brightness > reader->layer_gain)
        flame_note_ignored(reader, "a layer's weight where it takes a colour beyond white");
    for (size_t k = 0; k < entries; k++)
        add_color(writer,
                  flame_color_at(reader, colors, coordinate_of_entry(layer, k, entries), stepped),
                  layer->brightness / reader->layer_gain);
}

/* When colours are blended, colour k stands at k/count, so the last must stand at 1 as well. */
static void add_as_they_are(const flame_colors *colors, bool stepped, struct writer *writer)
{
    for (size_t k = 0; k < colors->count + !stepped; k++)
        add_color(writer, colors->items[MIN(k, colors->count - 1)], 1);
}

void flame_write_palette(struct flame_reader *reader, const layer_list *layers, struct node *image)
{
    struct document *document = reader->document;
    struct writer writer = {document, node_add(document, image, "palette", NODE_LIST)};
    const bool stepped = flame_is_from(reader, DIALECT_JWILDFIRE)
                             ? flame_setting(reader, "smooth_gradient", 0) == 0
                             : !flame_text_is(reader->flame, "palette_mode", "linear");
    const bool as_table =
        layers->count > 1 || layers->items->brightness != 1 || reader->program->unused_entries != 0;
    for (const struct layer *layer = layers->items; layer < layers->items + layers->count;
         layer++) {
        const flame_colors colors = flame_read_colors(reader, layer->element);
        if (!colors.count && layers->count > 1)
            flame_reject(reader, layer->element, "this layer has no palette");
        if (colors.count && as_table)
            add_table(reader, layer, &colors, stepped, &writer);
        else if (colors.count)
            add_as_they_are(&colors, stepped, &writer);
        free(colors.items);
    }
    while (as_table && writer.count % PALETTE_SIZE)
        add_color(&writer, (struct flame_color){0}, 1);
    end_line(&writer);
    if (writer.count)
        node_add_text(document, image, "palette_steps", stepped || as_table ? "true" : "false");
    else
        node_remove(image, "palette");
    if (!writer.count && !reader->failed)
        warnings_add(&document->warnings,
                     "%s:%u: this flame has no palette, so it gets the default one",
                     document->origin, reader->flame->line);
}
