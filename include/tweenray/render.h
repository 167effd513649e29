/* Rendering a frame into your own memory.
 *
 *     size_t size = (size_t)tw_scene_width(scene) * tw_scene_height(scene) * 4;
 *     unsigned char *pixels = malloc(size);
 *     tw_renderer *renderer = tw_renderer_create(scene, NULL, &error);
 *     if (renderer && tw_render(renderer, 12, pixels, size, NULL, &error)) {
 *         show(pixels);
 *     }
 *     tw_renderer_free(renderer);
 *
 * A renderer is for one thread at a time. Any number may work at once, on one scene or on several. Every
 * `error` may be NULL. */
#ifndef TWEENRAY_RENDER_H
#define TWEENRAY_RENDER_H

#include <tweenray/engine.h>
#include <tweenray/scene.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Keeps its threads, textures and static geometry from frame to frame, so make one for a whole shot. What it
 * drew before never changes a picture. */
typedef struct tw_renderer tw_renderer;

/* The scene must outlive the renderer. `options` may be NULL. Returns NULL on failure. */
TW_API tw_renderer *tw_renderer_create(const tw_scene *scene, const tw_engine_options *options,
                                       tw_error *error);

/* NULL is allowed. */
TW_API void tw_renderer_free(tw_renderer *renderer);

/* Red, green, blue and alpha, in that order, in rows from the top. Alpha is full unless the scene sets
 * render.transparent. */
typedef enum tw_pixel_format {
    TW_PIXELS_SRGB8 = 0,       /* 4 bytes: the scene's view, with straight alpha, as in a PNG file */
    TW_PIXELS_LINEAR_FLOAT = 1 /* 4 floats: light after exposure, premultiplied, as in an EXR file */
} tw_pixel_format;

typedef struct tw_render_options {
    size_t size;
    tw_pixel_format format;
    size_t row_size; /* bytes from one row to the next; 0 for no gap */

    /* A part of the picture, in pixels from its top left, which comes out as it does in the whole. The buffer
     * then holds only that part. All zero for the whole picture. */
    int x, y, width, height;

    /* Told the share that is done, from 0 to 1: from any thread, but never from two at once. Returning false
     * ends the render with TW_CANCELLED. May be NULL. */
    bool (*on_progress)(void *user, double share);
    void *user;

    /* If set, the same render also fills this with what an EXR file would hold: a float for each of
     * tw_renderer_channel()'s names, pixel after pixel with no gaps. */
    float *channels;
    size_t channels_size; /* bytes */
} tw_render_options;

/* "R", "G", "B", "A" if the scene is transparent, and then the channels of render.passes, such as "Z" and
 * "normal.X". NULL after the last. A name lives as long as the renderer. */
TW_API const char *tw_renderer_channel(const tw_renderer *renderer, int index);

/* The map from the object pass's ids to names, as JSON: {"1":"camera","2":"ball"}. Release it with free(). */
TW_API char *tw_scene_object_names(const tw_scene *scene, tw_error *error);

/* Fits tw_engine_options.is_cancelled, where `user` points to an int that another thread makes nonzero. It is
 * for languages whose own callbacks are slow. */
TW_API bool tw_is_flag_set(void *flag);

/* Renders a frame, which may be fractional, into the `size` bytes at `pixels`. A buffer that is too small is
 * TW_BAD_INPUT. After a failure the buffer is untouched, and the renderer can be used again. `options` may be
 * NULL. */
TW_API bool tw_render(tw_renderer *renderer, double frame, void *pixels, size_t size,
                      const tw_render_options *options, tw_error *error);

#ifdef __cplusplus
}
#endif

#endif
