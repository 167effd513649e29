/* Loading a scene, and asking what is in it.
 *
 *     tw_error error;
 *     const char *overrides[] = {"render.samples=8"};
 *     tw_load_options options = {.size = sizeof options, .overrides = overrides, .override_count = 1};
 *     tw_scene *scene = tw_scene_load("shot.json", &options, &error);
 *     if (!scene) {
 *         fprintf(stderr, "%s:%d: %s\n", error.file, error.line, error.message);
 *     }
 *
 * A scene never changes once it is loaded and reads no file after that, so any number of threads may use it
 * at once. Every `error` may be NULL. */
#ifndef TWEENRAY_SCENE_H
#define TWEENRAY_SCENE_H

#include <stdbool.h>
#include <stddef.h>

#include <tweenray/error.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tw_scene tw_scene;

/* Hears of one problem, on the calling thread. A warning has the status TW_OK. */
typedef void tw_problem_callback(void *user, const tw_error *problem);

/* Zero is the default of every field but `size`. Nothing in it is used after the load returns, but for
 * the callbacks of a .blend file that is loaded on demand. */
typedef struct tw_load_options {
    size_t size; /* sizeof(tw_load_options) */

    /* Each is "PATH=VALUE", such as "objects.ball.scale=2". VALUE is JSON, or else plain text; null removes
     * the key. They apply in order. A file that one names is looked for from the working folder, then the
     * scene's. */
    const char *const *overrides;
    size_t override_count;

    /* If set, no file outside this folder is read, whether by "..", an absolute path or a symbolic link. */
    const char *root;

    /* A missing image is then a warning, and its slot stays empty. */
    bool allow_missing_textures;

    /* Gets every warning and every error, the one that the load returns too. */
    tw_problem_callback *on_problem;
    void *user;

    /* Gets what is worth knowing but no fault, with the same `user`: that a file is set up for EEVEE, say. */
    tw_problem_callback *on_note;

    /* For a .blend file; see blender.h. May be NULL. */
    const struct tw_blender_options *blender;

    /* Every warning is then an error. */
    bool strict;

    /* Told each file that the scene depends on, with the same `user`: before it is read, and also where one
     * is looked for in vain. So it tells what to watch, even if the load fails. The files that Blender read
     * come after it has read them. May be NULL. */
    void (*on_file)(void *user, const char *path);
} tw_load_options;

/* Loads a JSON scene, a .blend file, or a bare asset (.glb, .bvh, .fbx and so on), which gets a camera, a
 * light, a floor and a frame range. `options` may be NULL. On failure it returns NULL, and `error` is the
 * first problem. */
TW_API tw_scene *tw_scene_load(const char *path, const tw_load_options *options, tw_error *error);

/* Loads `size` bytes as if they were the file `path`, which need not exist: its extension gives the format,
 * and other files are looked for beside it. NULL stands for "scene.json". It takes no .blend file. */
TW_API tw_scene *tw_scene_load_memory(const void *data, size_t size, const char *path,
                                      const tw_load_options *options, tw_error *error);

/* NULL is allowed. */
TW_API void tw_scene_free(tw_scene *scene);

/* Both ends are included. Frame f is at f / fps seconds. */
typedef struct tw_frame_range {
    double start;
    double end;
    double fps;
} tw_frame_range;

TW_API tw_frame_range tw_scene_frames(const tw_scene *scene);

/* The size of the picture in pixels, with render.percentage applied. */
TW_API int tw_scene_width(const tw_scene *scene);
TW_API int tw_scene_height(const tw_scene *scene);

/* Looks for what loading does not: an image that cannot be decoded is an error, and a scene with no light or
 * with nothing in view gets a warning. `on_problem` may be NULL. False if there was an error. */
TW_API bool tw_scene_check(const tw_scene *scene, tw_problem_callback *on_problem, void *user,
                           tw_error *error);

typedef enum tw_info_format {
    TW_INFO_TEXT,
    TW_INFO_JSON
} tw_info_format;

/* The objects, bones, clips, blend shapes, materials, cameras, bounds and files. Release it with free(). */
TW_API char *tw_scene_info(const tw_scene *scene, tw_info_format format, tw_error *error);

/* The JSON Schema of scene files, with descriptions. Release it with free(). */
TW_API char *tw_scene_schema(tw_error *error);

/* The text of a small commented scene to start from. It is constant. */
TW_API const char *tw_scene_starter(void);

#ifdef __cplusplus
}
#endif

#endif
