/* The passes of an EXR picture: which the settings ask for, their channels, and their values. */
#ifndef DEVELOP_PASSES_H
#define DEVELOP_PASSES_H

#include "image/encode.h"
#include "render/film/film.h"
#include "scene/scene.h"

enum {
    /* The colour, the small passes, the light's parts and the mattes. */
    PICTURE_MOST_CHANNELS = 4 + 15 + 3 * LIGHT_PASS_COUNT + 2 * MATTE_KINDS * MATTE_MOST_LEVELS,
    CHANNEL_NAME_SIZE = 32
};

/* It points into itself, so it cannot be copied. */
typedef struct {
    int count;
    ExrChannel items[PICTURE_MOST_CHANNELS];
    char names[PICTURE_MOST_CHANNELS][CHANNEL_NAME_SIZE];
} PictureChannels;

/* A sum of FilmPass values. */
unsigned passes_wanted(const OutputPasses *passes);

/* Whether passes_wanted() can give this sum. */
bool passes_are_valid(unsigned long passes);

/* "CryptoObject" and so on. */
const char *passes_matte_name(MatteKind kind);

/* The colour's channels, and then those of the passes. */
void passes_list_channels(unsigned passes, bool has_alpha, bool is_half, PictureChannels *channels);

typedef struct {
    const Film *film;
    const Parts *parts;
    unsigned passes;
    float gain;
    const Vec4 *denoised; /* the film's colour after denoising, or NULL */
} PassSource;

/* Writes the values that follow a pixel's colour, over zeros. `index` is NONE outside the film. */
void passes_copy(const PassSource *source, ptrdiff_t index, float *to);

#endif
