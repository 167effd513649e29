/* Shader graphs as a scene holds them: groups are expanded, and every link leads to an earlier node. */
#ifndef SCENE_SHADER_GRAPH_H
#define SCENE_SHADER_GRAPH_H

#include "scene/value.h"

/* Of one graph, with its groups expanded. */
enum {
    GRAPH_MOST_NODES = 16384,
    GRAPH_MOST_DEPTH = 500,
    GRAPH_MOST_STOPS = 256
};

/* The values of a material, the world or a lamp that a graph can give. */
typedef enum {
    ROOT_NONE,
    ROOT_SURFACE,
    ROOT_DISPLACEMENT,
    ROOT_NORMAL,
    ROOT_COLOR, /* a material's base colour, or the colour of the world or a lamp */
    ROOT_STRENGTH,
    ROOT_BACKDROP,
    ROOT_METALLIC,
    ROOT_ROUGHNESS,
    ROOT_SPECULAR,
    ROOT_SPECULAR_COLOR,
    ROOT_IOR,
    ROOT_TRANSMISSION,
    ROOT_ABSORPTION_COLOR,
    ROOT_ABSORPTION_DISTANCE,
    ROOT_ALPHA,
    ROOT_EMISSION,
    ROOT_EMISSION_STRENGTH,
    ROOT_CLEARCOAT,
    ROOT_CLEARCOAT_ROUGHNESS,
    ROOT_SHEEN_COLOR,
    ROOT_SHEEN_ROUGHNESS,
    ROOT_VOLUME, /* from here on they are newer than 0.3.0, and hashed only where they are linked */
    ROOT_VOLUME_DENSITY,
    ROOT_VOLUME_COLOR,
    ROOT_VOLUME_ANISOTROPY,
    ROOT_VOLUME_EMISSION,
    ROOT_VOLUME_TEMPERATURE,
    ROOT_COUNT
} ShaderRoot;

typedef enum {
    SOCKET_NONE, /* an option, which takes no link */
    SOCKET_FLOAT,
    SOCKET_VECTOR,
    SOCKET_DIRECTION, /* a vector in world space, which leaves the graph in the scene's own axes */
    SOCKET_COLOR,
    SOCKET_SHADER
} SocketType;

/* What an input reads when it is given nothing. */
typedef enum {
    SOURCE_DEFAULT, /* its row's default */
    SOURCE_GENERATED,
    SOURCE_UV,
    SOURCE_POSITION,
    SOURCE_NORMAL,
    SOURCE_TANGENT
} SocketSource;

/* An output of a node. */
typedef struct {
    int32_t node; /* into its graph's nodes; NONE for no link */
    int32_t output;
} ShaderLink;

/* What one row of a node holds. The row's type says which member. */
typedef struct {
    union {
        float number;
        Vec3 vector;
        int32_t integer; /* also a choice, an image or an object */
        bool flag;
        const char *text;
        const struct DataFile *file;
        ITEMS(void) list;
    };
    ShaderLink link;
} ShaderValue;

typedef struct {
    int32_t type;     /* a ShaderNodeType */
    const char *name; /* its path from the graph's owner: "nodes.veins", "base_color.fac" */
    Span values;      /* into Parts.shader_values: one for each row, then those of a ramp's stops */
} ShaderNode;

/* What gives a root, and the type that the root wants. */
typedef struct {
    const char *key; /* under which its owner has it */
    ShaderLink link;
    SocketType type;
} ShaderRootLink;

typedef struct {
    const ShaderRootLink *roots; /* one for each ShaderRoot; NULL where there is no graph */
    const ShaderNode *nodes;
    int32_t node_count;
    bool z_up; /* its nodes see the world as Blender does: (x, −z, y) */
} ShaderGraph;

static inline bool graph_gives(const ShaderGraph *graph, ShaderRoot root)
{
    return graph->roots && graph->roots[root].link.node != NONE;
}

#endif
