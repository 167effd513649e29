/* The surfaces of a pose: blend shapes, then skinning, then subdivision, then deformers. */
#include "animate/deform.h"

#include <string.h>

#include "animate/live_deformers.h"
#include "animate/simulated.h"
#include "animate/skinning.h"
#include "base/pool_ranges.h"
#include "mesh/normals.h"
#include "mesh/path_tube.h"
#include "mesh/subdivide.h"

/* The memory of one surface that deforms. */
typedef struct {
    Surface *surface;
    const Mesh *mesh;  /* before subdivision */
    const Skin *skin;  /* may be NULL */
    SkinJoint *joints; /* the skin's, and one more for vertices with no weight */
    Vec3 *points;      /* the mesh's vertices, then those of its subdivision */
    Vec3 *normals;     /* of the drawn mesh; NULL if it has none */
    Vec3 *scratch;     /* for normals that follow from the faces; otherwise NULL */
    Vec3 *linear;      /* where a skin blends both methods: the linear one's positions, then its normals */
} DeformedSurface;

struct Deformer {
    Surface *surfaces;
    ARRAY(DeformedSurface) deformed;
};

typedef struct {
    const Deformer *deformer;
    const Pose *pose;
    PoseDetail detail;
    Isa isa;
    Pool *pool;
} DeformJob;

typedef struct {
    const DeformedSurface *deformed;
    const ShapeWeight *weights; /* NULL if all are zero */
    Isa isa;
    SkinJob skin;
} VertexJob;

static const ShapeWeight *active_weights(const Parts *parts, Span span)
{
    for (int32_t i = span.first; i < span.first + span.count; i++) {
        if (parts->shape_weights.items[i].value != 0) {
            return &parts->shape_weights.items[span.first];
        }
    }
    return NULL;
}

static bool may_morph(const Pose *pose, Span span)
{
    for (int32_t i = span.first; i < span.first + span.count; i++) {
        if (pose_may_change(pose, PART_SHAPE_WEIGHT, i, 0, sizeof(ShapeWeight))) {
            return true;
        }
    }
    return active_weights(&pose->scene->parts, span) != NULL;
}

static bool add_deformed(Deformer *deformer, Surface *surface, const Mesh *mesh, const Skin *skin)
{
    if (!ARRAY_PUSH(&deformer->deformed, (DeformedSurface){.surface = surface, .mesh = mesh, .skin = skin})) {
        return false;
    }
    DeformedSurface *deformed = &deformer->deformed.items[deformer->deformed.count - 1];
    const Mesh *drawn = surface->mesh;
    size_t first_drawn = mesh->subdivision ? mesh->subdivision->first_drawn : 0;
    deformed->points = NEW(Vec3, first_drawn + drawn->vertex_count);
    deformed->joints = skin ? NEW(SkinJoint, skin->joint_count + 1) : NULL;
    deformed->normals = drawn->normals ? NEW(Vec3, drawn->vertex_count) : NULL;
    deformed->scratch =
        drawn->normal_rule ? NEW(Vec3, normals_scratch_size(drawn, drawn->normal_rule)) : NULL;
    bool is_blended = skin && skin->dual_quaternion_shares;
    deformed->linear = is_blended ? NEW(Vec3, 2 * (size_t)mesh->vertex_count) : NULL;
    if (!deformed->points || (is_blended && !deformed->linear) || (skin && !deformed->joints) ||
        (drawn->normals && !deformed->normals) || (drawn->normal_rule && !deformed->scratch)) {
        return false;
    }
    surface->motion = SURFACE_DEFORMING;
    surface->positions = deformed->points + first_drawn;
    surface->normals = deformed->normals;
    surface->cage = deformed->points;
    return true;
}

static bool list_surfaces(Deformer *deformer, Pose *pose)
{
    const Scene *scene = pose->scene;
    size_t count = 0;
    for (size_t i = 0; i < scene->parts.nodes.count; i++) {
        count += scene->parts.nodes.items[i].mesh != NONE;
    }
    deformer->surfaces = NEW(Surface, count);
    if (!deformer->surfaces) {
        return false;
    }
    Surface *surface = deformer->surfaces;
    for (size_t i = 0; i < scene->parts.nodes.count; i++) {
        const Node *node = &scene->parts.nodes.items[i];
        if (node->mesh == NONE) {
            continue;
        }
        const Mesh *mesh = &scene->meshes.items[node->mesh];
        const Mesh *drawn = mesh->subdivision ? &mesh->subdivision->mesh : mesh;
        const Skin *skin =
            node->skin != NONE && mesh->influence_starts ? &scene->skins.items[node->skin] : NULL;
        *surface = (Surface){(int32_t)i,     pose->moves[i] ? SURFACE_RIGID : SURFACE_STILL,
                             drawn,          drawn->positions,
                             drawn->normals, AFFINE_IDENTITY,
                             mesh->positions};
        bool is_modelled =
            node->has_live_deformers ||
            (node->tube != NONE && pose_may_change(pose, PART_PATH_TUBE, node->tube, 0, sizeof(PathTube)));
        if ((skin || is_modelled || node->cloth != NONE || may_morph(pose, node->shape_weights)) &&
            !add_deformed(deformer, surface, mesh, skin)) {
            return false;
        }
        surface++;
    }
    pose->surfaces = deformer->surfaces;
    pose->surface_count = count;
    return true;
}

Deformer *deformer_create(Pose *pose, tw_error *error)
{
    Deformer *deformer = NEW(Deformer, 1);
    if (!deformer || !list_surfaces(deformer, pose)) {
        deformer_destroy(deformer);
        (void)fail_memory(error);
        return NULL;
    }
    return deformer;
}

void deformer_destroy(Deformer *deformer)
{
    if (!deformer) {
        return;
    }
    for (size_t i = 0; i < deformer->deformed.count; i++) {
        const DeformedSurface *deformed = &deformer->deformed.items[i];
        free(deformed->joints);
        free(deformed->points);
        free(deformed->normals);
        free(deformed->scratch);
        free(deformed->linear);
    }
    free(deformer->deformed.items);
    free(deformer->surfaces);
    free(deformer);
}

/* Skinning works in the skeleton's space, so that moving, mirroring or stretching a whole character cannot
 * change its shape. A flattened space has no way in, and there the world does. */
static Affine world_from_skeleton(const Pose *pose, const DeformedSurface *deformed)
{
    const Node *node = &pose->parts.nodes.items[deformed->surface->node];
    const Affine *space =
        &pose->world_from_node[deformed->skin->is_bound_in_parent ? node->parent : node->object];
    return isfinite(1 / affine_determinant(space)) ? *space : AFFINE_IDENTITY;
}

/* A mirror stays in the stretch as a reflection through the origin, so that all joints treat it alike. */
static SkinJoint skin_joint(Affine matrix, SkinMethod method)
{
    SkinJoint joint = {.matrix = matrix};
    if (method == SKIN_DUAL_QUATERNION) {
        float sign = affine_determinant(&matrix) < 0 ? -1 : 1;
        Affine proper = {
            vec3_scale(matrix.x, sign), vec3_scale(matrix.y, sign), vec3_scale(matrix.z, sign), {0, 0, 0}};
        joint.rotation = affine_to_trs(&proper).rotation;
        Affine unturn =
            affine_from_trs((Trs){.rotation = quat_conjugate(joint.rotation), .scale = {1, 1, 1}});
        joint.stretch = affine_multiply(&unturn, &matrix);
    }
    return joint;
}

static void pose_joints(const Pose *pose, const DeformedSurface *deformed)
{
    const Skin *skin = deformed->skin;
    int32_t node = deformed->surface->node;
    Affine object_from_world = affine_inverse(&deformed->surface->world_from_object);
    Affine bind_from_mesh =
        skin->is_bound_in_parent ? affine_from_trs(pose->parent_from_node[node]) : AFFINE_IDENTITY;
    for (uint32_t i = 0; i < skin->joint_count; i++) {
        Affine object_from_joint =
            affine_multiply(&object_from_world, &pose->world_from_node[skin->joints[i]]);
        Affine joint_from_mesh = affine_multiply(&skin->joint_from_mesh[i], &bind_from_mesh);
        deformed->joints[i] = skin_joint(affine_multiply(&object_from_joint, &joint_from_mesh), skin->method);
    }
    deformed->joints[skin->joint_count] =
        skin_joint(affine_multiply(&object_from_world, &pose->world_from_node[node]), skin->method);
}

static void blend_shapes(const VertexJob *job, uint32_t first, uint32_t end)
{
    const Mesh *mesh = job->deformed->mesh;
    Vec3 *positions = job->skin.positions;
    Vec3 *normals = job->skin.rest_normals ? job->skin.normals : NULL;
    memcpy(positions + first, mesh->positions + first, (end - first) * sizeof(Vec3));
    if (normals) {
        memcpy(normals + first, mesh->normals + first, (end - first) * sizeof(Vec3));
    }
    for (uint32_t i = 0; job->weights && i < mesh->shape_count; i++) {
        float weight = job->weights[i].value;
        if (weight != 0) {
            PICK_KERNEL(blend_shape_add, job->isa)
            (positions, mesh->shapes[i].position_offsets, weight, first, end);
        }
        if (weight != 0 && normals && mesh->shapes[i].normal_offsets) {
            PICK_KERNEL(blend_shape_add, job->isa)
            (normals, mesh->shapes[i].normal_offsets, weight, first, end);
        }
    }
    for (uint32_t vertex = first; normals && !job->deformed->skin && vertex < end; vertex++) {
        normals[vertex] = vec3_normalize(normals[vertex]);
    }
}

static void skin_blended(const VertexJob *job, uint32_t first, uint32_t end)
{
    SkinJob linear = job->skin;
    linear.positions = job->deformed->linear;
    linear.normals = linear.positions + linear.mesh->vertex_count;
    PICK_KERNEL(skin_linear, job->isa)(&linear, first, end);
    PICK_KERNEL(skin_dual_quaternion, job->isa)(&job->skin, first, end);
    for (uint32_t i = first; i < end; i++) {
        float share = job->deformed->skin->dual_quaternion_shares[i];
        job->skin.positions[i] = vec3_lerp(linear.positions[i], job->skin.positions[i], share);
        if (linear.rest_normals) {
            job->skin.normals[i] = vec3_normalize(vec3_lerp(linear.normals[i], job->skin.normals[i], share));
        }
    }
}

static void move_vertices(const void *context, uint32_t first, uint32_t end)
{
    const VertexJob *job = context;
    const Skin *skin = job->deformed->skin;
    if (job->weights || !skin) {
        blend_shapes(job, first, end);
    }
    if (skin && job->deformed->linear) {
        skin_blended(job, first, end);
    } else if (skin && skin->method == SKIN_LINEAR) {
        PICK_KERNEL(skin_linear, job->isa)(&job->skin, first, end);
    } else if (skin) {
        PICK_KERNEL(skin_dual_quaternion, job->isa)(&job->skin, first, end);
    }
}

/* To the mesh's own vertices, or to those that are drawn. */
static void apply_deformers(const DeformJob *run, const DeformedSurface *deformed, bool is_cage)
{
    const Surface *surface = deformed->surface;
    const DeformerChain chain =
        live_deformer_chain(run->pose, surface->node, deformed->skin ? &surface->world_from_object : NULL);
    const Mesh *mesh = is_cage ? deformed->mesh : surface->mesh;
    size_t first = is_cage ? 0 : (size_t)(surface->positions - deformed->points);
    bool has_given_normals = run->detail == POSE_ALL && !deformed->scratch;
    deformers_apply(&chain, mesh->vertex_count, deformed->points + first,
                    has_given_normals ? deformed->normals : NULL, run->pool);
}

static void deform_surface(void *context, size_t index, int worker)
{
    (void)worker;
    const DeformJob *run = context;
    const DeformedSurface *deformed = &run->deformer->deformed.items[index];
    const Mesh *mesh = deformed->mesh;
    const Parts *parts = &run->pose->parts;
    const Node *node = &parts->nodes.items[deformed->surface->node];
    const ShapeWeight *weights = active_weights(parts, node->shape_weights);
    VertexJob job = {deformed,
                     weights,
                     run->isa,
                     {.mesh = mesh,
                      .rest_positions = weights ? deformed->points : mesh->positions,
                      .positions = deformed->points,
                      .normals = deformed->normals}};
    /* Given normals move with their vertices. The others are found again from the faces as they end up. */
    if (run->detail == POSE_ALL && deformed->normals && !deformed->scratch) {
        job.skin.rest_normals = weights ? deformed->normals : mesh->normals;
    }
    if (deformed->skin) {
        pose_joints(run->pose, deformed);
        job.skin.joints = deformed->joints;
        job.skin.unweighted = &deformed->joints[deformed->skin->joint_count];
    }
    if (node->tube != NONE) {
        path_tube_place(&parts->path_tubes.items[node->tube], deformed->points, deformed->normals);
    } else {
        pool_for_ranges(run->pool, mesh->vertex_count, move_vertices, &job);
    }
    const PoseOverrides *overrides = run->pose->overrides;
    int32_t cloth = node->cloth;
    if (node->has_live_deformers && cloth != NONE) {
        apply_deformers(run, deformed, true);
    }
    if (cloth != NONE && overrides) {
        if (!overrides->cloths) {
            return;
        }
        simulated_deform(&overrides->cloths[cloth], &deformed->surface->world_from_object, mesh->vertex_count,
                         deformed->points);
    }
    if (mesh->subdivision) {
        subdivision_apply(mesh->subdivision, deformed->points, run->pool);
    }
    if (node->has_live_deformers && cloth == NONE) {
        apply_deformers(run, deformed, false);
    }
    if (run->detail == POSE_ALL && deformed->scratch) {
        const Surface *surface = deformed->surface;
        normals_derive(surface->mesh, surface->mesh->normal_rule, surface->positions, deformed->scratch,
                       deformed->normals, run->pool);
    }
}

void deformer_run(Deformer *deformer, const Pose *pose, PoseDetail detail, Isa isa, Pool *pool)
{
    for (size_t i = 0; i < pose->surface_count; i++) {
        deformer->surfaces[i].world_from_object = pose->world_from_node[deformer->surfaces[i].node];
    }
    for (size_t i = 0; i < deformer->deformed.count; i++) {
        const DeformedSurface *deformed = &deformer->deformed.items[i];
        if (deformed->skin) {
            deformed->surface->world_from_object = world_from_skeleton(pose, deformed);
        }
    }
    if (detail >= POSE_POSITIONS) {
        pool_for(pool, deformer->deformed.count, deform_surface,
                 &(DeformJob){deformer, pose, detail, isa, pool});
    }
}
