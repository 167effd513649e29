/* One of Assimp's meshes, as a piece of a Mesh. */
#include "load/assimp/piece.h"

#include "image/srgb.h"
#include "load/assimp/obj_colors.h"
#include "mesh/triangulate.h"

static bool is_usable_shape(const struct aiMesh *mesh, const struct aiAnimMesh *shape)
{
    return shape && shape->mVertices && shape->mNumVertices == mesh->mNumVertices;
}

static bool is_usable_weight(const struct aiMesh *mesh, struct aiVertexWeight weight)
{
    return weight.mVertexId < mesh->mNumVertices && weight.mWeight > 0 && isfinite(weight.mWeight);
}

/* The UV sets in their order, or NULL. Some versions of Assimp leave gaps where a Collada file does. */
static const struct aiVector3D *uvs_of(const struct aiMesh *mesh, int set)
{
    for (int i = 0; i < AI_MAX_NUMBER_OF_TEXTURECOORDS; i++) {
        if (mesh->mTextureCoords[i] && set-- == 0) {
            return mesh->mTextureCoords[i];
        }
    }
    return NULL;
}

static bool count_triangles(Import *import, const struct aiMesh *mesh, size_t *count)
{
    import->loose_count += mesh->mNumFaces == 0 || !mesh->mFaces;
    for (unsigned i = 0; mesh->mFaces && mesh->mVertices && i < mesh->mNumFaces; i++) {
        const struct aiFace *face = &mesh->mFaces[i];
        if (face->mNumIndices > MOST_FACE_CORNERS) {
            return import_fail(import, "a face has %u corners; the limit is %d", face->mNumIndices,
                               MOST_FACE_CORNERS);
        }
        for (unsigned j = 0; j < face->mNumIndices; j++) {
            if (face->mIndices[j] >= mesh->mNumVertices) {
                return import_fail(import, "face %u names vertex %u, but there are only %u", i,
                                   face->mIndices[j], mesh->mNumVertices);
            }
        }
        import->loose_count += face->mNumIndices < 3;
        *count += face->mNumIndices < 3 ? 0 : face->mNumIndices - 2;
    }
    return true;
}

static void hash_attribute(Hash *hashes, unsigned count, const void *values, size_t size)
{
    for (size_t i = 0; values && i < count; i++) {
        hash_add(&hashes[i], (const char *)values + i * size, size);
    }
}

static void hash_vertices(const MeshPiece *piece, Hash *hashes)
{
    const struct aiMesh *mesh = piece->mesh;
    unsigned count = mesh->mNumVertices;
    hash_attribute(hashes, count, mesh->mVertices, sizeof *mesh->mVertices);
    hash_attribute(hashes, count, mesh->mNormals, sizeof *mesh->mNormals);
    hash_attribute(hashes, count, piece->has_colors ? mesh->mColors[0] : NULL, sizeof **mesh->mColors);
    for (int set = 0; set < MESH_UV_SETS; set++) {
        hash_attribute(hashes, count, uvs_of(mesh, set), sizeof **mesh->mTextureCoords);
    }
    for (unsigned i = 0; i < mesh->mNumAnimMeshes; i++) {
        const struct aiAnimMesh *shape = mesh->mAnimMeshes[i];
        hash_attribute(hashes, count, is_usable_shape(mesh, shape) ? shape->mVertices : NULL,
                       sizeof *shape->mVertices);
    }
    for (uint32_t bone = 0; bone < mesh->mNumBones; bone++) {
        for (unsigned i = 0; i < mesh->mBones[bone]->mNumWeights; i++) {
            struct aiVertexWeight weight = mesh->mBones[bone]->mWeights[i];
            if (is_usable_weight(mesh, weight)) {
                Influence influence = {bone, weight.mWeight};
                HASH_ADD(&hashes[weight.mVertexId], influence);
            }
        }
    }
}

/* Open addressing, at most half full. A slot holds one more than the index of our vertex. */
static bool join_vertices(Import *import, MeshPiece *piece)
{
    size_t count = piece->mesh->mNumVertices;
    size_t slot_count = 2 * count + 1;
    piece->joined = IMPORT_SCRATCH(import, uint32_t, count);
    piece->kept = IMPORT_SCRATCH(import, uint32_t, count);
    Hash *hashes = NEW(Hash, count);
    uint32_t *slots = NEW(uint32_t, slot_count);
    bool ok = piece->joined && piece->kept && hashes && slots;
    if (ok) {
        hash_vertices(piece, hashes);
    }
    for (uint32_t i = 0; ok && i < count; i++) {
        size_t slot = hashes[i].low % slot_count;
        while (slots[slot] && !hash_equal(hashes[piece->kept[slots[slot] - 1]], hashes[i])) {
            slot = (slot + 1) % slot_count;
        }
        if (!slots[slot]) {
            piece->kept[piece->vertex_count++] = i;
            slots[slot] = piece->vertex_count;
        }
        piece->joined[i] = slots[slot] - 1;
    }
    free(hashes);
    free(slots);
    return ok || import_fail_memory(import);
}

bool piece_plan(AssimpModel *model, const struct aiMesh *mesh, MeshPiece *piece, MeshPlan *plan)
{
    *piece = (MeshPiece){.mesh = mesh,
                         .has_colors = assimp_shows_colors(model, mesh),
                         .first_vertex = plan->vertex_count,
                         .first_triangle = plan->triangle_count};
    if (!count_triangles(model->import, mesh, &piece->triangle_count)) {
        return false;
    }
    if (piece->triangle_count == 0) {
        return true;
    }
    if (!join_vertices(model->import, piece)) {
        return false;
    }
    plan->vertex_count += piece->vertex_count;
    plan->triangle_count += piece->triangle_count;
    plan->shape_count = mesh->mNumAnimMeshes > plan->shape_count ? mesh->mNumAnimMeshes : plan->shape_count;
    plan->has_normals |= mesh->mNormals != NULL;
    plan->has_shape_normals |= mesh->mNormals && mesh->mNumAnimMeshes > 0;
    plan->has_colors |= piece->has_colors;
    for (int set = 0; set < MESH_UV_SETS; set++) {
        plan->has_uvs[set] |= uvs_of(mesh, set) != NULL;
    }
    for (unsigned bone = 0; bone < mesh->mNumBones; bone++) {
        plan->influence_count += mesh->mBones[bone]->mNumWeights;
    }
    return true;
}

/* These formats put (0, 0) at an image's bottom left, and store vertex colours as sRGB. */
static void write_vertices(const MeshPiece *piece, MeshDraft *draft)
{
    const struct aiMesh *mesh = piece->mesh;
    for (uint32_t i = 0; i < piece->vertex_count; i++) {
        uint32_t from = piece->kept[i];
        size_t to = piece->first_vertex + i;
        draft->positions[to] = vec3_from_assimp(mesh->mVertices[from]);
        if (mesh->mNormals) {
            draft->normals[to] = vec3_from_assimp(mesh->mNormals[from]);
        }
        for (int set = 0; set < MESH_UV_SETS; set++) {
            if (uvs_of(mesh, set)) {
                draft->uvs[set][to] = (Vec2){uvs_of(mesh, set)[from].x, 1 - uvs_of(mesh, set)[from].y};
            }
        }
        if (piece->has_colors && mesh->mColors[0][from].r != OBJ_NO_COLOR) {
            struct aiColor4D color = mesh->mColors[0][from];
            draft->colors[to] =
                (Vec4){srgb_to_linear(color.r), srgb_to_linear(color.g), srgb_to_linear(color.b), color.a};
        }
    }
}

static void write_shape(const MeshPiece *piece, const struct aiAnimMesh *shape, ShapeDraft *draft)
{
    const struct aiMesh *mesh = piece->mesh;
    float base_share = mesh->mMethod == aiMorphingMethod_MORPH_RELATIVE ? 0 : -1;
    draft->name = shape->mName.data;
    for (uint32_t i = 0; i < piece->vertex_count; i++) {
        uint32_t from = piece->kept[i];
        size_t to = piece->first_vertex + i;
        draft->position_offsets[to] = vec3_add_scaled(vec3_from_assimp(shape->mVertices[from]),
                                                      vec3_from_assimp(mesh->mVertices[from]), base_share);
        if (mesh->mNormals && shape->mNormals) {
            draft->normal_offsets[to] = vec3_add_scaled(vec3_from_assimp(shape->mNormals[from]),
                                                        vec3_from_assimp(mesh->mNormals[from]), base_share);
        }
    }
}

/* Our vertex that a weight is for; NONE if it is a repeat, or of no use. */
static int32_t weighted_vertex(const MeshPiece *piece, struct aiVertexWeight weight)
{
    bool counts = is_usable_weight(piece->mesh, weight) &&
                  piece->kept[piece->joined[weight.mVertexId]] == weight.mVertexId;
    return counts ? (int32_t)piece->joined[weight.mVertexId] : NONE;
}

/* A counting sort from bones to vertices. Each vertex's entry in `ends` is first its count, then its start,
 * and moves to its end as its weights are written. */
static void write_weights(const MeshPiece *piece, const uint32_t *joints, MeshDraft *draft)
{
    const struct aiMesh *mesh = piece->mesh;
    uint32_t *ends = draft->influence_starts + piece->first_vertex + 1;
    for (unsigned bone = 0; bone < mesh->mNumBones; bone++) {
        for (unsigned i = 0; i < mesh->mBones[bone]->mNumWeights; i++) {
            int32_t vertex = weighted_vertex(piece, mesh->mBones[bone]->mWeights[i]);
            if (vertex != NONE) {
                ends[vertex]++;
            }
        }
    }
    uint32_t next = draft->influence_starts[piece->first_vertex];
    for (uint32_t i = 0; i < piece->vertex_count; i++) {
        uint32_t count = ends[i];
        ends[i] = next;
        next += count;
    }
    for (unsigned bone = 0; bone < mesh->mNumBones; bone++) {
        for (unsigned i = 0; i < mesh->mBones[bone]->mNumWeights; i++) {
            struct aiVertexWeight weight = mesh->mBones[bone]->mWeights[i];
            int32_t vertex = weighted_vertex(piece, weight);
            if (vertex != NONE) {
                draft->influences[ends[vertex]++] = (Influence){joints[bone], weight.mWeight};
            }
        }
    }
}

static void write_triangles(const MeshPiece *piece, MeshDraft *draft)
{
    uint32_t corners[MOST_FACE_CORNERS];
    uint32_t *triangles = draft->triangles + 3 * piece->first_triangle;
    for (unsigned i = 0; i < piece->mesh->mNumFaces; i++) {
        const struct aiFace *face = &piece->mesh->mFaces[i];
        if (face->mNumIndices < 3) {
            continue;
        }
        for (unsigned j = 0; j < face->mNumIndices; j++) {
            corners[j] = (uint32_t)piece->first_vertex + piece->joined[face->mIndices[j]];
        }
        polygon_triangulate(draft->positions, corners, face->mNumIndices, triangles);
        triangles += 3 * (face->mNumIndices - 2);
    }
}

void piece_write(const MeshPiece *piece, const uint32_t *joints, MeshDraft *draft)
{
    write_vertices(piece, draft);
    write_triangles(piece, draft);
    for (unsigned i = 0; i < piece->mesh->mNumAnimMeshes; i++) {
        if (is_usable_shape(piece->mesh, piece->mesh->mAnimMeshes[i])) {
            write_shape(piece, piece->mesh->mAnimMeshes[i], &draft->shapes[i]);
        }
    }
    if (draft->influences) {
        write_weights(piece, joints, draft);
    }
}
