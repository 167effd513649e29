/* Rendering frames to files, and checking files against their scene.
 *
 *     tw_sequence_options options = {.size = sizeof options, .output = "out/shot_####.png",
 *                                    .mode = TW_SEQUENCE_RESUME};
 *     if (!tw_render_sequence(scene, &options, &error)) {
 *         fprintf(stderr, "%s: %s\n", error.file, error.message);
 *     }
 *
 * A file under its final name is always whole. It carries a fingerprint of all that decides its pixels, and
 * no date or host name, so a frame is the same bytes wherever it is made. Every `error` may be NULL. */
#ifndef TWEENRAY_SEQUENCE_H
#define TWEENRAY_SEQUENCE_H

#include <stdint.h>

#include <tweenray/engine.h>
#include <tweenray/frames.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum tw_file_format {
    TW_FILE_BY_NAME = 0,
    TW_FILE_PNG = 1,
    TW_FILE_JPEG = 2,
    TW_FILE_EXR = 3,
    TW_FILE_TIFF = 4
} tw_file_format;

typedef enum tw_sequence_mode {
    TW_SEQUENCE_RENDER = 0, /* renders every frame, and replaces any file that it has */
    TW_SEQUENCE_RESUME = 1, /* renders the frames whose files are not current */
    TW_SEQUENCE_VERIFY = 2  /* renders nothing, and fails with TW_DIFFERENT unless every file is current */
} tw_sequence_mode;

/* What a frame's file was found to be. */
typedef enum tw_file_state {
    TW_FILE_UNCHECKED = 0,
    TW_FILE_CURRENT = 1,
    TW_FILE_MISSING = 2,
    TW_FILE_DAMAGED = 3, /* cut short, altered, or not an image */
    TW_FILE_STALE = 4    /* whole, but of another state of the scene, other settings or another version */
} tw_file_state;

/* Sums since the start. The stages overlap, so their seconds add up to more than the time that has passed. */
typedef struct tw_stats {
    double evaluate_seconds;    /* poses and particles */
    double fingerprint_seconds; /* with the checking of files */
    double texture_seconds;     /* decoding images and preparing the sky */
    double build_seconds;       /* geometry, acceleration structures and lights */
    double trace_seconds;       /* tracing and shading */
    double develop_seconds;     /* denoising, the view and the overlay */
    double encode_seconds;
    double write_seconds;
    uint64_t camera_rays;
    uint64_t bounce_rays;
    uint64_t shadow_rays;
    int most_frames_in_flight; /* that were drawn at once */
} tw_stats;

/* Later versions may add kinds: ignore those that you don't know. */
typedef enum tw_event_kind {
    TW_EVENT_START = 0,    /* the options are good, and the output can be written */
    TW_EVENT_PROGRESS = 1, /* a frame is being rendered; the first has a share of 0, and the last of 1 */
    TW_EVENT_SAVED = 2,    /* a frame was rendered, and is on the disk if it has a path */
    TW_EVENT_SKIPPED = 3,  /* a frame's file is current */
    TW_EVENT_NEEDED = 4,   /* in a dry run or a verification: a frame would have to be rendered */
    TW_EVENT_GATHERED = 5, /* the video or the contact sheet was written */
    TW_EVENT_END = 6       /* after a failure too, if there was a start */
} tw_event_kind;

/* It and its pointers are valid during the call. Later versions may add fields at the end. */
typedef struct tw_event {
    tw_event_kind kind;
    int frame;
    const char *path;     /* NULL where no file is meant */
    tw_file_state state;  /* of the file, before this run */
    double share;         /* of the frame that is rendered, from 0 to 1 */
    int samples;          /* in each of the frame's pixels, at most */
    double frame_seconds; /* spent on this frame so far */
    double write_seconds; /* the part of that spent in encoding and writing */

    size_t total;          /* frames in this run */
    size_t done;           /* saved, skipped or found to be needed */
    size_t rendered;       /* saved */
    double seconds;        /* since the start */
    double seconds_left;   /* an estimate; negative while there is none */
    const tw_stats *stats; /* for TW_EVENT_END; otherwise NULL */
} tw_event;

/* Called from any thread, but never from two at once. Frames overlap, so one's progress may come before the
 * news that the one before it was saved. */
typedef void tw_event_callback(void *user, const tw_event *event);

typedef struct tw_sequence_options {
    size_t size;

    /* The last run of # in the file's name becomes the zero-padded frame number; a single frame needs none.
     * Folders are made. With TW_FILE_BY_NAME the extension is .png, .jpg, .exr or .tif; a folder gets
     * "####.png"; and .mp4, .mov, .webm or .gif is taken as `video`. NULL writes no frame files if there is a
     * video or a contact sheet, and otherwise stands for "out/SCENE/####.png". */
    const char *output;
    tw_file_format format; /* any other than TW_FILE_BY_NAME leaves the name as it is */

    tw_frames frames; /* whole numbers; none for the scene's range */
    tw_sequence_mode mode;
    bool dry_run; /* says what would be rendered, and writes nothing */

    /* Made of the frames in their order, current files included. Each may be NULL. */
    const char *video;         /* .mp4, .mov, .webm or .gif, through the ffmpeg program */
    const char *contact_sheet; /* .png or .jpg */

    /* Only part `shard`, from 1, of `shard_count` runs of neighbouring frames. Both 0 for all. */
    int shard, shard_count;

    /* Only band `region`, from 1, of `region_count` bands of each picture, saved as "NAME.region-I-of-N" for
     * tw_join_regions(). Both 0 for whole pictures. */
    int region, region_count;

    const tw_engine_options *engine; /* threads and cancelling; may be NULL */
    tw_event_callback *on_event;     /* may be NULL */
    void *user;

    /* Where one frame cannot keep the threads busy, more are drawn at once, but not if the process would then
     * need more than these bytes. 0 is 256 MiB a thread, and at most half of what the machine or the job has.
     */
    size_t memory_budget;
} tw_sequence_options;

/* An output that cannot be written is TW_SYSTEM, found before any rendering. After a failure, the frames that
 * were finished stay. `options` may be NULL. */
TW_API bool tw_render_sequence(const tw_scene *scene, const tw_sequence_options *options, tw_error *error);

typedef struct tw_join_options {
    size_t size;
    bool remove_regions; /* once their picture is on the disk */

    /* Told each picture that is written. May be NULL. */
    void (*on_saved)(void *user, const char *path);
    void *user;
} tw_join_options;

/* Joins regions into the very bytes that a whole render gives. Each path is a folder, any one region's file,
 * or the name of the picture. A region that is missing, damaged or of another state of the scene is
 * TW_DIFFERENT, and the other pictures are still joined. `options` may be NULL. */
TW_API bool tw_join_regions(const char *const *paths, size_t count, const tw_join_options *options,
                            tw_error *error);

#ifdef __cplusplus
}
#endif

#endif
