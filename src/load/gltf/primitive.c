/* The vertices of a glTF primitive: attributes, morph targets and weights. */
#include "load/gltf/primitive.h"

#include <stdio.h>

#include "load/gltf/draco.h"

enum {
    JOINTS_IN_A_SET = 4,
    MOST_JOINT_SETS = 64
};

typedef struct {
    char text[48];
} GltfAttributePath;

static GltfAttributePath numbered(const char *name, size_t number)
{
    GltfAttributePath key;
    snprintf(key.text, sizeof key.text, "attributes/%s_%zu", name, number);
    return key;
}

static size_t count_joint_sets(GltfItem item)
{
    size_t count = 0;
    while (count < MOST_JOINT_SETS && item_has(item, numbered("JOINTS", count).text) &&
           item_has(item, numbered("WEIGHTS", count).text)) {
        count++;
    }
    return count;
}

bool primitive_open(Gltf *gltf, GltfItem item, const char *key, size_t least, size_t most, Accessor *accessor)
{
    return (draco_is_needed(gltf, item) ? draco_open : accessor_open)(gltf, item, key, least, most, accessor);
}

void primitive_plan_vertices(const Primitive *primitive, MeshPlan *plan)
{
    GltfItem item = primitive->item;
    bool has_normals = item_has(item, "attributes/NORMAL");
    plan->vertex_count += primitive->vertex_count;
    plan->influence_count += primitive->vertex_count * JOINTS_IN_A_SET * count_joint_sets(item);
    plan->has_normals |= has_normals;
    plan->has_tangents |= has_normals && item_has(item, "attributes/TANGENT");
    plan->has_colors |= item_has(item, "attributes/COLOR_0");
    for (int set = 0; set < MESH_UV_SETS; set++) {
        plan->has_uvs[set] |= item_has(item, numbered("TEXCOORD", primitive->uvs.sets[set]).text);
    }
    size_t target_count = 0;
    for (GltfItem target = item_first(item, "targets"); target.json; target = item_next(target)) {
        plan->has_shape_normals |= has_normals && item_has(target, "NORMAL");
        target_count++;
    }
    plan->shape_count = target_count > plan->shape_count ? target_count : plan->shape_count;
}

static bool open_attribute(Gltf *gltf, const Primitive *primitive, GltfItem owner, const char *key,
                           size_t least, size_t most, Accessor *accessor)
{
    return primitive_open(gltf, owner, key, least, most, accessor) &&
           (accessor->count == primitive->vertex_count ||
            item_fail(owner, "\"%s\" has %zu elements for %zu vertices", key, accessor->count,
                      primitive->vertex_count));
}

/* Into the primitive's part of `array`, whose elements have `width` floats. */
static void read_attribute(Gltf *gltf, const Primitive *primitive, GltfItem owner, const char *key,
                           size_t least, size_t width, void *array)
{
    Accessor accessor;
    if (array && open_attribute(gltf, primitive, owner, key, least, width, &accessor)) {
        accessor_read_floats(&accessor, (float *)array + primitive->first_vertex * width, width);
    }
}

typedef struct {
    uint32_t *joints;
    float *weights;
} JointSet;

static bool read_joint_set(Gltf *gltf, const Primitive *primitive, size_t number, JointSet *set)
{
    Import *import = gltf->import;
    Accessor joints;
    Accessor weights;
    if (!open_attribute(gltf, primitive, primitive->item, numbered("JOINTS", number).text, JOINTS_IN_A_SET,
                        JOINTS_IN_A_SET, &joints) ||
        !open_attribute(gltf, primitive, primitive->item, numbered("WEIGHTS", number).text, JOINTS_IN_A_SET,
                        JOINTS_IN_A_SET, &weights)) {
        return false;
    }
    set->weights = accessor_finite_floats(&weights, &import->scratch);
    set->joints = IMPORT_SCRATCH(import, uint32_t, JOINTS_IN_A_SET * joints.count);
    return set->weights && set->joints && accessor_read_indices(&joints, set->joints);
}

/* A joint with no weight may hold any index, so it is dropped unseen. */
static bool read_weights(Gltf *gltf, const Primitive *primitive, MeshDraft *draft, uint32_t *joint_count)
{
    JointSet sets[MOST_JOINT_SETS];
    size_t set_count = count_joint_sets(primitive->item);
    for (size_t i = 0; i < set_count; i++) {
        if (!read_joint_set(gltf, primitive, i, &sets[i])) {
            return false;
        }
    }
    uint32_t *starts = draft->influence_starts + primitive->first_vertex;
    uint32_t next = starts[0];
    for (size_t vertex = 0; vertex < primitive->vertex_count; vertex++) {
        for (size_t i = 0; i < set_count * JOINTS_IN_A_SET; i++) {
            const JointSet *set = &sets[i / JOINTS_IN_A_SET];
            size_t at = vertex * JOINTS_IN_A_SET + i % JOINTS_IN_A_SET;
            Influence influence = {set->joints[at] < INT32_MAX ? set->joints[at] : INT32_MAX,
                                   set->weights[at]};
            if (influence.weight > 0) {
                draft->influences[next++] = influence;
                *joint_count = influence.joint < *joint_count ? *joint_count : influence.joint + 1;
            }
        }
        starts[vertex + 1] = next;
    }
    return true;
}

bool primitive_read_vertices(Gltf *gltf, const Primitive *primitive, MeshDraft *draft, uint32_t *joint_count)
{
    GltfItem item = primitive->item;
    bool has_normals = item_has(item, "attributes/NORMAL");
    read_attribute(gltf, primitive, item, "attributes/POSITION", 3, 3, draft->positions);
    read_attribute(gltf, primitive, item, "attributes/NORMAL", 3, 3, draft->normals);
    read_attribute(gltf, primitive, item, "attributes/TANGENT", 3, 4, has_normals ? draft->tangents : NULL);
    read_attribute(gltf, primitive, item, "attributes/COLOR_0", 3, 4, draft->colors);
    for (int set = 0; set < MESH_UV_SETS; set++) {
        read_attribute(gltf, primitive, item, numbered("TEXCOORD", primitive->uvs.sets[set]).text, 2, 2,
                       draft->uvs[set]);
    }
    ShapeDraft *shape = draft->shapes;
    for (GltfItem target = item_first(item, "targets"); target.json; target = item_next(target), shape++) {
        read_attribute(gltf, primitive, target, "POSITION", 3, 3, shape->position_offsets);
        read_attribute(gltf, primitive, target, "NORMAL", 3, 3, has_normals ? shape->normal_offsets : NULL);
    }
    return !gltf->import->failed && (!draft->influences || read_weights(gltf, primitive, draft, joint_count));
}
