/* The rows of the image and environment nodes, which the loader, the compiler and the kernels all read. */
#ifndef SCENE_SHADER_IMAGE_ROWS_H
#define SCENE_SHADER_IMAGE_ROWS_H

/* Tiles are numbered along rows of ten unit squares. */
enum {
    UDIM_FIRST_TILE = 1001,
    UDIM_ROW = 10,
    UDIM_MOST_TILES = 1000
};

enum {
    IMAGE_ROW_FILE,
    IMAGE_ROW_TILES,
    IMAGE_ROW_COLOR_SPACE,
    IMAGE_ROW_ALPHA_MODE,
    IMAGE_ROW_INTERPOLATION,
    IMAGE_ROW_LENGTH,
    IMAGE_ROW_FIRST,
    IMAGE_ROW_START,
    IMAGE_ROW_LOOP,
    IMAGE_ROW_VECTOR,
    IMAGE_ROW_PROJECTION,
    IMAGE_ROW_BLEND, /* from here on, only of an image */
    IMAGE_ROW_EXTENSION,
    IMAGE_ROW_PREMULTIPLY,
    IMAGE_ROW_NORMAL /* in object space; the compiler links it for a box */
};

typedef enum {
    PROJECTION_FLAT,
    PROJECTION_BOX,
    PROJECTION_SPHERE,
    PROJECTION_TUBE
} ImageProjection;

#endif
