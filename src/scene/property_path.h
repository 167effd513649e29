/* From a dotted path, such as "light.power" or "constraints.0.influence", to the value that it names. */
#ifndef SCENE_PROPERTY_PATH_H
#define SCENE_PROPERTY_PATH_H

#include "scene/property.h"
#include "scene/scene.h"

typedef struct {
    PartKind kind;
    int32_t index;
    uint32_t offset;          /* of the whole value, in bytes from the start of the part */
    const Property *property; /* its type, range and words, and whether it may be keyed */
    int component;            /* 0 to 3 after ".x", ".r" or ".0"; NONE for the whole value */
} PropertyAddress;

/* Starts at a part: a node, a material, or PART_SETTINGS with index 0. On a bone, the rows of its Bone count
 * too. Shape weights go by the mesh's names for them. The error has a suggestion, and no place. */
bool property_resolve(const Scene *scene, PartKind kind, int32_t index, const char *path,
                      PropertyAddress *address, tw_error *error);

#endif
