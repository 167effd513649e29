/* The table of node types. A row in one of this folder's .def files gives a node's name, inputs, options and
 * outputs, and a function of the same name in shader/kernels/ computes it:
 *
 *     NODE(GAMMA, gamma, 0, "Raises a colour to a power",
 *          ROWS(IN(COLOR, "color", "The colour", DEFAULT(1, 1, 1)), IN(FLOAT, "gamma", "The power",
 * DEFAULT(1))), OUTPUTS(OUT(COLOR, "color")))
 *
 * A PREPARED_NODE also has a function in shader/ that runs once for each compilation. A CLOSURE has no
 * function: the renderer reads its inputs. Loading, keys, hashes, the schema and the reference all follow the
 * rows. */
#ifndef SCENE_SHADER_NODE_TYPES_H
#define SCENE_SHADER_NODE_TYPES_H

#include "scene/property.h"

enum {
    NODE_MOST_ROWS = 64,
    NODE_MOST_OUTPUTS = 16
};

/* The parts of a ShaderPoint that a node or a program reads, besides those that are always set. */
typedef enum {
    SHADER_NEEDS_TRANSFORM = 1,
    SHADER_NEEDS_FOOTPRINT = 2,
    SHADER_NEEDS_PATH = 4,
    SHADER_NEEDS_CAMERA = 8,
    SHADER_NEEDS_ATTRIBUTES = 16,
    SHADER_NEEDS_RAYS = 32,
    SHADER_NEEDS_VIEW =
        64 /* `incoming` or `is_backfacing`, which are always set: the result depends on them */
} ShaderNeed;

/* These stand beside ShaderNeed bits. A node with neither kind of bit is folded if its inputs are constant.
 */
typedef enum {
    NODE_VARIES = 1 << 8,        /* it reads the point */
    NODE_SHIFTS = 1 << 9,        /* and gives another value a footprint away */
    NODE_READS_NORMAL = 1 << 10, /* which a displacement may have tilted */
    NODE_INTERNAL = 1 << 11      /* only the compiler makes it */
} ShaderNodeFlag;

typedef enum {
#define NODE(TYPE, ...) SHADER_##TYPE,
#define PREPARED_NODE NODE
#define CLOSURE NODE
#include "scene/shader/nodes.def"
    SHADER_NODE_TYPE_COUNT
} ShaderNodeType;

typedef struct {
    SocketType type;
    const char *name;
    uint32_t needs; /* flags that only this output has */
} ShaderOutput;

typedef struct {
    Table table; /* its name, and its inputs and options, each of which is a ShaderValue */
    const char *description;
    const ShaderOutput *outputs;
    int32_t output_count;
    uint32_t flags;
    bool is_closure;
} ShaderNodeInfo;

const ShaderNodeInfo *shader_node_info(int32_t type);

/* NONE if no node that a scene may write has this name, in any letter case. */
int32_t shader_node_type_named(const char *name);

/* The number of the row with this key, or NONE. */
int32_t shader_row_named(int32_t type, const char *name);

/* The row of one of a node's values. Those past its own rows are the items of its last row, a list. */
const Property *shader_value_row(int32_t type, int32_t value);

ShaderValue shader_value_default(const Property *row);

/* Does it only hold a value, which it passes on? */
static inline bool shader_node_is_constant(int32_t type)
{
    return type == SHADER_VALUE || type == SHADER_COLOR || type == SHADER_VECTOR;
}

/* The values of a ramp's stop. */
enum {
    STOP_POSITION,
    STOP_COLOR,
    STOP_ALPHA,
    STOP_VALUE_COUNT
};

#endif
