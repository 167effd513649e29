/* The objects of an FBX file, their properties, and the connections between them. */
#ifndef LOAD_FBX_DOCUMENT_H
#define LOAD_FBX_DOCUMENT_H

#include "load/fbx/record.h"

typedef struct FbxObject FbxObject;

/* One end of a connection. */
typedef struct FbxLink {
    FbxObject *object;
    const char *property; /* of the destination; "" for the object as a whole */
    struct FbxLink *next;
} FbxLink;

struct FbxObject {
    const FbxRecord *record;
    const FbxRecord *properties; /* may be NULL, as may the next */
    const FbxRecord *defaults;   /* the properties of its class */
    const char *kind;            /* "Model", "Geometry" and so on */
    const char *subtype;         /* "Mesh", "LimbNode" and so on */
    const char *name;
    int32_t index;
    FbxLink *sources; /* what is connected to it, in the file's order */
    FbxLink *destinations;
};

typedef struct {
    Import *import;
    FbxTree tree;
    FbxObject *objects; /* the first is the root of the scene */
    size_t object_count;
    NameMap objects_by_id;
    FbxObject settings;
    bool is_from_blender;
} FbxDocument;

/* Release it after a failure too. */
bool fbx_document_read(FbxDocument *document, Import *import);
void fbx_document_free(FbxDocument *document);

bool fbx_is(const FbxObject *object, const char *kind, const char *subtype);

/* The first link from `link` on to an object of this kind, and of this subtype unless that is NULL. */
const FbxLink *fbx_find_link(const FbxLink *link, const char *kind, const char *subtype);
FbxObject *fbx_source(const FbxObject *object, const char *kind, const char *subtype);

#define FBX_FOR_LINKS(link, first, kind, subtype)                                                            \
    for (const FbxLink *(link) = fbx_find_link(first, kind, subtype); (link);                                \
         (link) = fbx_find_link((link)->next, kind, subtype))

/* The object that holds what a model shows, such as its mesh or its lens. In older files it is the model. */
const FbxObject *fbx_attribute(const FbxDocument *document, const FbxObject *model, const char *kind,
                               const char *subtype);

/* Properties. They fall back on those of the object's class, and take a number that is not finite for none.
 */
bool fbx_has_own_property(const FbxObject *object, const char *name);
double fbx_property_number(const FbxObject *object, const char *name, double fallback);
Vec3 fbx_property_vector(const FbxObject *object, const char *name, Vec3 fallback);
const char *fbx_property_text(const FbxObject *object, const char *name);

#endif
