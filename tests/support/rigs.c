/* Posed scenes, for the tests of meshes and rigs. */
#include "support/rigs.h"

#include "animate/evaluate.h"
#include "animate/ik.h"

Pose *rig_posed(Scene *scene)
{
    tw_error error;
    Pose *pose = pose_create(scene, &error);
    require_ok(pose, error);
    rig_seek(pose, 1);
    return pose;
}

void rig_release(Pose *pose)
{
    Scene *scene = (Scene *)pose->scene;
    pose_destroy(pose);
    scene_destroy(scene);
}

void rig_seek(Pose *pose, double frame)
{
    tw_error error;
    require_ok(pose_evaluate(pose, frame, POSE_ALL, NULL, &error), error);
}

const Surface *rig_surface(const Pose *pose, const char *name)
{
    for (size_t i = 0; i < pose->surface_count; i++) {
        if (pose->surfaces[i].node == node_named(pose->scene, name)) {
            return &pose->surfaces[i];
        }
    }
    check_failed(__FILE__, __LINE__, "%s has no surface", name);
}

Vec3 rig_vertex(const Surface *surface, uint32_t vertex)
{
    return affine_point(&surface->world_from_object, surface->positions[vertex]);
}

Vec3 rig_normal(const Surface *surface, uint32_t vertex)
{
    Affine carrier = affine_for_normals(&surface->world_from_object);
    return vec3_normalize(affine_vector(&carrier, surface->normals[vertex]));
}

Vec3 rig_head(const Pose *pose, const char *name)
{
    return pose->world_from_node[node_named(pose->scene, name)].origin;
}

Vec3 rig_tail(const Pose *pose, const char *name)
{
    return ik_tail(pose, node_named(pose->scene, name));
}
