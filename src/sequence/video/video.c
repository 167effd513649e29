/* Encodes frames as .mp4, .mov, .webm or .gif, through the ffmpeg program.
 *
 * ffmpeg writes to a nameless file in the output's folder, which is copied to its name once it is complete.
 * So nothing is left behind however we are stopped. */
#include "sequence/video/video.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/path.h"
#include "base/word.h"
#include "sequence/video/ffmpeg.h"

/* The matrix and the range are spelt out, since ffmpeg would choose the ones of standard-definition TV. */
#define TO_BT709                                                                                             \
    "scale=out_color_matrix=bt709:out_range=tv:flags=bicubic+accurate_rnd+full_chroma_inp," FRAME_TAGS

/* From version 7 on, ffmpeg takes the tags from the frames, and no longer from the encoder's options. */
#define FRAME_TAGS "setparams=color_primaries=bt709:color_trc=iec61966-2-1"
#define COLOR_TAGS "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv"

typedef enum {
    VIDEO_MP4,
    VIDEO_MOV,
    VIDEO_WEBM,
    VIDEO_GIF,
    VIDEO_KIND_COUNT
} VideoKind;

struct Video {
    Arena arena;
    const char *path;
    VideoKind kind;
    VideoOptions options;
    int channels;
    size_t frame_count;
    FILE *encoded;
    FILE
        *spool; /* a GIF's frames, which are read twice: once for the palette, and once to be drawn with it */
    FILE *soundtrack;
    Child encoder;
};

static VideoKind kind_of(const char *path)
{
    static const char *const EXTENSIONS[VIDEO_KIND_COUNT] = {"mp4", "mov", "webm", "gif"};
    VideoKind kind = VIDEO_MP4;
    while (kind < VIDEO_KIND_COUNT && !word_equal(path_extension(path), EXTENSIONS[kind])) {
        kind++;
    }
    return kind;
}

bool video_is_named(const char *path)
{
    return kind_of(path) != VIDEO_KIND_COUNT;
}

bool video_holds_sound(const char *path)
{
    return kind_of(path) != VIDEO_GIF;
}

ImageFormat video_frame_format(const char *path)
{
    VideoKind kind = kind_of(path);
    return kind == VIDEO_MP4 ? FORMAT_JPEG : kind == VIDEO_MOV ? FORMAT_DEEP_VIDEO : FORMAT_PNG;
}

/* The encoders' constant rate factor falls from its worst value as the quality rises. */
static long rate_factor(int quality, int worst, int best)
{
    return lround(worst + (best - worst) * quality / 100.0);
}

static void add_encoding(Text *command, const Video *video)
{
    const VideoOptions *options = &video->options;
    if (video->kind == VIDEO_MP4) {
        /* Players want H.264 with halved colour, and so even sides: the last row and column are repeated. */
        text_format(
            command,
            " -vf format=gbrp,pad=ceil(iw/2)*2:ceil(ih/2)*2,fillborders=right=%d:bottom=%d:mode=smear,"
            "%s -c:v libx264 -pix_fmt yuv420p -crf %ld %s -movflags +faststart -f mp4",
            options->width % 2, options->height % 2, TO_BT709, rate_factor(options->quality, 51, 10),
            COLOR_TAGS);
    } else if (video->kind == VIDEO_MOV) {
        text_format(command,
                    " -vf %s:colorspace=bt709 -c:v prores_ks -vendor apl0 %s %s -movflags "
                    "+faststart+write_colr -f mov",
                    TO_BT709,
                    options->has_alpha ? "-profile:v 4444 -pix_fmt yuva444p10le"
                                       : "-profile:v hq -pix_fmt yuv422p10le",
                    COLOR_TAGS);
    } else if (video->kind == VIDEO_WEBM) {
        text_format(command,
                    " -vf %s -c:v libvpx-vp9 -pix_fmt %s -crf %ld -b:v 0 -cpu-used 2 -row-mt 1 %s -f webm",
                    TO_BT709, options->has_alpha ? "yuva420p" : "yuv420p",
                    rate_factor(options->quality, 63, 13), COLOR_TAGS);
    } else {
        /* One palette and an ordered dither, so that what stands still does not flicker. */
        text_add(command, " -filter_complex [0]palettegen[palette];[1][palette]paletteuse=dither=bayer:"
                          "bayer_scale=4 -loop 0 -f gif");
    }
}

static bool start_encoder(Video *video, tw_error *error)
{
    static const char *const PIXELS[2][2] = {{"rgb24", "rgba"}, {"rgb48le", "rgba64le"}};
    static const char *const SOUND_CODECS[VIDEO_KIND_COUNT] = {
        [VIDEO_MP4] = "aac -b:a 256k", [VIDEO_MOV] = "pcm_s24le", [VIDEO_WEBM] = "libopus -b:a 160k"};
    Text command = {0};
    for (int i = 0; i < (video->spool ? 2 : 1); i++) {
        text_format(&command, " -f rawvideo -pixel_format %s -video_size %dx%d -framerate %.17g -i %s",
                    PIXELS[video->kind == VIDEO_MOV][video->channels == 4], video->options.width,
                    video->options.height, video->options.fps, video->spool ? "file:/dev/fd/0" : "pipe:0");
    }
    if (video->soundtrack) {
        text_format(&command, " " SOUNDTRACK_FORMAT " -i file:/dev/fd/3 -c:a %s -flags:a +bitexact",
                    SOUND_CODECS[video->kind]);
    }
    add_encoding(&command, video);
    text_add(&command, " -fflags +bitexact -flags:v +bitexact file:/dev/fd/1");
    return ffmpeg_start(&video->encoder, &command,
                        (FfmpegFiles){video->spool, video->encoded, video->soundtrack}, error);
}

static bool open_video(Video *video, const char *path, tw_error *error)
{
    if (video->kind == VIDEO_KIND_COUNT) {
        return fail_in(error, path, "a video's name must end in " VIDEO_EXTENSIONS);
    }
    if (file_is_folder(path)) {
        error_set(error, TW_SYSTEM, (Location){.file = path}, "cannot write it: it is a folder");
        return false;
    }
    video->path = arena_text(&video->arena, path);
    video->channels = video->options.has_alpha && video->kind != VIDEO_MP4 ? 4 : 3;
    const SoundPlacement *sound = &video->options.sound;
    return (video->path || fail_memory(error)) && ffmpeg_find(error) && file_make_parents(path, error) &&
           ffmpeg_open_nameless(path, &video->encoded, error) &&
           (!sound->file || soundtrack_make(sound, video->options.fps, path, &video->soundtrack, error)) &&
           (video->kind == VIDEO_GIF ? ffmpeg_open_nameless(path, &video->spool, error)
                                     : start_encoder(video, error));
}

Video *video_begin(const char *path, VideoOptions options, tw_error *error)
{
    Video *video = NEW(Video, 1);
    if (!video) {
        (void)fail_memory(error);
        return NULL;
    }
    video->kind = kind_of(path);
    video->options = options;
    if (!open_video(video, path, error)) {
        video_destroy(video);
        return NULL;
    }
    return video;
}

static bool wait_for_encoder(Video *video, bool was_fed, tw_error *error)
{
    Text messages = {0};
    int status = child_wait(&video->encoder, NULL, &messages);
    const char *cause = messages.data ? messages.data : "";
    /* Some versions exit with 0 when the disk fills at the very end, and only their message tells. */
    bool ok = status == 0 && was_fed && !strstr(cause, "Error writing trailer") &&
              !strstr(cause, "Error closing file") && lseek(fileno(video->encoded), 0, SEEK_END) > 0;
    if (!ok) {
        ffmpeg_explain_failure(video->path, "write it", status, cause, error);
    }
    free(messages.data);
    return ok;
}

bool video_add(Video *video, const Image *image, tw_error *error)
{
    if (image->width != video->options.width || image->height != video->options.height) {
        return fail_in(error, video->path, "a frame of %d x %d pixels does not fit a video of %d x %d",
                       image->width, image->height, video->options.width, video->options.height);
    }
    Image bytes;
    if (!(video->kind == VIDEO_MOV ? image_to_words : image_to_bytes)(image, video->channels, &bytes,
                                                                      error)) {
        return false;
    }
    size_t size = image_size(&bytes);
    bool ok = video->spool
                  ? (fwrite(bytes.pixels, size, 1, video->spool) == 1 && fflush(video->spool) == 0) ||
                        fail_errno(error, TW_SYSTEM, video->path, "write it")
                  : child_send(&video->encoder, bytes.pixels, size) || wait_for_encoder(video, false, error);
    image_free(&bytes);
    video->frame_count++;
    return ok;
}

bool video_finish(Video *video, tw_error *error)
{
    if (video->frame_count == 0) {
        return fail_in(error, video->path, "a video needs at least one frame");
    }
    if ((video->spool && !start_encoder(video, error)) || !wait_for_encoder(video, true, error)) {
        return false;
    }
    int file = fileno(video->encoded);
    size_t size = (size_t)lseek(file, 0, SEEK_END);
    void *data = mmap(NULL, size, PROT_READ, MAP_PRIVATE, file, 0);
    if (data == MAP_FAILED) {
        return fail_errno(error, TW_SYSTEM, video->path, "read what ffmpeg wrote");
    }
    bool ok = file_write(video->path, data, size, error);
    munmap(data, size);
    return ok;
}

void video_destroy(Video *video)
{
    if (!video) {
        return;
    }
    child_stop(&video->encoder);
    FILE *const files[] = {video->encoded, video->spool, video->soundtrack};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        if (files[i]) {
            fclose(files[i]);
        }
    }
    arena_free(&video->arena);
    free(video);
}
