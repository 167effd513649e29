/* Triangle meshes, with the blend shapes and skins that deform them. */
#ifndef SCENE_MESH_H
#define SCENE_MESH_H

#include "scene/value.h"

enum {
    MESH_UV_SETS = 2
};

/* Offsets from the mesh's own positions and normals, one for each vertex. */
typedef struct {
    const char *name;
    const Vec3 *position_offsets;
    const Vec3 *normal_offsets; /* may be NULL */
} BlendShape;

/* A joint's pull on a vertex. A vertex's weights are positive and sum to 1; one with none stays at rest. */
typedef struct {
    uint32_t joint; /* into Skin.joints */
    float weight;
} Influence;

/* Polygons as runs of corners, anticlockwise from outside. */
typedef struct {
    uint32_t count;
    const uint32_t *starts;  /* count + 1 offsets into `corners` */
    const uint32_t *corners; /* each names a point or a vertex */
} Faces;

typedef struct {
    uint32_t source;
    float weight;
} StencilTerm;

/* A sparse matrix: each row is a weighted sum of some sources. */
typedef struct {
    uint32_t row_count;
    const uint32_t *starts; /* row_count + 1 offsets into `terms` */
    const StencilTerm *terms;
} Stencil;

/* How a mesh's normals follow from those of its faces, in any pose. */
typedef struct {
    Stencil stencil;
    const uint32_t *vertex_rows; /* the vertices on both sides of a UV seam share a row */
} NormalRule;

/* A mesh may hold curves in place of a surface. Each triangle is then a straight piece, whose last two
 * corners are both its end, and each normal runs along the curve and is as long as its radius there. */
typedef enum {
    CURVES_NONE,
    CURVES_RIBBONS, /* flat, and turned to face each ray */
    CURVES_TUBES
} CurveProfile;

/* Shared by every node that shows it. The arrays live in the scene's arena. Every position is finite, and
 * every index is in range. */
typedef struct {
    uint32_t vertex_count;
    uint32_t listed_count; /* the first vertices, which the author listed; the rest are copies at seams */
    uint32_t triangle_count;
    CurveProfile curves;       /* only of a cache's mesh, or of fur */
    const uint32_t *triangles; /* three vertices each, anticlockwise from outside */
    const Vec3 *positions;
    const Vec3 *normals;                   /* unit; NULL, or zero at a vertex, shades flat */
    const Vec4 *tangents;                  /* as in glTF; may be NULL */
    const Vec2 *uvs[MESH_UV_SETS];         /* (0, 0) is an image's top left, as in glTF; may be NULL */
    const Vec4 *colors;                    /* linear RGBA; may be NULL */
    const struct AttributeSet *attributes; /* of a cached mesh; otherwise NULL */

    int32_t material;                  /* NONE for the default */
    const int32_t *triangle_materials; /* replaces `material`; may be NULL */

    uint32_t shape_count;
    const BlendShape *shapes;

    const uint32_t *influence_starts; /* vertex_count + 1 offsets into `influences`; NULL without weights */
    const Influence *influences;

    /* Set by the functions of mesh/. An importer leaves them zero. */
    Faces faces;                           /* the polygons, of vertices, that the triangles were cut from */
    const uint32_t *seam_sources;          /* the listed vertex that each later one copies */
    const NormalRule *normal_rule;         /* NULL where the normals were given, or there are none */
    const struct Shape *shape;             /* the built-in shape that it is; may be NULL */
    const struct Subdivision *subdivision; /* may be NULL */
} Mesh;

enum {
    MOST_SUBDIVISIONS = 6
};

typedef struct {
    Stencil stencil;
    uint32_t first_point; /* where its rows go */
} SubdivisionPass;

/* The smooth surface that is drawn in place of a mesh, and how it follows that mesh. The passes work in one
 * array of points, which starts with the coarse mesh's vertices and ends with the smooth one's. */
typedef struct Subdivision {
    int pass_count;
    SubdivisionPass passes[2 * MOST_SUBDIVISIONS];
    uint32_t first_drawn; /* where the smooth mesh's vertices start */
    Mesh mesh;            /* at rest */
} Subdivision;

/* The keyable weight of one blend shape on one node. */
typedef struct {
    float value;
} ShapeWeight;

typedef enum {
    SKIN_LINEAR,
    SKIN_DUAL_QUATERNION
} SkinMethod;

/* A vertex goes to Σ weight · world_from_joint · joint_from_mesh · position. */
typedef struct {
    SkinMethod method;
    uint32_t joint_count;
    const int32_t *joints;         /* nodes */
    const Affine *joint_from_mesh; /* at rest */

    /* For each vertex, how much of it follows dual quaternions, the rest being linear; NULL for all of it. */
    const float *dual_quaternion_shares;

    /* A hand-written skin is bound in the space of its node's parent, the armature, so the node's own
     * transform applies before joint_from_mesh. An imported skin ignores it, as glTF asks. */
    bool is_bound_in_parent;
} Skin;

#endif
