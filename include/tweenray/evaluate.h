/* Where everything is at a frame, with no rendering: for tests, for tools, and to bake a rig.
 *
 *     tw_evaluator *evaluator = tw_evaluator_create(scene, NULL, &error);
 *     tw_node ball = {.size = sizeof ball};
 *     if (evaluator && tw_evaluate(evaluator, 12.5, &error) &&
 *         tw_evaluator_node(evaluator, tw_evaluator_find(evaluator, "ball"), &ball)) {
 *         printf("height %g\n", ball.matrix[1][3]);
 *     }
 *     tw_evaluator_free(evaluator);
 *
 * All is in world space: right-handed, +Y up, metres and seconds. An evaluator is for one thread at a time,
 * and several may share a scene. Every `error` may be NULL. */
#ifndef TWEENRAY_EVALUATE_H
#define TWEENRAY_EVALUATE_H

#include <stdint.h>

#include <tweenray/engine.h>
#include <tweenray/scene.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tw_evaluator tw_evaluator;

/* The scene must outlive the evaluator. `options` may be NULL. Returns NULL on failure. */
TW_API tw_evaluator *tw_evaluator_create(const tw_scene *scene, const tw_engine_options *options,
                                         tw_error *error);

/* NULL is allowed. */
TW_API void tw_evaluator_free(tw_evaluator *evaluator);

/* Goes to a frame, which may be fractional or negative. The result does not depend on the frames before it,
 * but particles are quickest when the frames rise. */
TW_API bool tw_evaluate(tw_evaluator *evaluator, double frame, tw_error *error);

/* Nodes are the scene's objects, bones and the nodes of its assets, numbered from 0. */
TW_API int tw_evaluator_node_count(const tw_evaluator *evaluator);

/* The node called "object" or "object/bone"; -1 if there is none. */
TW_API int tw_evaluator_find(const tw_evaluator *evaluator, const char *name);

typedef struct tw_node {
    size_t size;        /* set this before the call: sizeof(tw_node) */
    const char *name;   /* lives as long as the scene */
    int parent;         /* -1 for none */
    float matrix[4][4]; /* world from node, [row][column]; the position is the last column */
    bool visible;

    bool is_bone;
    float tail[3];
    bool has_ik;          /* its tail reaches for a target */
    float ik_error;       /* how far from the target it ends, metres */
    float ik_angle_error; /* and from the orientation that it is to take, if any, degrees */

    size_t vertex_count; /* 0 without a mesh */
    bool is_emitter;
    size_t particle_count; /* those alive */
} tw_node;

/* Describes a node at the evaluated frame. False if there is no such node, or no frame was evaluated. */
TW_API bool tw_evaluator_node(const tw_evaluator *evaluator, int node, tw_node *description);

/* Copies up to `count` vertices of a node's mesh, from number `first`, as x, y, z; returns how many. They are
 * deformed and subdivided, and an inline mesh's come in the order written. */
TW_API size_t tw_evaluator_vertices(const tw_evaluator *evaluator, int node, size_t first, size_t count,
                                    float *positions);

typedef struct tw_particle {
    uint64_t id; /* its own for life */
    float position[3];
    float velocity[3]; /* m/s */
    float radius;
} tw_particle;

/* Likewise for an emitter's particles, in order of id. */
TW_API size_t tw_evaluator_particles(const tw_evaluator *evaluator, int node, size_t first, size_t count,
                                     tw_particle *particles);

typedef enum tw_projection {
    TW_PERSPECTIVE = 0,    /* a point (x, y, z) shows at (cx + fx x / z, cy + fy y / z) */
    TW_ORTHOGRAPHIC = 1,   /* at (cx + fx x, cy + fy y) */
    TW_EQUIRECTANGULAR = 2 /* at (cx + fx atan2(x, z), cy + fy atan2(y, hypot(x, z))) */
} tw_projection;

/* Pixels count from the picture's top left corner, so the centre of the first is (0.5, 0.5). */
typedef struct tw_camera {
    size_t size;      /* set this before the call: sizeof(tw_camera) */
    const char *name; /* lives as long as the scene */
    int node;
    tw_projection projection;
    int width, height;
    float fx, fy, cx, cy;
    float camera_from_world[4][4]; /* [row][column], to OpenCV's axes: x right, y down and z ahead */

    float focal_length; /* mm, for a sensor 36 mm wide; 0 unless the projection is TW_PERSPECTIVE */
    float fov;          /* vertical, degrees; likewise */
    float focus_distance;
    float aperture_radius; /* 0 where all is sharp */
} tw_camera;

/* Describes the camera that is active at the evaluated frame. False if no frame was evaluated. */
TW_API bool tw_evaluator_camera(const tw_evaluator *evaluator, tw_camera *description);

/* In pixels, and within the picture. All zero for what is hidden, out of view or has no geometry. */
typedef struct tw_box {
    float left, top, right, bottom;
} tw_box;

/* Writes each node's box round the part of it that is in view, whatever stands in front. That of an object
 * takes in all of its asset. `count` must be at least tw_evaluator_node_count(). */
TW_API bool tw_evaluator_boxes(const tw_evaluator *evaluator, tw_box *boxes, size_t count, tw_error *error);

/* Gets the next piece of some text, which does not end in a zero byte. False stops the writing. */
typedef bool tw_write_callback(void *user, const char *text, size_t size);

/* Bits of tw_json_options.more. */
enum {
    TW_JSON_BOXES = 1 /* each object's id and its box in the picture */
};

typedef struct tw_json_options {
    size_t size;
    bool vertices;  /* list every mesh's vertices */
    bool particles; /* list every particle */
    uint64_t more;  /* wide, so that it starts after the padding of older programs' structs */
} tw_json_options;

/* Writes the evaluated frame as `tweenray eval` prints it: one line of JSON, with its line end. It comes in
 * small pieces, so a million particles need no more memory than ten. */
TW_API bool tw_evaluator_write_json(const tw_evaluator *evaluator, const tw_json_options *options,
                                    tw_write_callback *write, void *user, tw_error *error);

#ifdef __cplusplus
}
#endif

#endif
