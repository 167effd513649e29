/* The parts of a TIFF file as we write it, by the specification's revision 6.0. */
#ifndef IMAGE_TIFF_LAYOUT_H
#define IMAGE_TIFF_LAYOUT_H

/* Little-endian, with the directory next. */
#define TIFF_OWN_HEADER "II*\0\10\0\0\0"

/* A directory is a count in two bytes, and entries: a tag, a type, a count, and the values or their offset.
 */
enum {
    TIFF_OWN_HEADER_SIZE = 8,
    TIFF_FIRST_ENTRY_OFFSET = 10,
    TIFF_ENTRY_SIZE = 12
};

typedef enum {
    TIFF_TYPE_TEXT = 2,
    TIFF_TYPE_SHORT = 3,
    TIFF_TYPE_LONG = 4,
    TIFF_TYPE_RATIONAL = 5
} TiffType;

typedef enum {
    TIFF_TAG_WIDTH = 256,
    TIFF_TAG_HEIGHT = 257,
    TIFF_TAG_BITS = 258,
    TIFF_TAG_COMPRESSION = 259,
    TIFF_TAG_PHOTOMETRIC = 262,
    TIFF_TAG_DESCRIPTION = 270,
    TIFF_TAG_STRIP_OFFSETS = 273,
    TIFF_TAG_ORIENTATION = 274,
    TIFF_TAG_SAMPLES = 277,
    TIFF_TAG_STRIP_ROWS = 278,
    TIFF_TAG_STRIP_SIZES = 279,
    TIFF_TAG_X_RESOLUTION = 282,
    TIFF_TAG_Y_RESOLUTION = 283,
    TIFF_TAG_PLANES = 284,
    TIFF_TAG_RESOLUTION_UNIT = 296,
    TIFF_TAG_PREDICTOR = 317,
    TIFF_TAG_EXTRA_SAMPLES = 338
} TiffTag;

#endif
