/* What each file format gives to decode.c and notes.c, and what the formats share. */
#ifndef IMAGE_FORMATS_H
#define IMAGE_FORMATS_H

#include "base/file.h"
#include "image/image.h"
#include "image/note.h"

/* A stored image, or a piece of one. */
typedef struct {
    const char *name;
    const uint8_t *data;
    size_t size;
} EncodedBytes;

#define PNG_FILE_SIGNATURE "\x89PNG\r\n\x1a\n"
#define JPEG_FILE_SIGNATURE "\xff\xd8\xff"
#define EXR_FILE_SIGNATURE "v/1\x01"

/* Whether the bytes at `offset` are those of `text`. */
bool stored_has(EncodedBytes file, size_t offset, const char *text);

/* In formats with no bound of their own, a few bytes could fill gigabytes with one colour. */
enum {
    IMAGE_MOST_BASE_PIXELS = 1 << 25,
    IMAGE_MOST_PIXELS_PER_BYTE = 1024
};

/* Refuses a size that is outside the limits, or far too large for the file. */
bool stored_check_size(EncodedBytes file, int64_t width, int64_t height, tw_error *error);

/* No deflate stream grows by more than this factor. */
enum {
    DEFLATE_MOST_RATIO = 1032
};

/* A decoder that fails may leave pixels in `image`, for the caller to free. */
bool decode_png(EncodedBytes file, Image *image, tw_error *error);
bool decode_jpeg(EncodedBytes file, Image *image, tw_error *error);
bool decode_webp(EncodedBytes file, Image *image, tw_error *error);
bool decode_hdr(EncodedBytes file, Image *image, tw_error *error);
bool decode_exr(EncodedBytes file, Image *image, tw_error *error);
bool decode_tiff(EncodedBytes file, Image *image, tw_error *error);
bool decode_dds(EncodedBytes file, Image *image, tw_error *error);
bool decode_bmp(EncodedBytes file, Image *image, tw_error *error);
bool decode_tga(EncodedBytes file, Image *image, tw_error *error);

/* Whether a file that has no known signature is one for decode_tga(). */
bool is_tga(EncodedBytes file);

/* Several times quicker than libpng, for the kinds of PNG that most textures are. False, with no pixels left
 * behind, for any other kind and for any fault. */
bool decode_plain_png(EncodedBytes file, Image *image);

/* JPEG, EXR and TIFF have no checksums, so ours carry this note: a CRC-32 of all the file's other bytes. An
 * encoder writes the blank one, and then calls notes_seal(). */
#define BLANK_CHECKSUM_NOTE ((Note){"tweenray.crc32", "00000000"})
void notes_seal(Bytes file);

bool notes_check(Notes notes, tw_error *error);

#endif
