/* Encodes frames as .mp4, .mov, .webm or .gif, through the ffmpeg program. */
#ifndef SEQUENCE_VIDEO_VIDEO_H
#define SEQUENCE_VIDEO_VIDEO_H

#include "image/encode.h"
#include "sequence/video/soundtrack.h"

#define VIDEO_EXTENSIONS ".mp4, .mov, .webm or .gif"

typedef struct Video Video;

/* Whether the name's extension is that of a video. */
bool video_is_named(const char *path);

bool video_holds_sound(const char *path);

/* What to develop its frames as, for the alpha and the depth that it holds. */
ImageFormat video_frame_format(const char *path);

typedef struct {
    int width;
    int height;
    double fps;
    int quality;    /* 1 to 100 */
    bool has_alpha; /* laid over black in .mp4, and kept in the others */
    SoundPlacement sound;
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
