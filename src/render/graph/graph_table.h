/* One frame's material graphs, compiled once for each purpose. */
#ifndef RENDER_GRAPH_GRAPH_TABLE_H
#define RENDER_GRAPH_GRAPH_TABLE_H

#include "render/closure/albedo_tables.h"
#include "render/closure/closure_pack.h"
#include "render/material/material_table.h"
#include "scene/attribute.h"
#include "shader/compile.h"

typedef enum {
    PURPOSE_SCATTERING,
    PURPOSE_EMISSION,
    PURPOSE_TRANSPARENCY,
    PURPOSE_ABSORPTION,
    PURPOSE_DISPLACEMENT, /* of the vertices */
    PURPOSE_FINE_BUMP,    /* the normal of a surface whose vertices are displaced too */
    PURPOSE_COUNT
} GraphPurpose;

/* The roots that the graph does not give hold the material's own values. */
typedef struct {
    ShaderProgram program;
    const PackedClosure *closures;
} MaterialProgram;

typedef struct {
    const MaterialProgram *programs[PURPOSE_COUNT]; /* NULL where the graph has no say */
    int32_t sort_key;                               /* 0 unless scattering runs a program */
    bool reads_attributes;
} MaterialGraph;

/* Paths are sorted into this many groups by their material's program. */
enum {
    SORT_KEYS = 64
};

/* All zero in a scene without material graphs. */
typedef struct {
    MaterialGraph *materials;

    /* Those of the materials whose closures are constant, which run no program. A material's first has its
     * own number, and is of no kind for any other material. */
    ClosureRecord *records;

    const AlbedoTables *albedos;
    uint32_t needs;       /* the ShaderNeed bits of all programs */
    bool has_many_lobes;  /* some material may have more than a LobeSet holds */
    Bounds *mesh_bounds;  /* for each object, where its generated coordinates are not stored */
    int32_t *undisplaced; /* for each object: an unseen one that is as it was before displacement */
    AttributeKey generated_key;
    AttributeKey color_key;
} GraphTable;

/* Compiles the graphs of the compiler's pose, and notes in the material table what they can do. */
bool graph_table_build(GraphTable *graphs, MaterialTable *materials, const ShaderCompiler *compiler, Isa isa);

#endif
