/* Comparing pictures from any renderer: two files, two folders, or two buffers.
 *
 *     tw_error error;
 *     tw_report *report = tw_compare("expected.png", "actual.png", NULL, &error);
 *     if (report && tw_report_status(report) != TW_OK) {
 *         puts(tw_report_case(report, 0)->frames[0]->reason);
 *     }
 *     tw_report_free(report);
 *
 * Every `options` and every `error` may be NULL. */
#ifndef TWEENRAY_COMPARE_H
#define TWEENRAY_COMPARE_H

#include <tweenray/engine.h>
#include <tweenray/report.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum tw_compare_mode {
    /* Only the limits that are set apply. With none, no pixel may be off by more than one step of 8 bits, and
     * the RMS may be 0.0001: that catches a speck of one pixel and a tint of 1%. */
    TW_COMPARE_LIMITS = 0,

    /* Every stored value must be equal, even the colour of what is transparent. It takes no limits. */
    TW_COMPARE_EXACT = 1,

    /* For another seed, sample count or renderer version: passes what only Monte Carlo noise tells apart.
     * Limits that are set apply too. */
    TW_COMPARE_NOISE = 2
} tw_compare_mode;

/* What passes. Zero is a real limit here, so start from TW_TOLERANCE_INIT, in which none is set. */
typedef struct tw_tolerance {
    size_t size;
    tw_compare_mode mode;
    double threshold;   /* a pixel differs if a channel is off by more; alone, it lets none differ */
    double max_pixels;  /* that may differ */
    double max_percent; /* of the pixels, likewise */
    double max_rms;
    double min_psnr;
    double min_ssim;
    double max_flip;
    double max_sigmas; /* for the noise mode; 6 unless it is set */
} tw_tolerance;

#define TW_UNSET (-1.0)
#define TW_TOLERANCE_INIT                                                                                    \
    {                                                                                                        \
        sizeof(tw_tolerance), TW_COMPARE_LIMITS, TW_UNSET, TW_UNSET, TW_UNSET, TW_UNSET, TW_UNSET, TW_UNSET, \
            TW_UNSET, TW_UNSET                                                                               \
    }

/* Pixels from the picture's top left. */
typedef struct tw_rectangle {
    int x, y;
    int width, height;
} tw_rectangle;

typedef struct tw_compare_options {
    size_t size;
    const tw_engine_options *engine;
    const tw_tolerance *tolerance;

    /* Differences are ignored where the picture in the file `mask` is white, and inside the rectangles. */
    const char *mask;
    const tw_rectangle *ignored;
    size_t ignored_count;

    /* Where to draw the differences: a PNG file, or for two folders a folder that gets one for each pair that
     * fails. May be NULL. */
    const char *heat_map;

    bool keep_pictures; /* for tw_report_write_html() */
    tw_case_callback *on_case;
    void *user;
} tw_compare_options;

/* Compares two PNG, JPEG, EXR, WebP, Radiance, TIFF, DDS, TGA or BMP files, or all files of the first five
 * kinds in two folders and their subfolders.
 * Files pair up by name, or else by name without the extension. A pair that cannot be read is in the report
 * as broken, and stops no other. NULL means that nothing could be compared. */
TW_API tw_report *tw_compare(const char *expected, const char *actual, const tw_compare_options *options,
                             tw_error *error);

typedef enum tw_sample_type {
    TW_SAMPLE_UINT8 = 0,  /* sRGB, with straight alpha */
    TW_SAMPLE_UINT16 = 1, /* likewise */
    TW_SAMPLE_FLOAT = 2   /* linear light, multiplied by alpha */
} tw_sample_type;

/* A picture in the caller's memory: rows from the top, with no gaps. */
typedef struct tw_picture {
    size_t size;
    int width;
    int height;
    int channels; /* 3 for RGB, 4 for RGBA */
    tw_sample_type type;
    const void *samples;
} tw_picture;

/* As tw_compare() for two files. */
TW_API tw_report *tw_compare_pixels(const tw_picture *expected, const tw_picture *actual,
                                    const tw_compare_options *options, tw_error *error);

#ifdef __cplusplus
}
#endif

#endif
