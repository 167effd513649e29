/* A built-in shape stays what it is, any other mesh is covered with hulls, and a chosen shape is fitted round
 * it. */
#include "simulate/bodies/shape.h"

#include "animate/simulated.h"
#include "math/elementary.h"

#define ISOTROPY 1e-6

/* A sheet is rounded out to this share of its reach, or it could sink to the far side of a triangle. */
#define LEAST_HALF_THICKNESS 0.004

enum {
    TORUS_CAPSULES = 32,
    SHARD_VERTICES = 48
};

/* A surface, and how it lies in the body's axes. */
typedef struct {
    const Surface *surface;
    DMat3 linear;
    DVec3 shift;
} PlacedSurface;

RigidTransform node_frame(const Pose *pose, int32_t node, DQuat *rotation)
{
    Trs world = pose_world_trs(pose, node);
    DQuat turn = dquat_from(world.rotation);
    if (rotation) {
        *rotation = turn;
    }
    return (RigidTransform){dquat_axes(turn), dvec3_from(world.translation)};
}

static bool add_placed_hull(ShapeBuilder *builder, const Hull *hull, const DMat3 *linear, DVec3 shift)
{
    Convex convex;
    return convex_of_hull(builder->arena, hull, linear, shift, &convex) &&
           ARRAY_PUSH(&builder->pieces, convex);
}

bool shape_add_hull(ShapeBuilder *builder, const DVec3 *points, size_t count, uint32_t most_vertices)
{
    Hull hull;
    if (!hull_build(builder->arena, points, count, most_vertices, &hull)) {
        return false;
    }
    SolidMoments moments = moments_of_hull(&hull);
    moments_add(&builder->moments, &moments, &DMAT3_IDENTITY, DVEC3_ZERO);
    return add_placed_hull(builder, &hull, &DMAT3_IDENTITY, DVEC3_ZERO);
}

static bool add_shape(ShapeBuilder *builder, const Shape *shape, const DMat3 *linear, DVec3 shift,
                      const Convex *convex)
{
    SolidMoments moments = moments_of_shape(shape);
    moments_add(&builder->moments, &moments, linear, shift);
    return ARRAY_PUSH(&builder->pieces, *convex);
}

bool shape_add_capsule(ShapeBuilder *builder, DVec3 from, DVec3 to, double radius)
{
    Convex convex = convex_capsule(from, to, radius);
    Shape shape = {.kind = MESH_CAPSULE, .radius = (float)radius, .height = (float)(2 * convex.reach)};
    return add_shape(builder, &shape, &convex.axes, convex.origin, &convex);
}

/* A ring of capsules. `ball` is the torus's tube as a sphere, placed as the torus is. */
static bool add_torus(ShapeBuilder *builder, const Shape *shape, const PlacedSurface *placed,
                      const Convex *ball)
{
    bool ok = true;
    for (int i = 0; ok && i < TORUS_CAPSULES; i++) {
        DVec3 ends[2];
        for (int end = 0; end < 2; end++) {
            double angle = 2 * PI * (i + end) / TORUS_CAPSULES;
            DVec3 own = {shape->radius * portable_cos(angle), 0, shape->radius * portable_sin(angle)};
            ends[end] = dvec3_add(dmat3_apply(&placed->linear, own), placed->shift);
        }
        Convex capsule = convex_capsule(ends[0], ends[1], ball->rounding);
        ok = i == 0 ? add_shape(builder, shape, &placed->linear, placed->shift, &capsule)
                    : ARRAY_PUSH(&builder->pieces, capsule);
    }
    return ok;
}

static bool gather_points(ShapeBuilder *builder, const PlacedSurface *placed)
{
    const Surface *surface = placed->surface;
    if (!ARRAY_RESERVE(&builder->points, builder->points.count + surface->mesh->vertex_count)) {
        return false;
    }
    for (uint32_t i = 0; i < surface->mesh->vertex_count; i++) {
        DVec3 point = dmat3_apply(&placed->linear, dvec3_from(surface->positions[i]));
        builder->points.items[builder->points.count++] = dvec3_add(point, placed->shift);
    }
    return true;
}

/* A piece of a broken mesh is one hull, which reaches into no other piece. */
static bool cover_shard(ShapeBuilder *builder, const Surface *surface, MeshSolid *solid)
{
    Hull *hull = ARENA_NEW(builder->arena, Hull, 1);
    bool ok = hull && gather_points(builder, &(PlacedSurface){surface, DMAT3_IDENTITY, DVEC3_ZERO}) &&
              hull_build(builder->arena, builder->points.items, builder->points.count, SHARD_VERTICES, hull);
    builder->points.count = 0;
    *solid = (MeshSolid){{hull, ok}, moments_of_mesh(surface->mesh, surface->positions)};
    return ok;
}

/* A mesh that is open, or has next to no volume, weighs what its hulls do. */
static bool cover_mesh(ShapeBuilder *builder, const Surface *surface, MeshSolid *solid)
{
    const double least_filling = 1e-3;
    Arena work = {0};
    MeshTopology topology;
    bool ok = topology_build(&work, surface->mesh, &topology) &&
              mesh_decompose(builder->arena, surface->mesh, surface->positions, &solid->hulls);
    arena_free(&work);
    solid->moments = (SolidMoments){0};
    for (size_t i = 0; ok && i < solid->hulls.count; i++) {
        SolidMoments part = moments_of_hull(&solid->hulls.items[i]);
        moments_add(&solid->moments, &part, &DMAT3_IDENTITY, DVEC3_ZERO);
    }
    SolidMoments exact = moments_of_mesh(surface->mesh, surface->positions);
    if (ok && topology.open_edge_count == 0 && exact.volume > least_filling * solid->moments.volume) {
        solid->moments = exact;
    }
    return ok;
}

static bool add_surface(ShapeBuilder *builder, const PlacedSurface *placed)
{
    const Surface *surface = placed->surface;
    const Shape *shape = surface->motion == SURFACE_DEFORMING ? NULL : surface->mesh->shape;
    Convex convex;
    if (shape && convex_of_shape(shape, &placed->linear, placed->shift, &convex)) {
        return add_shape(builder, shape, &placed->linear, placed->shift, &convex);
    }
    if (shape && shape->kind == MESH_TORUS &&
        convex_of_shape(&(Shape){.kind = MESH_SPHERE, .radius = shape->tube_radius}, &placed->linear,
                        placed->shift, &convex)) {
        return add_torus(builder, shape, placed, &convex);
    }
    const Node *node = &builder->setup->scene->parts.nodes.items[surface->node];
    MeshSolid own = {0};
    MeshSolid *solid = surface->motion == SURFACE_DEFORMING ? &own : &builder->solids[node->mesh];
    bool ok = solid->hulls.count > 0 || (node->is_shard ? cover_shard : cover_mesh)(builder, surface, solid);
    moments_add(&builder->moments, &solid->moments, &placed->linear, placed->shift);
    for (size_t i = 0; ok && i < solid->hulls.count; i++) {
        ok = add_placed_hull(builder, &solid->hulls.items[i], &placed->linear, placed->shift);
    }
    return ok;
}

/* The box that holds the points, or the round shape that fills it. A capsule lies along its longest side, and
 * a cylinder along the side that differs most from the others. */
static bool fit_shape(ShapeBuilder *builder, BodyShapeKind kind)
{
    const float least_share = 1e-3f;
    Bounds box = bounds_empty();
    for (size_t i = 0; i < builder->points.count; i++) {
        box = bounds_with(box, dvec3_round(builder->points.items[i]));
    }
    float longest = vec3_largest(bounds_size(box));
    Vec3 size = vec3_max(bounds_size(box), vec3_scale(vec3(1, 1, 1), least_share * longest));
    int axis = 1;
    for (int i = 0; i < 3 && kind != BODY_SHAPE_BOX; i++) {
        float unevenness[2];
        for (int j = 0; j < 2; j++) {
            int along = j ? axis : i;
            unevenness[j] = fabsf(vec3_at(size, (along + 1) % 3) - vec3_at(size, (along + 2) % 3));
        }
        axis = (kind == BODY_SHAPE_CAPSULE ? vec3_at(size, i) > vec3_at(size, axis)
                                           : unevenness[0] < unevenness[1])
                   ? i
                   : axis;
    }
    float width = kind == BODY_SHAPE_SPHERE
                      ? longest
                      : max_float(vec3_at(size, (axis + 1) % 3), vec3_at(size, (axis + 2) % 3));
    static const ShapeKind KINDS[] = {[BODY_SHAPE_SPHERE] = MESH_SPHERE,
                                      [BODY_SHAPE_BOX] = MESH_BOX,
                                      [BODY_SHAPE_CAPSULE] = MESH_CAPSULE,
                                      [BODY_SHAPE_CYLINDER] = MESH_CYLINDER};
    Shape shape = {
        .kind = KINDS[kind], .size = size, .radius = width / 2, .height = vec3_at(size, axis), .caps = true};
    const DMat3 *unit = &DMAT3_IDENTITY;
    DMat3 axes = {dmat3_column(unit, (axis + 2) % 3), dmat3_column(unit, axis),
                  dmat3_column(unit, (axis + 1) % 3)};
    DVec3 middle = dvec3_from(bounds_center(box));
    Convex convex;
    return !convex_of_shape(&shape, &axes, middle, &convex) ||
           add_shape(builder, &shape, &axes, middle, &convex);
}

static bool add_node(ShapeBuilder *builder, int32_t node, const RigidTransform *frame, bool is_fitted)
{
    const PhysicsSetup *setup = builder->setup;
    const Surface *surface = &setup->pose->surfaces[setup->surfaces[node]];
    DMat3 world = dmat3_of_affine(&surface->world_from_object);
    PlacedSurface placed = {surface,
                            {dmat3_unapply(&frame->axes, world.x), dmat3_unapply(&frame->axes, world.y),
                             dmat3_unapply(&frame->axes, world.z)},
                            rigid_point_back(frame, dvec3_from(surface->world_from_object.origin))};
    if (surface->mesh->triangle_count == 0 || dmat3_determinant(&world) == 0) {
        return true;
    }
    return is_fitted ? gather_points(builder, &placed) : add_surface(builder, &placed);
}

bool shape_add_meshes(ShapeBuilder *builder, int32_t node, BodyShapeKind kind)
{
    const PhysicsSetup *setup = builder->setup;
    const Node *nodes = setup->scene->parts.nodes.items;
    builder->solids = builder->solids ? builder->solids : NEW(MeshSolid, setup->scene->meshes.count);
    RigidTransform frame = node_frame(setup->pose, node, NULL);
    bool is_fitted = kind >= BODY_SHAPE_HULL;
    bool is_alone = kind != BODY_SHAPE_COMPOUND && nodes[node].mesh != NONE;
    bool ok = builder->solids != NULL;
    for (int32_t part = node; ok && part != NONE;) {
        bool is_foreign =
            part != node && (simulated_is_body(&setup->scene->parts, part) || nodes[part].cloth != NONE);
        if (!is_foreign && nodes[part].mesh != NONE && (part == node || nodes[part].collide)) {
            ok = add_node(builder, part, &frame, is_fitted);
        }
        part = physics_setup_next(setup, node, part, is_alone || is_foreign);
    }
    if (ok && builder->points.count > 0) {
        ok = kind == BODY_SHAPE_HULL
                 ? shape_add_hull(builder, builder->points.items, builder->points.count, HULL_MOST_VERTICES)
                 : fit_shape(builder, kind);
    }
    builder->points.count = 0;
    return ok;
}

static double reach_of(const Convex *piece)
{
    double reach = piece->hull ? 0 : dvec3_length(piece->origin) + piece->reach;
    for (uint32_t i = 0; piece->hull && i < piece->hull->vertex_count; i++) {
        reach = max_double(reach, dvec3_length(dvec3_add(piece->origin, piece->hull->vertices[i])) +
                                      piece->rounding);
    }
    return reach;
}

bool shape_finish(ShapeBuilder *builder, DVec3 offset, BodyShape *shape)
{
    size_t count = builder->moments.volume > 0 ? builder->pieces.count : 0;
    Convex *pieces = ARENA_NEW(builder->arena, Convex, count);
    *shape = (BodyShape){.pieces = {pieces, count},
                         .center = dvec3_add(moments_center(&builder->moments), offset),
                         .mass = builder->moments.volume,
                         .bounds = bounds_empty()};
    for (size_t i = 0; pieces && i < count; i++) {
        pieces[i] = builder->pieces.items[i];
        double padding =
            max_double(LEAST_HALF_THICKNESS * pieces[i].reach - convex_inner_radius(&pieces[i]), 0);
        pieces[i].rounding += padding;
        pieces[i].reach += padding;
        pieces[i].origin = dvec3_sub(pieces[i].origin, shape->center);
        shape->bounds = bounds_join(shape->bounds, convex_bounds(&pieces[i]));
        shape->reach = max_double(shape->reach, reach_of(&pieces[i]));
        shape->inner_radius =
            max_double(shape->inner_radius, convex_inner_radius(&pieces[i]) - dvec3_length(pieces[i].origin));
        shape->is_round = shape->is_round || pieces[i].kind < CONVEX_BOX;
    }
    const double least_size_share = 0.2;
    shape->size = max_double(shape->inner_radius, least_size_share * shape->reach);
    if (count > 0) {
        DMat3 inertia = moments_inertia(&builder->moments);
        shape->inertia = dmat3_scale(&inertia, shape->mass);
    }
    builder->pieces.count = 0;
    builder->moments = (SolidMoments){0};
    return pieces != NULL;
}

void shape_set_mass(BodyShape *shape, double mass, double least_share)
{
    DMat3 *inertia = &shape->inertia;
    *inertia = dmat3_scale(inertia, mass / shape->mass);
    shape->mass = mass;
    double mean = (inertia->x.x + inertia->y.y + inertia->z.z) / 3;
    DMat3 inverse = dmat3_inverse(inertia);
    double added = max_double(least_share * mean - 1 / (inverse.x.x + inverse.y.y + inverse.z.z), 0);
    inertia->x.x += added;
    inertia->y.y += added;
    inertia->z.z += added;
    shape->inverse_inertia = dmat3_inverse(inertia);
    DVec3 unevenness = {inertia->x.x - inertia->y.y, inertia->x.x - inertia->z.z, inertia->x.y};
    shape->is_isotropic =
        dvec3_length(unevenness) + fabs(inertia->x.z) + fabs(inertia->y.z) < ISOTROPY * mean;
}

void shape_builder_free(ShapeBuilder *builder)
{
    free(builder->solids);
    free(builder->pieces.items);
    free(builder->points.items);
}
