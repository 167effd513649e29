/* A graph, compiled for one frame and one purpose: a list of steps over registers of lanes. */
#ifndef SHADER_PROGRAM_H
#define SHADER_PROGRAM_H

#include "math/affine.h"
#include "math/dispatch.h"
#include "scene/shader/node_types.h"

enum {
    SHADER_MOST_REGISTERS = 768,
    SHADER_MOST_CLOSURES = 64
};

/* A number or a vector: in a register for each component, or the same in all lanes. */
typedef struct {
    int16_t registers[3]; /* NONE in all three for a constant */
    bool is_linked;       /* the graph gives it, though folding may have made it a constant */
    Vec3 constant;        /* a number is in all three */
} ShaderOperand;

static inline bool operand_is_constant(const ShaderOperand *operand)
{
    return operand->registers[0] == NONE;
}

/* What a node asks the renderer for. Each comes as four numbers; a single number is in x, y and z. */
typedef enum {
    SHADER_ATTRIBUTE_STORED,  /* whatever the mesh, the instance or the object has under the key */
    SHADER_ATTRIBUTE_UV,      /* the mesh's first UVs as (u, 1 − v): in a graph, v runs up the picture */
    SHADER_ATTRIBUTE_UV_2,    /* its second, likewise */
    SHADER_ATTRIBUTE_TANGENT, /* of the first UVs, in object space; w · normal × tangent runs up the picture
                               */
    SHADER_ATTRIBUTE_OBJECT_RANDOM,
    SHADER_ATTRIBUTE_CURVE, /* its unit direction in world space, and its radius; never stored */

    /* Of a particle. Times are in frames, and vectors have Blender's axes: (x, −z, y). */
    SHADER_ATTRIBUTE_PARTICLE_INDEX,
    SHADER_ATTRIBUTE_PARTICLE_RANDOM,
    SHADER_ATTRIBUTE_PARTICLE_AGE,
    SHADER_ATTRIBUTE_PARTICLE_LIFETIME,
    SHADER_ATTRIBUTE_PARTICLE_LOCATION,
    SHADER_ATTRIBUTE_PARTICLE_SIZE,
    SHADER_ATTRIBUTE_PARTICLE_VELOCITY,
    SHADER_ATTRIBUTE_PARTICLE_SPIN /* radians a second */
} ShaderAttributeKind;

/* What is stored under the key comes first. The kind says what the renderer can work out without it. */
typedef struct {
    ShaderAttributeKind kind;
    uint64_t key; /* an AttributeKey; 0 for the two kinds of UV, which are never stored by name */
} ShaderAttribute;

/* A point at p in the camera's space is at offset + scale · p.xy / −p.z in the picture, from 0 to 1 with y
 * up. An orthographic camera does not divide. */
typedef struct {
    Affine world_from_camera; /* with no scale; it looks down −Z */
    bool is_orthographic;
    Vec2 scale;
    Vec2 offset;
} ShaderCamera;

/* A shader node that the surface reaches through its mixes and sums. Each node comes once. */
typedef struct {
    ShaderNodeType type;
    ShaderOperand weight;        /* from 0 up */
    const ShaderOperand *inputs; /* for each row */
    const ShaderValue *values;   /* for each row: read options here */
} ShaderClosure;

/* Where a step looks: at the point, or a footprint away from it, for the slope of a bump. */
typedef enum {
    SHIFT_NONE,
    SHIFT_X,
    SHIFT_Y,
    SHIFT_COUNT
} ShaderShift;

/* The registers of one output; a number has only the first. */
typedef struct {
    int16_t registers[3];
} ShaderTarget;

/* One node's work. Its outputs never share a register with its inputs. */
typedef struct {
    ShaderNodeType type;
    ShaderShift shift;
    uint32_t wanted;             /* a bit for each output that is read; the others may be written or not */
    const ShaderOperand *inputs; /* for each row */
    const ShaderValue *values;   /* for each row */
    const ShaderTarget *outputs;
    const void *data; /* what the node prepared */
} ShaderStep;

typedef struct {
    const ShaderStep *steps;
    int32_t step_count; /* 0 if all its results are constants */
    uint32_t needs;     /* ShaderNeed bits */
    bool z_up;
    const ShaderClosure *closures;
    int32_t closure_count;
    ShaderOperand roots[ROOT_COUNT]; /* those that were asked for and that the graph gives are `is_linked` */
} ShaderProgram;

/* Runs a step whose inputs are constants and that reads no point, with the bits that a packet would get. */
DECLARE_KERNEL(void, shader_fold, (const ShaderStep *step, bool z_up, Vec3 outputs[NODE_MOST_OUTPUTS]));

#endif
