/* What a comparison or a golden run found, and its forms for people and for CI.
 *
 * A report is a list of cases: the scenes of a suite, or the folders that were compared. A case is a list of
 * frames. The report owns all that these functions return, except where they say otherwise. Later versions
 * may add fields at the end of each struct, so never make one yourself. */
#ifndef TWEENRAY_REPORT_H
#define TWEENRAY_REPORT_H

#include <stdbool.h>
#include <stddef.h>

#include <tweenray/error.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum tw_verdict {
    TW_VERDICT_PASSED = 0,
    TW_VERDICT_DIFFERENT = 1, /* past the tolerance, or of another size */
    TW_VERDICT_MISSING = 2,   /* a file that should be there is not: an actual frame, or a reference */
    TW_VERDICT_EXTRA = 3,     /* an actual frame that was not expected */
    TW_VERDICT_BROKEN = 4,    /* a scene or a picture could not be read, rendered or written */

    /* These fail nothing. */
    TW_VERDICT_UPDATED = 5,  /* the reference was written */
    TW_VERDICT_LEFTOVER = 6, /* a reference that no scene asks for */
    TW_VERDICT_PRUNED = 7,   /* such a reference, now deleted */
    TW_VERDICT_SKIPPED = 8
} tw_verdict;

/* "passed", "different" and so on, as in JSON. */
TW_API const char *tw_verdict_name(tw_verdict verdict);
TW_API bool tw_verdict_fails(tw_verdict verdict);

/* How two pictures of one size differ, apart from the pixels that were ignored. Values are as stored, with 1
 * for white, and colour is multiplied by alpha. A float picture beside a whole-number one is first clipped
 * and given the sRGB curve. */
typedef struct tw_difference {
    int width;
    int height;
    size_t compared_pixels;
    size_t differing_pixels; /* past the threshold; in the noise mode, in an area that changed */
    double largest;          /* in any channel of any pixel */
    int largest_x;           /* from the left */
    int largest_y;           /* from the top */
    double rms;              /* over all channels */
    double psnr;             /* decibels; infinite for equal pictures */
    double ssim;             /* 1 for equal pictures */
    double flip;             /* the mean, from 0 for equal pictures to 1 */
    double sigmas;           /* noise mode: the most that an area is off, in standard deviations */
} tw_difference;

/* What a camera ray meets first at differing pixels. */
typedef struct tw_object_share {
    const char *name; /* "crate", "fox/body", or "(background)" */
    size_t pixels;
} tw_object_share;

typedef struct tw_frame_result {
    const char *name; /* of the file, such as "0012.png" */
    tw_verdict verdict;
    const char *reason;              /* one line; empty for a frame that passed */
    const tw_difference *difference; /* NULL if there were no two pictures of one size */

    /* Only in a golden run. */
    long number;
    size_t object_count; /* the largest summed difference first, 8 at most */
    const tw_object_share *const *objects;
} tw_frame_result;

/* A way in which the scene is not what it was when a failing reference was made. */
typedef struct tw_cause {
    const char *text; /* "crate moved 0.05 m" */
    long first_frame; /* the first failing frame that shows it */
} tw_cause;

typedef struct tw_case_result {
    const char *name;
    tw_verdict verdict; /* the gravest of its own and its frames' */
    const char *reason; /* why the case as a whole is broken, skipped or left over; otherwise empty */
    double seconds;
    size_t frame_count;
    const tw_frame_result *const *frames;
    size_t cause_count; /* by frame, and the likeliest first; 40 at most */
    const tw_cause *const *causes;
} tw_case_result;

/* Hears of each case when it is done, on the calling thread. */
typedef void tw_case_callback(void *user, const tw_case_result *result);

typedef struct tw_report tw_report;

TW_API size_t tw_report_case_count(const tw_report *report);

/* NULL past the last. */
TW_API const tw_case_result *tw_report_case(const tw_report *report, size_t index);

/* TW_OK if nothing failed, the gravest cause if something was broken, and otherwise TW_DIFFERENT. */
TW_API tw_status tw_report_status(const tw_report *report);

/* The whole report as JSON. Release it with free(); NULL means that memory ran out. */
TW_API char *tw_report_json(const tw_report *report);

/* JUnit XML: a test suite for each case, and a test for each frame. `error` may be NULL, here and below. */
TW_API bool tw_report_write_junit(const tw_report *report, const char *path, tw_error *error);

/* Writes FOLDER/index.html: one page that needs no other file and no network. It shows pictures if the run
 * had `keep_pictures`. */
TW_API bool tw_report_write_html(const tw_report *report, const char *folder, tw_error *error);

/* NULL is allowed. */
TW_API void tw_report_free(tw_report *report);

#ifdef __cplusplus
}
#endif

#endif
