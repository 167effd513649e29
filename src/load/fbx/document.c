/* Indexes the objects of an FBX file, and connects them. */
#include "load/fbx/document.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "load/fbx/parse.h"

enum {
    ID_TEXT_SIZE = 24
};

static bool has_ids(const FbxDocument *document)
{
    return document->tree.version >= FBX_FIRST_WITH_IDS;
}

/* A value that stands for an object, as text. */
static const char *id_text(const FbxRecord *record, size_t index, char buffer[ID_TEXT_SIZE])
{
    if (index >= record->value_count || record->values[index].type != FBX_INTEGER) {
        return fbx_text(record, index);
    }
    snprintf(buffer, ID_TEXT_SIZE, "%" PRId64, record->values[index].integer);
    return buffer;
}

static const FbxRecord *properties_of(const FbxRecord *record)
{
    const FbxRecord *properties = fbx_child(record, "Properties70");
    return properties ? properties : fbx_child(record, "Properties60");
}

static FbxObject object_of(const FbxDocument *document, const FbxRecord *record, const FbxRecord *classes)
{
    size_t name_at = has_ids(document) ? 1 : 0;
    const char *name = fbx_text(record, name_at);
    const char *colons = strstr(name, "::");
    const FbxRecord *class = fbx_child(classes, "ObjectType");
    for (int tried = 0; class && strcmp(fbx_text(class, 0), record->name) != 0; tried++) {
        const int MOST_CLASSES = 256;
        class = tried < MOST_CLASSES ? fbx_next_alike(class) : NULL;
    }
    return (FbxObject){.record = record,
                       .properties = properties_of(record),
                       .defaults = properties_of(fbx_child(class, "PropertyTemplate")),
                       .kind = record->name,
                       .subtype = fbx_text(record, name_at + 1),
                       .name = colons ? colons + 2 : name,
                       .index = (int32_t)document->object_count};
}

/* Of two objects with one id, the first counts. */
static bool list_objects(FbxDocument *document, const FbxRecord *list)
{
    Import *import = document->import;
    size_t count = 1;
    for (const FbxRecord *record = list->children; record; record = record->next) {
        count++;
    }
    document->objects = IMPORT_SCRATCH(import, FbxObject, count);
    if (!document->objects) {
        return false;
    }
    document->objects[document->object_count++] = (FbxObject){.kind = "Model", .subtype = "", .name = "root"};
    bool ok = name_map_put(&document->objects_by_id, has_ids(document) ? "0" : "Model::Scene", 0);
    const FbxRecord *classes = fbx_child(&document->tree.root, "Definitions");
    for (const FbxRecord *record = list->children; ok && record; record = record->next) {
        char buffer[ID_TEXT_SIZE];
        const char *id = id_text(record, 0, buffer);
        if (name_map_get(&document->objects_by_id, id) == NONE) {
            FbxObject object = object_of(document, record, classes);
            document->objects[document->object_count++] = object;
            id = arena_text(&import->scratch, id);
            ok = id && name_map_put(&document->objects_by_id, id, object.index);
        }
    }
    return ok || import_fail_memory(import);
}

static FbxObject *object_at(const FbxDocument *document, const FbxRecord *record, size_t index)
{
    char buffer[ID_TEXT_SIZE];
    int32_t found = name_map_get(&document->objects_by_id, id_text(record, index, buffer));
    return found == NONE ? NULL : &document->objects[found];
}

static FbxLink *reversed(FbxLink *link)
{
    FbxLink *before = NULL;
    while (link) {
        FbxLink *next = link->next;
        link->next = before;
        before = link;
        link = next;
    }
    return before;
}

/* Those that start at a property say nothing that we read. */
static bool connect_objects(const FbxDocument *document)
{
    const FbxRecord *list = fbx_child(&document->tree.root, "Connections");
    for (const FbxRecord *record = list ? list->children : NULL; record; record = record->next) {
        FbxObject *source = fbx_text(record, 0)[0] == 'O' ? object_at(document, record, 1) : NULL;
        FbxObject *destination = source ? object_at(document, record, 2) : NULL;
        if (!destination || destination == source) {
            continue;
        }
        FbxLink *ends = IMPORT_SCRATCH(document->import, FbxLink, 2);
        if (!ends) {
            return false;
        }
        ends[0] = (FbxLink){source, fbx_text(record, 3), destination->sources};
        ends[1] = (FbxLink){destination, fbx_text(record, 3), source->destinations};
        destination->sources = &ends[0];
        source->destinations = &ends[1];
    }
    for (size_t i = 0; document->objects && i < document->object_count; i++) {
        document->objects[i].sources = reversed(document->objects[i].sources);
        document->objects[i].destinations = reversed(document->objects[i].destinations);
    }
    return true;
}

bool fbx_document_read(FbxDocument *document, Import *import)
{
    *document = (FbxDocument){.import = import};
    const FbxRecord *root = &document->tree.root;
    if (!(fbx_is_binary(import->file) ? fbx_parse_binary : fbx_parse_text)(import, &document->tree)) {
        return false;
    }
    if (document->tree.version < FBX_FIRST_VERSION) {
        return import_fail(import,
                           "it is FBX %" PRId64 ", and versions from 6100 on are read; export it again",
                           document->tree.version);
    }
    const FbxRecord *objects = fbx_child(root, "Objects");
    if (!objects) {
        return import_fail(import, "it has no \"Objects\", so it is no FBX scene");
    }
    const FbxRecord *settings = fbx_child(has_ids(document) ? root : objects, "GlobalSettings");
    document->settings.properties = properties_of(settings);
    const char *creator = fbx_text(fbx_child(fbx_child(root, "FBXHeaderExtension"), "Creator"), 0);
    document->is_from_blender =
        strstr(creator, "Blender") || strstr(fbx_text(fbx_child(root, "Creator"), 0), "Blender");
    return list_objects(document, objects) && connect_objects(document);
}

void fbx_document_free(FbxDocument *document)
{
    name_map_free(&document->objects_by_id);
}

bool fbx_is(const FbxObject *object, const char *kind, const char *subtype)
{
    return strcmp(object->kind, kind) == 0 && (!subtype || strcmp(object->subtype, subtype) == 0);
}

const FbxLink *fbx_find_link(const FbxLink *link, const char *kind, const char *subtype)
{
    while (link && !fbx_is(link->object, kind, subtype)) {
        link = link->next;
    }
    return link;
}

FbxObject *fbx_source(const FbxObject *object, const char *kind, const char *subtype)
{
    const FbxLink *link = fbx_find_link(object->sources, kind, subtype);
    return link ? link->object : NULL;
}

const FbxObject *fbx_attribute(const FbxDocument *document, const FbxObject *model, const char *kind,
                               const char *subtype)
{
    const FbxObject *attribute = fbx_source(model, kind, subtype);
    return attribute || has_ids(document) || !fbx_is(model, "Model", subtype) ? attribute : model;
}

static const FbxRecord *find_in(const FbxRecord *properties, const char *name)
{
    const FbxRecord *property = properties ? properties->children : NULL;
    while (property && strcmp(fbx_text(property, 0), name) != 0) {
        property = property->next;
    }
    return property;
}

/* `first` gets the place of its value, which follows its name, its types and its flags. */
static const FbxRecord *find_property(const FbxObject *object, const char *name, size_t *first)
{
    const FbxRecord *property = find_in(object->properties, name);
    property = property ? property : find_in(object->defaults, name);
    *first = property && strcmp(property->name, "P") == 0 ? 4 : 3;
    return property;
}

bool fbx_has_own_property(const FbxObject *object, const char *name)
{
    return find_in(object->properties, name) != NULL;
}

static double usable_number(const FbxRecord *property, size_t index, double fallback)
{
    const double LARGEST = 1e30;
    double number = fbx_number(property, index, fallback);
    return fabs(number) <= LARGEST ? number : fallback;
}

double fbx_property_number(const FbxObject *object, const char *name, double fallback)
{
    size_t first;
    const FbxRecord *property = find_property(object, name, &first);
    return usable_number(property, first, fallback);
}

Vec3 fbx_property_vector(const FbxObject *object, const char *name, Vec3 fallback)
{
    size_t first;
    const FbxRecord *property = find_property(object, name, &first);
    return vec3((float)usable_number(property, first, fallback.x),
                (float)usable_number(property, first + 1, fallback.y),
                (float)usable_number(property, first + 2, fallback.z));
}

const char *fbx_property_text(const FbxObject *object, const char *name)
{
    size_t first;
    const FbxRecord *property = find_property(object, name, &first);
    return fbx_text(property, first);
}
