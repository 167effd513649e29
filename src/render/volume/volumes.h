/* The volumes of one frame, as the kernels read them. */
#ifndef RENDER_VOLUME_VOLUMES_H
#define RENDER_VOLUME_VOLUMES_H

#include "math/voxel_grid.h"
#include "render/frame.h"
#include "render/volume/boundary.h"

enum {
    VOLUMES_MOST = 4096,
    VOLUME_MOST_FIELDS = 8
};

/* A grid of values that a medium can read by name. */
typedef struct {
    AttributeKey key;
    const VoxelGrid *grid;
    Affine voxel_from_world;
} VolumeField;

typedef enum {
    FIELD_DENSITY,
    FIELD_COLOR,
    FIELD_TEMPERATURE,
    FIELD_EMISSION,
    FIELD_ROLES
} FieldRole;

/* The fields that multiply one shader's values; NONE where there is none. */
typedef struct {
    int32_t of[FIELD_ROLES];
} FieldChoice;

/* What a material or the world says of its volume. The roots that its graph does not give hold its own
 * values. */
typedef struct {
    const Volume *values;
    ShaderProgram whole;
    ShaderProgram dimming; /* gives only the extinction */
    bool has_closures;
    bool reads_position;
    bool may_emit;
} VolumeMaterial;

/* A rate of collisions in its low half, and in its high half an extinction that is accounted for without any.
 * Each is the high half of a float. */
typedef uint32_t MajorantCell;

/* Coarse cells over a volume that varies. Those at the border reach on for ever. */
typedef struct {
    Affine cell_from_world;
    Affine world_from_cell;
    int32_t size[3];
    MajorantCell *paths;   /* at least the extinction */
    float seen_gain;       /* multiplies that for camera rays */
    MajorantCell *shadows; /* the mean extinction, and at least the difference from that */

    /* For each cell and one more, the share of the emission that the cells before it have. NULL unless the
     * volume is sampled as a light. */
    float *emission_shares;
    float cells_per_cubic_metre;
    Vec3 light_center;
    float light_radius;
    float intensity;
} MajorantGrid;

typedef struct {
    Boundary boundary;
    unsigned seen_by; /* RayKind bits */
    int32_t node;     /* NONE for the world's */
    int32_t material_index;
    const VolumeMaterial *material;
    float scale; /* multiplies all that it does in a metre */
    bool is_even;

    Affine world_from_object;
    Bounds generated; /* the box of the generated coordinates, in object space */
    Vec3 travel;      /* while the shutter is open; all but a mesh's own boundary moves by it */
    bool boundary_travels;
    RenderObject attributes; /* only those of the object and the instance */
    float random;

    int32_t field_count;
    VolumeField fields[VOLUME_MOST_FIELDS];
    FieldChoice *choices; /* for each closure, or else one for the material's own values */

    MajorantGrid majorants; /* unless it is even */
} RenderVolume;

typedef struct Volumes {
    int32_t count;
    RenderVolume *items;
    int32_t light_count;
    const RenderVolume **lights; /* those that are sampled as lights */
    bool emits;
    AttributeKey generated_key;
    float frame_time; /* the ray time of the frame itself */
} Volumes;

#endif
