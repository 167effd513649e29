/* Paints the layers that cover a place, from the bottom up. */
#include "load/svg/layers.h"

#include <string.h>

#include "mesh/outline/regions.h"

typedef struct {
    const SvgLayer *layers;
    uint32_t *sorted; /* room for all layers */
    uint32_t *paints; /* of the picture and of each clip; zero between calls */
} LayerPainter;

static int compare_indices(const void *first, const void *second)
{
    uint32_t a = *(const uint32_t *)first;
    uint32_t b = *(const uint32_t *)second;
    return (a > b) - (a < b);
}

static uint32_t topmost_paint(const void *context, const Windings *windings)
{
    const LayerPainter *painter = context;
    memcpy(painter->sorted, windings->layers, windings->count * sizeof(uint32_t));
    qsort(painter->sorted, windings->count, sizeof(uint32_t), compare_indices);
    for (uint32_t i = 0; i < windings->count; i++) {
        const SvgLayer *layer = &painter->layers[painter->sorted[i]];
        bool is_filled = !layer->is_even_odd || windings->of_layer[painter->sorted[i]] % 2 != 0;
        if (is_filled && (layer->clip == 0 || painter->paints[layer->clip] != 0)) {
            painter->paints[layer->owner] = layer->paint;
        }
    }
    uint32_t paint = painter->paints[0];
    for (uint32_t i = 0; i < windings->count; i++) {
        painter->paints[painter->layers[painter->sorted[i]].owner] = 0;
    }
    return paint;
}

bool svg_find_regions(const SvgLayers *layers, Outline *borders, tw_error *error)
{
    LayerPainter painter = {layers->layers.items, NEW(uint32_t, layers->layers.count),
                            NEW(uint32_t, layers->clip_count + 1)};
    FillRule rule = {
        .label = topmost_paint, .context = &painter, .layer_count = (uint32_t)layers->layers.count};
    bool ok = ((painter.sorted && painter.paints) || fail_memory(error)) &&
              regions_find(&layers->outline, rule, borders, error);
    free(painter.sorted);
    free(painter.paints);
    return ok;
}
