/* Encodes frames as .mp4, .webm or .gif, through the ffmpeg program. */
#ifndef SEQUENCE_VIDEO_H
#define SEQUENCE_VIDEO_H

#include "image/image.h"

typedef struct Video Video;

/* Whether the name's extension is that of a video. */
bool video_is_named(const char *path);

/* Whether a video of this name can be transparent. */
bool video_holds_alpha(const char *path);

/* Fails with advice if ffmpeg is not on the PATH. video_begin() checks this too. */
bool video_find_encoder(tw_error *error);

typedef struct {
    int width;
    int height;
    double fps;
    int quality;    /* 1 to 100 */
    bool has_alpha; /* kept in .webm and .gif; laid over black in .mp4 */
} VideoOptions;

/* Makes the folders and starts ffmpeg on a temporary file, so an unwritable output is found here. */
Video *video_begin(const char *path, VideoOptions options, tw_error *error);

/* The next frame: any RGB or RGBA image of the video's size. */
bool video_add(Video *video, const Image *image, tw_error *error);

/* Waits for ffmpeg and gives the file its name. */
bool video_finish(Video *video, tw_error *error);

/* Always called last. If the video was not finished, stops ffmpeg and leaves nothing behind. Takes NULL. */
void video_destroy(Video *video);

#endif
