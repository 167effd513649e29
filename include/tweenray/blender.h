/* Blender's files. tw_scene_load() takes a .blend: it runs the blender program, which evaluates the shot and
 * exports an ordinary scene. Exports are kept in $XDG_CACHE_HOME/tweenray, so the next load starts no
 * Blender.
 *
 * A plain load exports every frame of the range. To export only what is rendered, while it is rendered:
 *
 *     tw_blender_options blender = {.size = sizeof blender, .on_demand = true};
 *     tw_load_options load = {.size = sizeof load, .blender = &blender};
 *     tw_scene *scene = tw_scene_load("shot.blend", &load, &error);
 *     bool ok = scene && tw_render_sequence(scene, &options, &error);
 *
 * Every `error` may be NULL. */
#ifndef TWEENRAY_BLENDER_H
#define TWEENRAY_BLENDER_H

#include <tweenray/frames.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Zero is the default of every field but `size`. The texts are copied. */
typedef struct tw_blender_options {
    size_t size;
    const char *program; /* NULL takes $TWEENRAY_BLENDER, or else "blender" from the PATH */
    const char *scene;   /* the name of one of the file's scenes; NULL takes the active one */
    bool run_scripts;    /* lets Python inside the file run, as Blender's -y does */
    bool as_cycles; /* takes the samples of a file that is set up for another engine from Cycles, as -E CYCLES
                       does */

    /* Words for Blender after the file, such as "-P" and "setup.py". Those from "--" on are for the scripts.
     * A script may read anything, so the export is then not kept. */
    const char *const *arguments;
    size_t argument_count;

    /* The seconds that Blender may take to open the file or to evaluate one frame. 0 allows 600, but only 30
     * in which it does no work. */
    double timeout;

    /* The scene then has only its settings. tw_render_sequence(), tw_pack(), tw_farm_submit() and
     * tw_scene_for_frames() export the frames that they need, and the load's callbacks are called then too,
     * from any thread, but never from two at once. */
    bool on_demand;

    /* Asked many times a second while Blender works. May be NULL. */
    bool (*is_cancelled)(void *user);
    void *user;
} tw_blender_options;

/* Whether tw_scene_load() takes the file for Blender's: by its name, .blend or a backup such as .blend1. */
TW_API bool tw_is_blend_file(const char *path);

/* For a scene that was loaded on demand: an ordinary one that holds these whole frames, or with none the
 * whole range. Either may be freed first. */
TW_API tw_scene *tw_scene_for_frames(const tw_scene *scene, tw_frames frames, tw_error *error);

/* What the file's Output properties say. Later versions may add fields at the end. */
typedef struct tw_blender_output {
    const char *path;      /* as it is written, such as "//frames/" */
    const char *format;    /* as for Blender's -F, such as "PNG" */
    const char *container; /* of a video, such as "MPEG4" */
    bool adds_extension;
    bool overwrites;
    int frame_step;
} tw_blender_output;

/* It lives as long as the scene. NULL if the scene is not from a .blend. */
TW_API const tw_blender_output *tw_scene_blender_output(const tw_scene *scene);

/* Writes the scene that Blender exported, without the overrides, into a folder that is empty or absent.
 * Returns the path of its JSON file; release it with free(). */
TW_API char *tw_export(const tw_scene *scene, const char *folder, tw_error *error);

/* Installs the render engine add-on for this user and enables it. It renders with the tweenray program at
 * `program`. Returns the add-on's folder; release it with free(). `options` may be NULL. */
TW_API char *tw_blender_install_addon(const char *program, const tw_blender_options *options,
                                      tw_error *error);

#ifdef __cplusplus
}
#endif

#endif
