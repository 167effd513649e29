/* Stores a developed picture, whole or as parts that join to the same bytes. */
#ifndef DEVELOP_PICTURE_H
#define DEVELOP_PICTURE_H

#include "develop/manifests.h"
#include "image/encode.h"
#include "scene/settings.h"

/* All that storing needs to know beside the pixels. */
typedef struct {
    ImageFormat format;
    int jpeg_quality;
    bool is_half;
    bool has_alpha;
    unsigned passes; /* the FilmPass values whose channels follow the colour, in an EXR */
    Manifests manifests;
} PictureEncoding;

/* Without the manifests, which manifests_make() gives. */
PictureEncoding picture_encoding(const RenderSettings *settings, ImageFormat format);

/* Channels in the developed image. */
int picture_channel_count(PictureEncoding encoding);

bool picture_encode(const Image *image, PictureEncoding encoding, Notes notes, Pool *pool, Bytes *file,
                    tw_error *error);

/* Stores a region with no loss, as an EXR for FORMAT_EXR and otherwise as a PNG, and notes its encoding in
 * it. To join: picture_decode_part() each, image_paste() them into one image, and picture_encode() that.
 * The decoded manifests live in `arena`. */
bool picture_encode_part(const Image *image, PictureEncoding encoding, Notes notes, Pool *pool, Bytes *file,
                         tw_error *error);
bool picture_decode_part(const char *name, Bytes file, Image *image, PictureEncoding *encoding, Arena *arena,
                         tw_error *error);

#endif
