/* Makes a Mesh of an FBX geometry. Corners that agree in everything share a vertex. */
#include "load/fbx/meshes.h"

#include <string.h>

#include "image/srgb.h"
#include "load/asset/draft.h"
#include "load/fbx/hierarchy.h"
#include "load/fbx/materials.h"
#include "mesh/numbering.h"
#include "mesh/triangulate.h"

typedef struct {
    uint32_t point;
    Vec3 normal;
    Vec2 uvs[MESH_UV_SETS];
    Vec4 color;
} FbxCorner;

typedef struct {
    FbxScene *scene;
    const FbxObject *model;
    FbxPolygons polygons;
    FbxSkin skin;
    FbxShapes shapes;
    Affine mesh_from_geometry;
    int32_t *face_materials;
    bool *shows_colors; /* for each face */
    FbxCorner *corners; /* of the faces that have three or more */
    uint32_t corner_count;
    Numbering vertices;
    MeshPlan plan;
    MeshDraft draft;
} FbxMeshBuilder;

/* What the models that share a geometry and their materials share. */
typedef struct {
    int32_t mesh;
    int32_t skin;
    FbxShapes shapes;
} FbxMadeMesh;

static uint32_t size_of_face(const Faces *faces, uint32_t face)
{
    return faces->starts[face + 1] - faces->starts[face];
}

/* FBX puts (0, 0) at an image's bottom left, and stores vertex colours as sRGB. */
static FbxCorner read_corner(const FbxMeshBuilder *builder, const FbxElement elements[4], uint32_t face,
                             uint32_t corner)
{
    const FbxPolygons *polygons = &builder->polygons;
    FbxCorner made = {.point = polygons->faces.corners[corner], .color = {1, 1, 1, 1}};
    const double *normal = fbx_element_at(&elements[0], polygons, face, corner);
    if (normal) {
        made.normal = vec3((float)normal[0], (float)normal[1], (float)normal[2]);
    }
    for (int set = 0; set < MESH_UV_SETS; set++) {
        const double *uv = fbx_element_at(&elements[1 + set], polygons, face, corner);
        made.uvs[set] = uv ? (Vec2){(float)uv[0], 1 - (float)uv[1]} : (Vec2){0, 0};
    }
    const double *color =
        builder->shows_colors[face] ? fbx_element_at(&elements[3], polygons, face, corner) : NULL;
    if (color) {
        made.color = (Vec4){srgb_to_linear((float)color[0]), srgb_to_linear((float)color[1]),
                            srgb_to_linear((float)color[2]), (float)color[3]};
    }
    return made;
}

static bool read_corners(FbxMeshBuilder *builder)
{
    Import *import = builder->scene->import;
    const Faces *faces = &builder->polygons.faces;
    const FbxRecord *record = builder->polygons.geometry->record;
    const FbxRecord *uvs = fbx_child(record, "LayerElementUV");
    const FbxElement elements[] = {
        fbx_read_element(import, fbx_child(record, "LayerElementNormal"), "Normals", "NormalsIndex", 3),
        fbx_read_element(import, uvs, "UV", "UVIndex", 2),
        fbx_read_element(import, fbx_next_alike(uvs), "UV", "UVIndex", 2),
        fbx_read_element(import, fbx_child(record, "LayerElementColor"), "Colors", "ColorIndex", 4)};
    const Vec3 *smoothed =
        elements[0].values.count > 0 ? NULL : fbx_smoothed_normals(import, &builder->polygons);
    MeshPlan *plan = &builder->plan;
    plan->has_normals = elements[0].values.count > 0 || smoothed;
    plan->has_uvs[0] = elements[1].values.count > 0;
    plan->has_uvs[1] = plan->has_uvs[0] && elements[2].values.count > 0;
    builder->corners = IMPORT_SCRATCH(import, FbxCorner, faces_corner_count(faces));
    for (uint32_t face = 0; builder->corners && face < faces->count; face++) {
        if (size_of_face(faces, face) < 3) {
            import->loose_count++;
            continue;
        }
        plan->triangle_count += size_of_face(faces, face) - 2;
        plan->has_colors |= builder->shows_colors[face];
        plan->has_triangle_materials |= builder->face_materials[face] != builder->face_materials[0];
        for (uint32_t corner = faces->starts[face]; corner < faces->starts[face + 1]; corner++) {
            FbxCorner *made = &builder->corners[builder->corner_count++];
            *made = read_corner(builder, elements, face, corner);
            made->normal = smoothed ? smoothed[corner] : made->normal;
        }
    }
    return builder->corners && (numbering_of_keys(&import->scratch, builder->corners, sizeof(FbxCorner),
                                                  builder->corner_count, &builder->vertices) ||
                                import_fail_memory(import));
}

static const FbxCorner *corner_of_vertex(const FbxMeshBuilder *builder, size_t vertex)
{
    return &builder->corners[builder->vertices.firsts[vertex]];
}

static void write_vertices(FbxMeshBuilder *builder)
{
    MeshDraft *draft = &builder->draft;
    Affine for_normals = affine_for_normals(&builder->mesh_from_geometry);
    for (size_t i = 0; i < builder->vertices.count; i++) {
        const FbxCorner *corner = corner_of_vertex(builder, i);
        draft->positions[i] =
            affine_point(&builder->mesh_from_geometry, builder->polygons.points[corner->point]);
        if (draft->normals) {
            draft->normals[i] = affine_vector(&for_normals, corner->normal);
        }
        for (int set = 0; set < MESH_UV_SETS && draft->uvs[set]; set++) {
            draft->uvs[set][i] = corner->uvs[set];
        }
        if (draft->colors) {
            draft->colors[i] = corner->color;
        }
    }
}

static void write_triangles(FbxMeshBuilder *builder)
{
    const Faces *faces = &builder->polygons.faces;
    const uint32_t *vertices = builder->vertices.numbers;
    size_t triangle = 0;
    for (uint32_t face = 0; face < faces->count; face++) {
        uint32_t size = size_of_face(faces, face);
        if (size >= 3) {
            polygon_triangulate(builder->draft.positions, vertices, size,
                                &builder->draft.triangles[3 * triangle]);
            draft_set_material(&builder->draft, triangle, size - 2, builder->face_materials[face]);
            triangle += size - 2;
            vertices += size;
        }
    }
}

static void write_influences(FbxMeshBuilder *builder)
{
    const FbxSkin *skin = &builder->skin;
    MeshDraft *draft = &builder->draft;
    for (size_t i = 0; skin->starts && draft->influences && i < builder->vertices.count; i++) {
        uint32_t point = corner_of_vertex(builder, i)->point;
        uint32_t count = skin->starts[point + 1] - skin->starts[point];
        memcpy(&draft->influences[draft->influence_starts[i]], &skin->influences[skin->starts[point]],
               count * sizeof(Influence));
        draft->influence_starts[i + 1] = draft->influence_starts[i] + count;
    }
    bool is_blended = draft->influences && skin->dual_quaternion_shares;
    float *shares = is_blended ? IMPORT_KEPT(builder->scene->import, float, builder->vertices.count) : NULL;
    for (size_t i = 0; shares && i < builder->vertices.count; i++) {
        shares[i] = skin->dual_quaternion_shares[corner_of_vertex(builder, i)->point];
    }
    builder->skin.skin.dual_quaternion_shares = shares;
}

static bool write_shapes(FbxMeshBuilder *builder)
{
    Import *import = builder->scene->import;
    uint32_t point_count = builder->shapes.shape_count > 0 ? builder->polygons.point_count : 0;
    Vec3 *moves = IMPORT_SCRATCH(import, Vec3, point_count);
    Vec3 *turns = IMPORT_SCRATCH(import, Vec3, point_count);
    ShapeDraft *draft = builder->draft.shapes;
    for (size_t i = 0; moves && turns && i < builder->shapes.channel_count; i++) {
        const FbxShapeChannel *channel = &builder->shapes.channels[i];
        for (size_t k = 0; k < channel->shape_count && import_charge(import, point_count, 1); k++, draft++) {
            bool turns_normals = fbx_read_shape(import, &channel->shapes[k], point_count, moves, turns);
            draft->name = channel->shapes[k].name;
            if (turns_normals && builder->plan.has_normals) {
                draft->normal_offsets = IMPORT_KEPT(import, Vec3, builder->vertices.count);
            }
            for (size_t vertex = 0; vertex < builder->vertices.count; vertex++) {
                uint32_t point = corner_of_vertex(builder, vertex)->point;
                draft->position_offsets[vertex] = affine_vector(&builder->mesh_from_geometry, moves[point]);
                if (draft->normal_offsets) {
                    draft->normal_offsets[vertex] = turns[point];
                }
            }
        }
    }
    return !import->failed;
}

static bool make_mesh(FbxMeshBuilder *builder, const FbxObject *geometry, FbxMadeMesh *made)
{
    FbxScene *scene = builder->scene;
    Import *import = scene->import;
    *made = (FbxMadeMesh){.mesh = NONE, .skin = NONE};
    if (!fbx_read_polygons(import, geometry, builder->model->name, &builder->polygons)) {
        return false;
    }
    builder->face_materials = IMPORT_SCRATCH(import, int32_t, builder->polygons.faces.count);
    builder->shows_colors = IMPORT_SCRATCH(import, bool, builder->polygons.faces.count);
    if (import->failed ||
        !fbx_read_face_materials(scene, builder->model, &builder->polygons, builder->face_materials,
                                 builder->shows_colors) ||
        !read_corners(builder) || builder->corner_count == 0 ||
        !fbx_read_skin(scene, geometry, builder->polygons.point_count, &builder->skin) ||
        !fbx_list_shapes(scene, geometry, &builder->shapes)) {
        return !import->failed;
    }
    builder->plan.vertex_count = builder->vertices.count;
    builder->plan.shape_count = builder->shapes.shape_count;
    for (size_t i = 0; builder->skin.starts && i < builder->vertices.count; i++) {
        const uint32_t *start = &builder->skin.starts[corner_of_vertex(builder, i)->point];
        builder->plan.influence_count += start[1] - start[0];
    }
    if (!draft_begin(import, &builder->plan, &builder->draft)) {
        return false;
    }
    write_vertices(builder);
    write_triangles(builder);
    write_influences(builder);
    if (write_shapes(builder)) {
        made->mesh = draft_finish(import, &builder->draft, builder->model->name);
        made->skin = builder->draft.influences ? import_add_skin(import, &builder->skin.skin) : NONE;
        made->shapes = builder->shapes;
    }
    return !import->failed;
}

static bool is_identity(Trs trs)
{
    return vec3_length(trs.translation) == 0 && fabsf(trs.rotation.w) == 1 && trs.scale.x == 1 &&
           trs.scale.y == 1 && trs.scale.z == 1;
}

/* A geometric transform moves a model's mesh but not its children, so the mesh then gets a node of its own.
 */
static bool attach(const FbxScene *scene, FbxModel *model, const FbxMadeMesh *made, Trs geometric)
{
    Import *import = scene->import;
    Asset *asset = import->asset;
    int32_t holder = model->node;
    if (!is_identity(geometric)) {
        const char *name = arena_format(&import->scratch, "%s_mesh", asset->nodes.items[holder].name);
        holder = name || import_fail_memory(import) ? import_add_node(import, name, 0, holder) : NONE;
        if (holder == NONE) {
            return false;
        }
        asset->nodes.items[holder].rest = geometric;
    }
    if (!import_attach_mesh(import, holder, made->mesh)) {
        return false;
    }
    asset->nodes.items[holder].skin = made->skin;
    model->shape_weights = asset->nodes.items[holder].shape_weights;
    size_t weight = (size_t)model->shape_weights.first;
    for (size_t i = 0; i < made->shapes.channel_count; i++) {
        const FbxShapeChannel *channel = &made->shapes.channels[i];
        fbx_shape_weights(channel, channel->rest, &asset->shape_weights.items[weight]);
        weight += channel->shape_count;
    }
    return true;
}

/* Of all that goes into a model's Mesh. */
static const char *sharing_key(Import *import, const FbxObject *model, const FbxObject *geometry,
                               const Affine *mesh_from_geometry)
{
    Hash hash = hash_bytes(mesh_from_geometry, sizeof *mesh_from_geometry);
    HASH_ADD(&hash, geometry->index);
    FBX_FOR_LINKS(link, model->sources, "Material", NULL)
    {
        HASH_ADD(&hash, link->object->index);
    }
    char *key = IMPORT_SCRATCH(import, char, HASH_TEXT_SIZE);
    if (key) {
        hash_format(hash, key);
    }
    return key;
}

/* A skin is bound to the model, so there the geometric transform goes into the vertices. */
static bool read_mesh(FbxScene *scene, size_t index, const FbxObject *geometry, NameMap *shared,
                      FbxMadeMesh *made)
{
    FbxModel *model = &scene->models[index];
    Trs geometric = fbx_geometric_transform(model->object);
    FbxMeshBuilder builder = {.scene = scene, .model = model->object, .mesh_from_geometry = AFFINE_IDENTITY};
    if (fbx_source(geometry, "Deformer", "Skin")) {
        builder.mesh_from_geometry = affine_from_trs(geometric);
        geometric = (Trs){.rotation = QUAT_IDENTITY, .scale = {1, 1, 1}};
    }
    const char *key = sharing_key(scene->import, model->object, geometry, &builder.mesh_from_geometry);
    int32_t first = key ? name_map_get(shared, key) : NONE;
    if (first != NONE) {
        made[index] = made[first];
    } else if (!key || !make_mesh(&builder, geometry, &made[index]) ||
               !(name_map_put(shared, key, (int32_t)index) || import_fail_memory(scene->import))) {
        return false;
    }
    return made[index].mesh == NONE || attach(scene, model, &made[index], geometric);
}

bool fbx_read_meshes(FbxScene *scene, FbxShapes *shapes)
{
    FbxMadeMesh *made = IMPORT_SCRATCH(scene->import, FbxMadeMesh, scene->model_count);
    NameMap shared = {0};
    bool ok = made != NULL;
    for (size_t i = 0; ok && i < scene->model_count; i++) {
        const FbxObject *geometry =
            fbx_attribute(&scene->document, scene->models[i].object, "Geometry", "Mesh");
        ok = !geometry || read_mesh(scene, i, geometry, &shared, made);
        shapes[i] = made[i].shapes;
    }
    name_map_free(&shared);
    return ok;
}
