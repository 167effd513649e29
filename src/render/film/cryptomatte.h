/* Cryptomatte: ids made from names, and the ranking of those that a pixel shows. */
#ifndef RENDER_FILM_CRYPTOMATTE_H
#define RENDER_FILM_CRYPTOMATTE_H

#include "render/film/film.h"
#include "scene/scene.h"

enum {
    MATTE_MOST_IDS = 64 /* that are counted in one pixel */
};

/* The bits of the float that stands for a name. Never 0, which stands for nothing. */
uint32_t cryptomatte_id(const char *name);

/* A matte tells nodes or materials apart. How many there are, and the name under which each is filed. */
size_t cryptomatte_name_count(const Parts *parts, MatteKind kind);
const char *cryptomatte_name(const Parts *parts, MatteKind kind, size_t index);

/* How many of a pixel's samples showed each id. Empty when `count` is 0. */
typedef struct {
    int count;
    struct {
        uint32_t id;
        uint32_t samples;
    } items[MATTE_MOST_IDS];
} MatteTally;

void matte_tally_add(MatteTally *tally, uint32_t id);

/* The `levels` ids that cover most of a pixel of so many samples, largest first, and zeros after the last. */
void matte_tally_rank(const MatteTally *tally, int samples, int levels, MatteLevel *ranked);

#endif
