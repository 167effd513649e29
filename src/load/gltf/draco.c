/* Has a worker decode Draco meshes, and shows the results as accessors. Their counts and types are Draco's,
 * since exporters often leave those of the mesh before compression in the document. */
#include "load/gltf/draco.h"

#include <stdio.h>
#include <string.h>

#include "load/worker/worker.h"

typedef struct {
    uint64_t id;
    uint64_t type; /* Draco's number */
    uint64_t width;
    uint64_t size; /* of one value */
    const uint8_t *values;
} DracoAttribute;

typedef struct DracoMesh {
    size_t point_count;
    size_t face_count;
    size_t attribute_count;
    const uint8_t *corners;
    DracoAttribute *attributes;
} DracoMesh;

/* By Draco's numbers. Its signed 32-bit integers are no type of glTF, but exporters use them for joints. */
static const struct {
    ComponentType type;
    size_t size;
} DRACO_TYPES[] = {[1] = {COMPONENT_BYTE, 1},         [2] = {COMPONENT_UNSIGNED_BYTE, 1},
                   [3] = {COMPONENT_SHORT, 2},        [4] = {COMPONENT_UNSIGNED_SHORT, 2},
                   [5] = {COMPONENT_UNSIGNED_INT, 4}, [6] = {COMPONENT_UNSIGNED_INT, 4},
                   [9] = {COMPONENT_FLOAT, 4}};

bool draco_is_needed(const Gltf *gltf, GltfItem primitive)
{
    return item_has(primitive, DRACO_EXTENSION) &&
           !item_has(gltf_follow(gltf, primitive, "attributes/POSITION", GLTF_ACCESSORS), "bufferView");
}

static const uint8_t *receive_array(Import *import, WorkerLink *link, size_t count, size_t size)
{
    uint8_t *array = import_new(import, &import->scratch, count, size);
    return array && link_read(link, array, count * size) ? array : NULL;
}

static void receive_mesh(Import *import, WorkerLink *link, DracoMesh *mesh)
{
    mesh->point_count = link_read_number(link);
    mesh->face_count = link_read_number(link);
    mesh->attribute_count = link_read_number(link);
    mesh->corners = receive_array(import, link, mesh->face_count, 3 * sizeof(uint32_t));
    mesh->attributes = IMPORT_SCRATCH(import, DracoAttribute, mesh->attribute_count);
    for (size_t i = 0; i < mesh->attribute_count && !import->failed && !link->failed; i++) {
        DracoAttribute *attribute = &mesh->attributes[i];
        attribute->id = link_read_number(link);
        attribute->type = link_read_number(link);
        attribute->width = link_read_number(link);
        attribute->size = link_read_number(link);
        attribute->values = receive_array(import, link, mesh->point_count, attribute->size);
    }
}

/* Each view is decoded once. NULL on failure. */
static const DracoMesh *decoded_mesh(Gltf *gltf, GltfItem primitive)
{
    Import *import = gltf->import;
    int32_t view = item_required_index(primitive, DRACO_EXTENSION "/bufferView", &gltf->lists[GLTF_VIEWS]);
    GltfSlice bytes;
    if (view == NONE || import->failed || !gltf_view(gltf, view, &bytes)) {
        return NULL;
    }
    if (gltf->draco_meshes[view]) {
        return gltf->draco_meshes[view];
    }
    DracoMesh *mesh = IMPORT_SCRATCH(import, DracoMesh, 1);
    WorkerLink *link = mesh ? worker_begin_job(import, WORKER_DRACO, bytes.size) : NULL;
    if (!link) {
        return NULL;
    }
    char subject[sizeof "meshes[-2147483648]"];
    snprintf(subject, sizeof subject, "meshes[%d]", primitive.index);
    link_write_sized(link, bytes.data, bytes.size);
    link->failed = worker_next_message(import, WORKER_DRACO, subject) != WORKER_IS_DONE;
    receive_mesh(import, link, mesh);
    gltf->draco_meshes[view] = worker_end_job(import, WORKER_DRACO, subject) ? mesh : NULL;
    return gltf->draco_meshes[view];
}

static const DracoAttribute *find_attribute(const DracoMesh *mesh, size_t id)
{
    for (size_t i = 0; i < mesh->attribute_count; i++) {
        if (mesh->attributes[i].id == id) {
            return &mesh->attributes[i];
        }
    }
    return NULL;
}

bool draco_open(Gltf *gltf, GltfItem primitive, const char *key, size_t least, size_t most,
                Accessor *accessor)
{
    GltfItem extension = item_object(primitive, DRACO_EXTENSION);
    bool is_indices = strcmp(key, "indices") == 0;
    if (!is_indices && !item_has(extension, key)) {
        return accessor_open(gltf, primitive, key, least, most, accessor);
    }
    const DracoMesh *mesh = decoded_mesh(gltf, primitive);
    GltfItem described = gltf_follow(gltf, primitive, key, GLTF_ACCESSORS);
    if (!mesh || (!is_indices && !described.json)) {
        return false;
    }
    if (is_indices) {
        *accessor = (Accessor){.item = primitive,
                               .count = 3 * mesh->face_count,
                               .width = 1,
                               .type = COMPONENT_UNSIGNED_INT,
                               .data = mesh->corners,
                               .stride = sizeof(uint32_t)};
        return true;
    }
    const DracoAttribute *found = find_attribute(mesh, item_size(extension, key, 0));
    if (!found || found->width < least || found->width > most || found->type >= COUNT_OF(DRACO_TYPES) ||
        found->size == 0 || found->size != found->width * DRACO_TYPES[found->type].size) {
        return item_fail(primitive, "its Draco data has nothing that suits \"%s\"", key);
    }
    *accessor = (Accessor){.item = described,
                           .count = mesh->point_count,
                           .width = found->width,
                           .type = DRACO_TYPES[found->type].type,
                           .is_normalised = item_bool(described, "normalized", false),
                           .data = found->values,
                           .stride = found->size};
    return !gltf->import->failed;
}
