/* Reads the polygons of an FBX geometry, and its layers. */
#include "load/fbx/polygons.h"

#include <string.h>

#include "base/union_find.h"
#include "mesh/numbering.h"
#include "mesh/triangulate.h"

static FbxMapping mapping_of(const char *name)
{
    static const struct {
        const char *name;
        FbxMapping mapping;
    } MAPPINGS[] = {{"ByPolygonVertex", MAPPED_TO_CORNERS}, {"ByVertice", MAPPED_TO_POINTS},
                    {"ByVertex", MAPPED_TO_POINTS},         {"ByControlPoint", MAPPED_TO_POINTS},
                    {"ByPolygon", MAPPED_TO_FACES},         {"ByEdge", MAPPED_TO_EDGES}};
    for (size_t i = 0; i < COUNT_OF(MAPPINGS); i++) {
        if (strcmp(name, MAPPINGS[i].name) == 0) {
            return MAPPINGS[i].mapping;
        }
    }
    return MAPPED_TO_ALL;
}

FbxElement fbx_read_element(Import *import, const FbxRecord *record, const char *value_key,
                            const char *index_key, size_t width)
{
    bool is_indexed =
        index_key && strcmp(fbx_text(fbx_child(record, "ReferenceInformationType"), 0), "Direct") != 0;
    return (FbxElement){record, mapping_of(fbx_text(fbx_child(record, "MappingInformationType"), 0)),
                        fbx_numbers(import, fbx_child(record, value_key)),
                        fbx_numbers(import, is_indexed ? fbx_child(record, index_key) : NULL), width};
}

/* A face's last corner is written as the complement of its point. */
static bool read_faces(Import *import, FbxPolygons *polygons)
{
    const char *name = polygons->name;
    FbxNumbers listed = fbx_numbers(import, fbx_child(polygons->geometry->record, "PolygonVertexIndex"));
    if (listed.count > INT32_MAX / 3) {
        return import_fail(import, "the mesh \"%s\" has too many corners", name);
    }
    size_t face_count = 0;
    for (size_t i = 0; i < listed.count; i++) {
        face_count += listed.items[i] < 0 || i + 1 == listed.count;
    }
    uint32_t *starts = IMPORT_SCRATCH(import, uint32_t, face_count + 1);
    uint32_t *corners = IMPORT_SCRATCH(import, uint32_t, listed.count);
    polygons->faces = (Faces){0, starts, corners};
    for (uint32_t i = 0; starts && corners && i < listed.count; i++) {
        double point = listed.items[i] < 0 ? -1 - listed.items[i] : listed.items[i];
        corners[i] = (uint32_t)fbx_index(point, polygons->point_count);
        if (corners[i] == polygons->point_count) {
            return import_fail(import, "a face of the mesh \"%s\" names vertex %.0f, and it has %u", name,
                               point, polygons->point_count);
        }
        if (i - starts[polygons->faces.count] >= MOST_FACE_CORNERS) {
            return import_fail(import, "a face of the mesh \"%s\" has more than %d corners", name,
                               MOST_FACE_CORNERS);
        }
        if (listed.items[i] < 0 || i + 1 == listed.count) {
            starts[++polygons->faces.count] = i + 1;
        }
    }
    return !import->failed;
}

bool fbx_read_polygons(Import *import, const FbxObject *geometry, const char *name, FbxPolygons *polygons)
{
    FbxNumbers numbers = fbx_numbers(import, fbx_child(geometry->record, "Vertices"));
    *polygons = (FbxPolygons){
        geometry, name, (uint32_t)(numbers.count / 3), IMPORT_SCRATCH(import, Vec3, numbers.count / 3), {0}};
    for (size_t i = 0; polygons->points && i < polygons->point_count; i++) {
        const double *point = &numbers.items[3 * i];
        polygons->points[i] = vec3((float)point[0], (float)point[1], (float)point[2]);
        if (!vec3_is_finite(polygons->points[i])) {
            return import_fail(import, "vertex %zu of the mesh \"%s\" is not finite", i, name);
        }
    }
    return polygons->points && read_faces(import, polygons);
}

const double *fbx_element_at(const FbxElement *element, const FbxPolygons *polygons, uint32_t face,
                             uint32_t corner)
{
    size_t place = element->mapping == MAPPED_TO_CORNERS  ? corner
                   : element->mapping == MAPPED_TO_POINTS ? polygons->faces.corners[corner]
                   : element->mapping == MAPPED_TO_FACES  ? face
                                                          : 0;
    size_t count = element->values.count / element->width;
    if (element->indices.count > 0) {
        place = place < element->indices.count ? fbx_index(element->indices.items[place], count) : count;
    }
    return place < count ? &element->values.items[place * element->width] : NULL;
}

/* Two faces are smooth across an edge if their corners' marks there share a bit. */
static bool mark_corners(Import *import, const FbxPolygons *polygons, const FbxElement *smoothing,
                         const Numbering *edges, uint32_t *marks)
{
    const Faces *faces = &polygons->faces;
    uint32_t corner_count = faces_corner_count(faces);
    if (smoothing->mapping != MAPPED_TO_EDGES) {
        for (uint32_t face = 0; face < faces->count; face++) {
            const double *groups = fbx_element_at(smoothing, polygons, face, faces->starts[face]);
            for (uint32_t corner = faces->starts[face]; corner < faces->starts[face + 1]; corner++) {
                marks[corner] = groups && fabs(*groups) <= UINT32_MAX ? (uint32_t)(int64_t)*groups : 0;
            }
        }
        return true;
    }
    FbxNumbers listed = fbx_numbers(import, fbx_child(polygons->geometry->record, "Edges"));
    bool *is_smooth = IMPORT_SCRATCH(import, bool, edges->count);
    for (size_t i = 0; is_smooth && i < listed.count && i < smoothing->values.count; i++) {
        size_t corner = fbx_index(listed.items[i], corner_count);
        if (corner < corner_count) {
            is_smooth[edges->numbers[corner]] = smoothing->values.items[i] != 0;
        }
    }
    for (uint32_t corner = 0; is_smooth && corner < corner_count; corner++) {
        marks[corner] = is_smooth[edges->numbers[corner]];
    }
    return is_smooth != NULL;
}

/* `following` gets the next corner of each corner's face. */
static void join_corners(const Faces *faces, const Numbering *edges, const uint32_t *marks,
                         uint32_t *following, uint32_t *groups)
{
    for (uint32_t face = 0; face < faces->count; face++) {
        for (uint32_t corner = faces->starts[face]; corner < faces->starts[face + 1]; corner++) {
            following[corner] = corner + 1 < faces->starts[face + 1] ? corner + 1 : faces->starts[face];
            groups[corner] = corner;
        }
    }
    for (uint32_t corner = 0; corner < faces_corner_count(faces); corner++) {
        uint32_t other = edges->firsts[edges->numbers[corner]];
        if (marks[corner] & marks[other]) {
            bool runs_alike = faces->corners[corner] == faces->corners[other];
            union_find_join(groups, corner, runs_alike ? other : following[other]);
            union_find_join(groups, following[corner], runs_alike ? following[other] : other);
        }
    }
}

const Vec3 *fbx_smoothed_normals(Import *import, const FbxPolygons *polygons)
{
    const Faces *faces = &polygons->faces;
    const FbxRecord *record = fbx_child(polygons->geometry->record, "LayerElementSmoothing");
    FbxElement smoothing = fbx_read_element(import, record, "Smoothing", NULL, 1);
    uint32_t count = faces_corner_count(faces);
    Numbering edges;
    if (smoothing.values.count == 0 || !import_charge(import, count, 8 * sizeof(uint32_t)) ||
        !(numbering_of_edges(&import->scratch, faces, &edges) || import_fail_memory(import))) {
        return NULL;
    }
    uint32_t *marks = IMPORT_SCRATCH(import, uint32_t, count);
    uint32_t *following = IMPORT_SCRATCH(import, uint32_t, count);
    uint32_t *groups = IMPORT_SCRATCH(import, uint32_t, count);
    Vec3 *normals = IMPORT_SCRATCH(import, Vec3, count);
    if (!marks || !following || !groups || !normals ||
        !mark_corners(import, polygons, &smoothing, &edges, marks)) {
        return NULL;
    }
    join_corners(faces, &edges, marks, following, groups);
    for (uint32_t face = 0; face < faces->count; face++) {
        uint32_t first = faces->starts[face];
        Vec3 area =
            polygon_area_vector(polygons->points, &faces->corners[first], faces->starts[face + 1] - first);
        for (uint32_t corner = first; corner < faces->starts[face + 1]; corner++) {
            Vec3 *sum = &normals[union_find_leader(groups, corner)];
            *sum = vec3_add(*sum, area);
        }
    }
    for (uint32_t corner = 0; corner < count; corner++) {
        normals[corner] = normals[union_find_leader(groups, corner)];
    }
    return normals;
}
