/* An object's "tube". */
#include "load/modeling/modeling.h"
#include "load/motion/read_constraints.h"
#include "mesh/faces.h"
#include "mesh/path_tube.h"
#include "scene/shape.h"

enum {
    RINGS_PER_SPAN = 24
};

static bool find_path(SceneReader *reader, const Json *json, const PathTube *tube, MotionPath *path)
{
    if (tube->along != NONE) {
        const MotionPath *shared = find_shared_path(reader, json, tube->along);
        *path = shared ? *shared : (MotionPath){0};
        return shared != NULL;
    }
    *path = (MotionPath){.points = {tube->points.items, tube->points.count},
                         .interpolation = tube->interpolation,
                         .closed = tube->closed,
                         .up = {0, 1, 0}};
    return true;
}

static void read_tube(SceneReader *reader, const Json *json, PathTube *tube)
{
    MotionPath path;
    ArcPoints points;
    if (!find_path(reader, json, tube, &path) || !build_path_shape(reader, json, &path, &points)) {
        return;
    }
    tube->closed = points.closed;
    if (tube->rings == 0) {
        bool is_straight =
            points.spline == ARC_LINEAR && modeling_node(reader, tube->node)->deformers.count == 0;
        size_t spans = (points.count - !points.closed) / (points.spline == ARC_BEZIER ? 3 : 1);
        tube->rings = (int32_t)fmin((double)spans * (is_straight ? 1 : RINGS_PER_SPAN), MOST_SHAPE_SEGMENTS);
    }
    Mesh mesh;
    if (path_tube_face_count(tube, points) > MOST_MESH_FACES) {
        reader_add_error(reader, json, "would have %.0f faces; the most is %d",
                         path_tube_face_count(tube, points), MOST_MESH_FACES);
    } else if (path_tube_mesh(&reader->scene->arena, tube, points, path.shape, &mesh) &&
               ARRAY_PUSH(&reader->scene->meshes, mesh)) {
        modeling_node(reader, tube->node)->mesh = (int32_t)reader->scene->meshes.count - 1;
    } else {
        reader_set_out_of_memory(reader);
    }
}

void load_tubes(SceneReader *reader)
{
    for (int32_t i = 0; (size_t)i < reader->scene->parts.path_tubes.count && !reader->stopped; i++) {
        PathTube *tube = &reader->scene->parts.path_tubes.items[i];
        const Json *json = reader_source(reader, PART_PATH_TUBE, i);
        if (modeling_node(reader, tube->node)->object == tube->node) {
            read_tube(reader, json, tube);
        } else {
            reader_add_error(reader, json, "is only for an object; parent one to this node");
        }
    }
}

void finish_tubes(SceneReader *reader, const KeyedParts *keyed)
{
    for (size_t i = 0; i < reader->scene->parts.path_tubes.count; i++) {
        const PathTube *tube = &reader->scene->parts.path_tubes.items[i];
        const Mesh *mesh = &reader->scene->meshes.items[modeling_node(reader, tube->node)->mesh];
        if (!keyed->of_kind[PART_PATH_TUBE][i]) {
            /* No other node has these arrays. */
            path_tube_place(tube, (Vec3 *)mesh->positions, (Vec3 *)mesh->normals);
        }
    }
}
