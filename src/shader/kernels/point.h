/* What a program reads and writes: a packet of points, and registers of lanes. */
#ifndef SHADER_KERNELS_POINT_H
#define SHADER_KERNELS_POINT_H

#include "math/lanes_vector.h"
#include "shader/program.h"

typedef enum {
    SHADER_RAY_CAMERA = 1,
    SHADER_RAY_SHADOW = 2,
    SHADER_RAY_DIFFUSE = 4,
    SHADER_RAY_GLOSSY = 8,
    SHADER_RAY_SINGULAR = 16,
    SHADER_RAY_REFLECTION = 32,
    SHADER_RAY_TRANSMISSION = 64
} ShaderRayFlag;

/* The path that came to a point. */
typedef struct {
    Int flags; /* ShaderRayFlag bits of its last ray */
    Float length;
    Int depth;
    Int diffuse_depth;
    Int glossy_depth;
    Int transmission_depth;
    Int transparent_depth;
} ShaderPath;

typedef enum {
    SHADER_ON_SURFACE,
    SHADER_ON_WORLD, /* `position` is the ray's direction; both normals and `incoming` are its opposite */
    SHADER_ON_LIGHT
} ShaderDomain;

typedef struct ShaderPoint ShaderPoint;

/* What nodes ask of the renderer. Any may be NULL: attributes are then missing, and rays hit nothing. */
typedef struct {
    /* Zero, and left out of `found`, where the lane has no such attribute. */
    Float4 (*attribute)(const ShaderPoint *point, const ShaderAttribute *attribute, Float2 barycentric,
                        Mask *found);

    /* The share of cosine-weighted rays about `normal` that go `distance` unhindered; 0 is no limit. */
    Float (*occlusion)(const ShaderPoint *point, Float3 normal, Float distance, int samples, bool only_local);

    /* The mean normal of the object's own surface within `radius`, on the ray's side. */
    Float3 (*bevel)(const ShaderPoint *point, Float radius, int samples);
} ShaderServices;

/* All is in the scene's world space. Lanes that are not active may hold anything. */
struct ShaderPoint {
    ShaderDomain domain;
    Mask active;
    Float3 position;
    Float3 normal;      /* smooth, unit, on the ray's side */
    Float3 true_normal; /* the triangle's, likewise */
    Float3 incoming;    /* unit, towards where the ray came from */
    Mask is_backfacing;
    Float2 barycentric; /* the weights of the second and third corners */

    /* SHADER_NEEDS_TRANSFORM: world_from_object */
    Axes object_axes;
    Float3 object_origin;

    /* SHADER_NEEDS_FOOTPRINT */
    Float footprint; /* the width of a pixel's ray here, across the ray, in metres */
    Float3 edges[2]; /* from the first corner to the second and third; zero off triangles */

    ShaderPath path;            /* SHADER_NEEDS_PATH */
    const ShaderCamera *camera; /* SHADER_NEEDS_CAMERA */

    const ShaderServices *services; /* may be NULL */
    const void *context;            /* the renderer's own, for its services */
};

/* 48 KB with the widest lanes. It needs no clearing. */
typedef struct {
    Float of[SHADER_MOST_REGISTERS];
} ShaderRegisters;

/* A root, a closure's weight or one of its inputs, after a run. They are finite in active lanes. */
LANE_INLINE Float shader_float(const ShaderRegisters *registers, const ShaderOperand *operand)
{
    return operand_is_constant(operand) ? splat(operand->constant.x) : registers->of[operand->registers[0]];
}

LANE_INLINE Float3 shader_float3(const ShaderRegisters *registers, const ShaderOperand *operand)
{
    const int16_t *at = operand->registers;
    return operand_is_constant(operand)
               ? splat3(operand->constant)
               : (Float3){registers->of[at[0]], registers->of[at[1]], registers->of[at[2]]};
}

#endif
