/* Graphs of a scene's animation curves, as SVG.
 *
 *     const char *tracks[] = {"ball.translation", "rig/fore"};
 *     tw_plot_options options = {.size = sizeof options, .tracks = tracks, .track_count = 2};
 *     tw_plot_write(scene, &options, "curves.svg", &error);
 *
 * Every `options` and every `error` may be NULL. */
#ifndef TWEENRAY_PLOT_H
#define TWEENRAY_PLOT_H

#include <tweenray/scene.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Zero is the default of every field but `size`. */
typedef struct tw_plot_options {
    size_t size; /* sizeof(tw_plot_options) */

    /* Chooses among tracks, drivers and the channels of clips, whose names are like "ball.translation.y".
     * Each is a whole name, its start up to a dot or slash, or a pattern with * and ?, and must match
     * something. With none, all tracks and drivers are drawn, or else all clips. */
    const char *const *tracks;
    size_t track_count;

    /* The frames that tracks are drawn over. If they are equal: the scene's, widened to hold the keys. */
    double start;
    double end;

    int width; /* pixels, from 300 to 10,000; 0 is 960 */
} tw_plot_options;

/* One graph for each curve, with its keys and handles. Release it with free(). */
TW_API char *tw_plot(const tw_scene *scene, const tw_plot_options *options, tw_error *error);

/* The same, into a file, whose folders are made. */
TW_API bool tw_plot_write(const tw_scene *scene, const tw_plot_options *options, const char *path,
                          tw_error *error);

#ifdef __cplusplus
}
#endif

#endif
