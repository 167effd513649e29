/* Cuts a sound to the frames of a video. ffmpeg only decodes it, so the cuts are the same with any version.
 */
#include "sequence/video/soundtrack.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#include "sequence/video/ffmpeg.h"

/* No playlist or other format that names further files. */
#define DEMUXERS "wav,aiff,caf,flac,ogg,mp3,aac,mov,matroska"

/* Mono and stereo keep their level, which ffmpeg's own mix would lower for mono. */
#define TO_STEREO                                                                                            \
    "aformat=sample_fmts=dbl,pan=stereo|FL<FL+0.707*FC+0.707*BL+0.707*SL|FR<FR+0.707*FC+0.707*BR+0.707*SR"

enum {
    SAMPLE_RATE = 48000,
    SAMPLE_SIZE = 2 * sizeof(int32_t),
    BLOCK_SAMPLES = 4096,
    MOST_SOUND_HOURS = 24
};

/* Samples from the sound's start. */
typedef struct {
    int64_t first;
    int64_t end;
} SampleSpan;

typedef struct {
    const SoundPlacement *sound;
    double video_fps;
    const char *video_path;
    FILE *stored;
    FILE *decoded;
    SampleSpan needed; /* `decoded` starts with its first, and may end early */
} SoundCutter;

static int64_t sample_at(double seconds)
{
    const double FARTHEST = 1e12;
    return llround(fmax(-FARTHEST, fmin(seconds, FARTHEST)) * SAMPLE_RATE);
}

/* The shift is rounded apart from the place, so frames that follow each other join with no click. */
static SampleSpan span_of_frame(const SoundCutter *cutter, size_t index)
{
    const SoundPlacement *sound = cutter->sound;
    double shown = (double)index / cutter->video_fps;
    double early = 0.01 / SAMPLE_RATE; /* keeps a shift of half a sample from rounding both ways */
    int64_t shift =
        sample_at((sound->frames.numbers[index] - sound->start) / sound->scene_fps - shown - early);
    return (SampleSpan){sample_at(shown) + shift, sample_at((double)(index + 1) / cutter->video_fps) + shift};
}

static SampleSpan span_of_video(const SoundCutter *cutter)
{
    SampleSpan all = span_of_frame(cutter, 0);
    for (size_t i = 1; i < cutter->sound->frames.count; i++) {
        SampleSpan span = span_of_frame(cutter, i);
        all = (SampleSpan){span.first < all.first ? span.first : all.first,
                           span.end > all.end ? span.end : all.end};
    }
    all.first = all.first > 0 ? all.first : 0;
    all.end = all.end > all.first ? all.end : all.first + 1;
    return all;
}

static bool decode(SoundCutter *cutter, tw_error *error)
{
    const SoundFile *file = cutter->sound->file;
    if (!ffmpeg_open_nameless(cutter->video_path, &cutter->stored, error) ||
        !ffmpeg_open_nameless(cutter->video_path, &cutter->decoded, error)) {
        return false;
    }
    if (fwrite(file->bytes.data, file->bytes.size, 1, cutter->stored) != 1 || fflush(cutter->stored) != 0) {
        return fail_errno(error, TW_SYSTEM, cutter->video_path, "write it");
    }
    Text words = {0};
    text_format(&words,
                " -protocol_whitelist file -format_whitelist " DEMUXERS " -i file:/dev/fd/0 -map 0:a:0"
                " -af " TO_STEREO
                ",aresample=%d,asetpts=N/SR/TB,atrim=start_sample=%lld:end_sample=%lld " SOUNDTRACK_FORMAT
                " file:/dev/fd/1",
                SAMPLE_RATE, (long long)cutter->needed.first, (long long)cutter->needed.end);
    Child decoder;
    if (!ffmpeg_start(&decoder, &words, (FfmpegFiles){.input = cutter->stored, .output = cutter->decoded},
                      error)) {
        return false;
    }
    Text messages = {0};
    int status = child_wait(&decoder, NULL, &messages);
    const char *cause = messages.data ? messages.data : "";
    bool is_full = strstr(cause, "No space left") || strstr(cause, "quota");
    if (status != 0 || is_full) {
        ffmpeg_explain_failure(is_full ? cutter->video_path : file->path,
                               is_full ? "write it" : "read its sound", status, cause, error);
    }
    if (status != 0 && !is_full && *cause && error) {
        error->status = TW_BAD_INPUT;
    }
    free(messages.data);
    return status == 0 && !is_full;
}

static bool copy_span(const SoundCutter *cutter, SampleSpan span, FILE *track)
{
    for (int64_t at = span.first, count = 0; at < span.end; at += count) {
        uint8_t block[BLOCK_SAMPLES * SAMPLE_SIZE] = {0};
        int64_t end = at < 0 && span.end > 0 ? 0 : span.end;
        count = end - at < BLOCK_SAMPLES ? end - at : BLOCK_SAMPLES;
        size_t size = (size_t)count * SAMPLE_SIZE;
        if ((at >= 0 &&
             pread(fileno(cutter->decoded), block, size, (at - cutter->needed.first) * SAMPLE_SIZE) < 0) ||
            fwrite(block, size, 1, track) != 1) {
            return false;
        }
    }
    return true;
}

bool soundtrack_make(const SoundPlacement *sound, double video_fps, const char *video_path, FILE **track,
                     tw_error *error)
{
    if ((double)sound->frames.count / video_fps > MOST_SOUND_HOURS * 3600.0) {
        return fail_in(error, video_path, "a video with sound is past the limit of %d hours",
                       MOST_SOUND_HOURS);
    }
    SoundCutter cutter = {.sound = sound, .video_fps = video_fps, .video_path = video_path};
    cutter.needed = span_of_video(&cutter);
    bool ok = decode(&cutter, error) && ffmpeg_open_nameless(video_path, track, error);
    for (size_t i = 0; ok && i < sound->frames.count; i++) {
        ok = (copy_span(&cutter, span_of_frame(&cutter, i), *track) &&
              (i + 1 < sound->frames.count || fflush(*track) == 0)) ||
             fail_errno(error, TW_SYSTEM, video_path, "write it");
    }
    if (cutter.stored) {
        fclose(cutter.stored);
    }
    if (cutter.decoded) {
        fclose(cutter.decoded);
    }
    return ok;
}
