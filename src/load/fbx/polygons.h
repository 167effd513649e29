/* The polygons of an FBX geometry, and the layers of values on them. */
#ifndef LOAD_FBX_POLYGONS_H
#define LOAD_FBX_POLYGONS_H

#include "load/fbx/document.h"

typedef enum {
    MAPPED_TO_CORNERS,
    MAPPED_TO_POINTS,
    MAPPED_TO_FACES,
    MAPPED_TO_EDGES,
    MAPPED_TO_ALL
} FbxMapping;

/* A "LayerElement…" record. It has no values where the geometry lacks it. */
typedef struct {
    const FbxRecord *record;
    FbxMapping mapping;
    FbxNumbers values;
    FbxNumbers indices; /* none where the values are in order */
    size_t width;
} FbxElement;

/* `index_key` may be NULL, and so may the record. */
FbxElement fbx_read_element(Import *import, const FbxRecord *record, const char *value_key,
                            const char *index_key, size_t width);

/* Faces with fewer than three corners are kept, since the layers count them. */
typedef struct {
    const FbxObject *geometry;
    const char *name; /* for messages */
    uint32_t point_count;
    Vec3 *points;
    Faces faces;
} FbxPolygons;

bool fbx_read_polygons(Import *import, const FbxObject *geometry, const char *name, FbxPolygons *polygons);

/* The element's numbers at a corner; NULL where it has none. */
const double *fbx_element_at(const FbxElement *element, const FbxPolygons *polygons, uint32_t face,
                             uint32_t corner);

/* For each corner, from the smoothing groups or the smooth edges. NULL if there are none, or on failure. */
const Vec3 *fbx_smoothed_normals(Import *import, const FbxPolygons *polygons);

#endif
