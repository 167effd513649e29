/* The stick figure that shows a skeleton with no mesh: a capsule for each limb and a ball for each joint. */
#include "load/asset/stick_figure.h"

#include <string.h>

#include "base/word.h"
#include "load/asset/draft.h"
#include "mesh/shapes.h"
#include "scene/tables.h"

enum {
    MOST_FIGURE_BONES = 4096,
    PIECES_PER_BONE = 3 /* a limb to it, a ball on it, and a limb or a head beyond it */
};

#define RADIUS_PER_EXTENT 0.0135f /* of the whole skeleton */
#define RADIUS_PER_LENGTH 0.25f   /* at most, so that fingers stay apart */
#define BALL_PER_RADIUS 1.45f
#define HEAD_PER_RADIUS 4.4f
#define CAPSULE_LENGTH 4.0f

/* A capsule in the asset's space, which moves with one bone. */
typedef struct {
    int32_t bone;
    Vec3 start;
    Vec3 end;
    float radius;
    bool is_joint;
} FigureCapsule;

typedef struct {
    Import *import;
    Affine *asset_from_node;
    float radius;
    FigureCapsule *pieces;
    size_t piece_count;
} StickFigure;

/* A take's position channels may replace the lengths of its bones, so its first sample sets them. */
static void pose_skeleton(StickFigure *figure)
{
    const Asset *asset = figure->import->asset;
    Affine *transforms = figure->asset_from_node;
    for (size_t i = 0; i < asset->nodes.count; i++) {
        transforms[i] = affine_from_trs(asset->nodes.items[i].rest);
    }
    const Action *take =
        asset->actions.count > 0 ? &figure->import->scene->actions.items[asset->actions.first] : NULL;
    for (uint32_t i = 0; take && i < take->channel_count; i++) {
        const Channel *channel = &take->channels[i];
        if (channel->target.kind == PART_NODE && channel->target.offset == offsetof(Node, translation)) {
            transforms[channel->target.index].origin = curve_vector(&channel->curve, channel->curve.times[0]);
        }
    }
    for (size_t i = 0; i < asset->nodes.count; i++) {
        int32_t parent = asset->nodes.items[i].parent;
        transforms[i] = parent == NONE ? transforms[i] : affine_multiply(&transforms[parent], &transforms[i]);
    }
}

static float choose_radius(const StickFigure *figure)
{
    const Asset *asset = figure->import->asset;
    Bounds bounds = bounds_empty();
    for (size_t i = 0; i < asset->nodes.count; i++) {
        const AssetNode *node = &asset->nodes.items[i];
        if (node->is_bone) {
            bounds = bounds_with(bounds, figure->asset_from_node[i].origin);
            bounds = node->has_tail
                         ? bounds_with(bounds, affine_point(&figure->asset_from_node[i], node->tail))
                         : bounds;
        }
    }
    float extent = vec3_largest(bounds_size(bounds));
    float chosen = figure->import->options.figure_radius;
    return chosen > 0 ? chosen : RADIUS_PER_EXTENT * (extent > 0 ? extent : 1);
}

/* Gives the limb's radius, which is 0 where there is no length to draw. */
static float add_limb(StickFigure *figure, int32_t bone, Vec3 end)
{
    Vec3 start = figure->asset_from_node[bone].origin;
    float radius = min_float(figure->radius, RADIUS_PER_LENGTH * vec3_distance(start, end));
    if (!(radius > 1e-3f * figure->radius)) {
        return 0;
    }
    figure->pieces[figure->piece_count++] = (FigureCapsule){bone, start, end, radius, false};
    return radius;
}

static bool is_head(const char *name)
{
    size_t length = strlen(name);
    return length >= strlen("head") && word_equal(name + length - strlen("head"), "head");
}

/* Children come first, so that a ball can cover the thickest limb that meets it. Joints in one place share a
 * ball. */
static void add_pieces(StickFigure *figure, float *thickest)
{
    const AssetNode *nodes = figure->import->asset->nodes.items;
    for (int32_t i = (int32_t)figure->import->asset->nodes.count - 1; i >= 0; i--) {
        if (!nodes[i].is_bone) {
            continue;
        }
        Vec3 place = figure->asset_from_node[i].origin;
        Vec3 tail = affine_point(&figure->asset_from_node[i], nodes[i].tail);
        if (is_head(nodes[i].name)) {
            float radius = HEAD_PER_RADIUS * figure->radius;
            Vec3 centre = vec3_add_scaled(place, vec3_normalize(vec3_sub(tail, place)), 0.8f * radius);
            figure->pieces[figure->piece_count++] = (FigureCapsule){i, centre, centre, radius, false};
        } else if (nodes[i].has_tail) {
            thickest[i] = max_float(thickest[i], add_limb(figure, i, tail));
        }
        int32_t parent = nodes[i].parent != NONE && nodes[nodes[i].parent].is_bone ? nodes[i].parent : NONE;
        float radius = parent == NONE ? figure->radius : add_limb(figure, parent, place);
        if (parent != NONE) {
            thickest[parent] = max_float(thickest[parent], radius > 0 ? radius : thickest[i]);
        }
        if (radius > 0) {
            float ball = BALL_PER_RADIUS * max_float(radius, thickest[i]);
            figure->pieces[figure->piece_count++] = (FigureCapsule){i, place, place, ball, true};
        }
    }
}

/* The capsule runs up Y with a radius of 1. Its axis is stretched to the piece's. */
static void write_piece(const FigureCapsule *piece, const Mesh *capsule, size_t number, uint32_t joint,
                        MeshDraft *draft)
{
    Vec3 axis = vec3_sub(piece->end, piece->start);
    Quat turn = vec3_length(axis) > 0 ? quat_between(vec3(0, 1, 0), axis) : QUAT_IDENTITY;
    uint32_t first = (uint32_t)number * capsule->vertex_count;
    for (uint32_t i = 0; i < capsule->vertex_count; i++) {
        float share = clamp_float(capsule->positions[i].y / CAPSULE_LENGTH, 0, 1);
        Vec3 outwards =
            quat_rotate(turn, vec3_sub(capsule->positions[i], vec3(0, share * CAPSULE_LENGTH, 0)));
        draft->positions[first + i] =
            vec3_add_scaled(vec3_lerp(piece->start, piece->end, share), outwards, piece->radius);
        draft->normals[first + i] = outwards;
        draft->influences[first + i] = (Influence){joint, 1};
        draft->influence_starts[first + i + 1] = first + i + 1;
    }
    for (size_t i = 0; i < 3 * (size_t)capsule->triangle_count; i++) {
        draft->triangles[3 * number * capsule->triangle_count + i] = first + capsule->triangles[i];
    }
}

static int32_t add_material(Import *import, const char *name, Vec3 color)
{
    Material material;
    table_set_defaults(&MATERIAL_TABLE, &material);
    material.name = name;
    material.base_color = color;
    material.roughness = 0.4f;
    return import_add_material(import, &material, 0);
}

static int32_t add_mesh(const StickFigure *figure, const int32_t *joint_of_node)
{
    Import *import = figure->import;
    Mesh capsule;
    if (!shape_limb(&import->scratch, vec3(0, CAPSULE_LENGTH, 0), 1, &capsule)) {
        (void)import_fail_memory(import);
        return NONE;
    }
    MeshPlan plan = {.vertex_count = figure->piece_count * capsule.vertex_count,
                     .triangle_count = figure->piece_count * capsule.triangle_count,
                     .influence_count = figure->piece_count * capsule.vertex_count,
                     .has_normals = true,
                     .has_triangle_materials = true};
    int32_t limbs = add_material(import, "limbs", vec3(0.85f, 0.33f, 0.08f));
    int32_t joints = add_material(import, "joints", vec3(0.03f, 0.05f, 0.09f));
    MeshDraft draft;
    if (!draft_begin(import, &plan, &draft)) {
        return NONE;
    }
    for (size_t i = 0; i < figure->piece_count; i++) {
        const FigureCapsule *piece = &figure->pieces[i];
        write_piece(piece, &capsule, i, (uint32_t)joint_of_node[piece->bone], &draft);
        draft_set_material(&draft, i * capsule.triangle_count, capsule.triangle_count,
                           piece->is_joint ? joints : limbs);
    }
    return draft_finish(import, &draft, "figure");
}

static bool add_node(const StickFigure *figure, size_t bone_count)
{
    Import *import = figure->import;
    Asset *asset = import->asset;
    int32_t *joint_of_node = import_new_indices(import, asset->nodes.count);
    int32_t *joints = IMPORT_KEPT(import, int32_t, bone_count);
    Affine *joint_from_mesh = IMPORT_KEPT(import, Affine, bone_count);
    if (!joint_of_node || !joints || !joint_from_mesh) {
        return false;
    }
    Skin skin = {.joints = joints, .joint_from_mesh = joint_from_mesh};
    for (size_t i = 0; i < asset->nodes.count; i++) {
        if (asset->nodes.items[i].is_bone) {
            joint_of_node[i] = (int32_t)skin.joint_count;
            joints[skin.joint_count] = (int32_t)i;
            joint_from_mesh[skin.joint_count++] = affine_inverse(&figure->asset_from_node[i]);
        }
    }
    int32_t mesh = add_mesh(figure, joint_of_node);
    int32_t node = import_add_node(import, "figure", 0, NONE);
    if (node == NONE || !import_attach_mesh(import, node, mesh)) {
        return false;
    }
    asset->nodes.items[node].skin = import_add_skin(import, &skin);
    return !import->failed;
}

bool figure_add(Import *import)
{
    const Asset *asset = import->asset;
    size_t bone_count = 0;
    for (size_t i = 0; i < asset->nodes.count; i++) {
        bone_count += asset->nodes.items[i].is_bone;
    }
    if (bone_count > MOST_FIGURE_BONES) {
        import_warn(import, "its %zu bones get no stick figure; the limit is %d", bone_count,
                    MOST_FIGURE_BONES);
    }
    if (bone_count == 0 || bone_count > MOST_FIGURE_BONES) {
        return true;
    }
    StickFigure figure = {.import = import};
    figure.asset_from_node = IMPORT_SCRATCH(import, Affine, asset->nodes.count);
    figure.pieces = IMPORT_SCRATCH(import, FigureCapsule, PIECES_PER_BONE * bone_count);
    float *thickest = IMPORT_SCRATCH(import, float, asset->nodes.count);
    if (!figure.asset_from_node || !figure.pieces || !thickest) {
        return false;
    }
    pose_skeleton(&figure);
    figure.radius = choose_radius(&figure);
    add_pieces(&figure, thickest);
    return add_node(&figure, bone_count);
}
