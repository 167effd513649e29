/* Lists of frames. Every `error` may be NULL. */
#ifndef TWEENRAY_FRAMES_H
#define TWEENRAY_FRAMES_H

#include <tweenray/scene.h>

#ifdef __cplusplus
extern "C" {
#endif

#define TW_MOST_FRAMES 10000000      /* in one list */
#define TW_FARTHEST_FRAME 1000000000 /* from 0, either way */

/* Frame numbers in the order wanted. A list may point to the caller's own array. */
typedef struct tw_frames {
    const double *numbers;
    size_t count;
} tw_frames;

/* Reads a list such as "1,3,10..20,100..200x10", in which x gives a step. Numbers may be fractional or
 * negative. Release the result with tw_frames_free(). */
TW_API bool tw_frames_parse(const char *text, tw_frames *frames, tw_error *error);

/* start, start + step, and so on up to `end`. Release the result with tw_frames_free(). */
TW_API bool tw_frames_range(double start, double end, double step, tw_frames *frames, tw_error *error);

/* A short text that tw_frames_parse() reads as this list. Release it with free(); NULL on failure. */
TW_API char *tw_frames_format(tw_frames frames, tw_error *error);

/* For a list that this library made. */
TW_API void tw_frames_free(tw_frames *frames);

#ifdef __cplusplus
}
#endif

#endif
