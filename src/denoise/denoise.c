/* The denoiser, block by block: features.c describes the pixels, network.c weighs them, and gather.c
 * averages.
 */
#include "denoise/denoise.h"

#include <stdlib.h>

#include "denoise/gather.h"
#include "render/film/region.h"

enum {
    REACH = 5 * NETWORK_CELL, /* nothing farther from a pixel's cell changes its result */
    LARGEST_BLOCK = 640       /* pixels a side; a larger film is done in blocks, to bound the memory */
};

static int whole_cells(int pixels)
{
    return (pixels + NETWORK_CELL - 1) / NETWORK_CELL * NETWORK_CELL;
}

/* The network's cells are counted from the film's corner, so the part's must fall on those of the whole. */
Region denoise_apron(Region part, Region whole)
{
    int left = (part.x - whole.x) % NETWORK_CELL;
    int top = (part.y - whole.y) % NETWORK_CELL;
    Region cells = {part.x - left, part.y - top, whole_cells(part.width + left),
                    whole_cells(part.height + top)};
    return region_overlap(region_grow(cells, REACH), whole);
}

static int block_side(int size)
{
    int count = (size + LARGEST_BLOCK - 1) / LARGEST_BLOCK;
    return count > 0 ? whole_cells((size + count - 1) / count) : 1;
}

bool denoise(const Film *film, float gain, Isa isa, Pool *pool, Vec4 *clean, tw_error *error)
{
    Network network;
    bool ok = network_load(&network, error);
    Region whole = film->region;
    int width = block_side(whole.width);
    int height = block_side(whole.height);
    for (int y = 0; y < whole.height; y += height) {
        for (int x = 0; ok && x < whole.width; x += width) {
            Region block = region_overlap((Region){whole.x + x, whole.y + y, width, height}, whole);
            FilmWindow window = {.film = film, .region = denoise_apron(block, whole), .gain = gain};
            Inference inference = {.network = &network, .isa = isa, .pool = pool};
            ok = inference_run(&inference, &window, error) &&
                 gather_light(&inference, &window, block, clean, error);
            inference_free(&inference);
        }
    }
    free(network.weights);
    return ok;
}
