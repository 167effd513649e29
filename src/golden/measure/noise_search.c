/* Keeps the most suspect window of a pair, for the tests of the noise mode. */
#include "golden/measure/noise_search.h"

#include <string.h>

void noise_search_add(NoiseSearch *search, double sigmas, int side, int column, int row)
{
    const ImagePair *pair = search->pair;
    search->sigmas = fmax(search->sigmas, sigmas);
    if (!(sigmas > search->limit) || (search->changed_side > 0 && search->changed_side < side)) {
        return;
    }
    if (search->changed_side > side) {
        memset(search->changed, 0, pair_size(pair) * sizeof(bool));
    }
    search->changed_side = side;
    int left = column > WINDOW_REACH ? (column - WINDOW_REACH) * side : 0;
    int top = row > WINDOW_REACH ? (row - WINDOW_REACH) * side : 0;
    for (int y = top; y < (row + WINDOW_REACH + 1) * side && y < pair->height; y++) {
        for (int x = left; x < (column + WINDOW_REACH + 1) * side && x < pair->width; x++) {
            size_t pixel = (size_t)y * (size_t)pair->width + (size_t)x;
            search->changed[pixel] = !pair_ignores(pair, pixel);
        }
    }
}
