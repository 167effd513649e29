/* The skins and blend shapes of FBX geometries. */
#ifndef LOAD_FBX_DEFORMERS_H
#define LOAD_FBX_DEFORMERS_H

#include "load/fbx/scene.h"

/* Weights for each point of a geometry. */
typedef struct {
    Skin skin; /* it has no joints if the geometry has no skin */
    const uint32_t *starts;
    const Influence *influences;
    const float *dual_quaternion_shares; /* NULL unless the skin blends the two methods */
} FbxSkin;

bool fbx_read_skin(const FbxScene *scene, const FbxObject *geometry, uint32_t point_count, FbxSkin *skin);

/* One shape of a channel, which reaches it at `percent`. */
typedef struct {
    const char *name;
    const FbxRecord *record;
    const FbxRecord *point_weights; /* percent, for each point that it moves; may be NULL */
    float percent;
} FbxShape;

/* A weight that runs through one shape or several, the in-betweens first. */
typedef struct {
    const FbxObject *owner;
    const char *property;
    float rest; /* percent */
    const FbxShape *shapes;
    size_t shape_count;
} FbxShapeChannel;

typedef struct {
    const FbxShapeChannel *channels;
    size_t channel_count;
    size_t shape_count; /* of all channels together */
} FbxShapes;

bool fbx_list_shapes(const FbxScene *scene, const FbxObject *geometry, FbxShapes *shapes);

/* Writes the offsets of all points. Returns whether any normal moves. */
bool fbx_read_shape(Import *import, const FbxShape *shape, uint32_t point_count, Vec3 *positions,
                    Vec3 *normals);

/* The weight of each of a channel's shapes. */
void fbx_shape_weights(const FbxShapeChannel *channel, float percent, float *weights);

bool fbx_bake_shapes(FbxBaker *baker, const FbxShapes *shapes, Span weights);

#endif
