/* Making the fur on one mesh, and standing it on that mesh as it is posed. */
#include "render/geometry/fur_coat.h"

#include "base/pool_ranges.h"
#include "math/random.h"

/* Copies each root's value to all vertices of its strand. NULL for no values, or when memory runs out. */
static const void *inherit(FurCoat *coat, const Mesh *skin, const void *values, size_t width, bool *ok)
{
    float *copies = values ? ARENA_NEW(&coat->arena, float, coat->mesh.vertex_count *width) : NULL;
    *ok &= copies || !values;
    float *next = copies;
    for (const FurRoot *root = coat->roots; copies && root < coat->roots + coat->count; root++) {
        const uint32_t *corners = &skin->triangles[3 * (size_t)root->triangle];
        for (size_t k = 0; k < width; k++) {
            const float *column = (const float *)values + k;
            float first = column[corners[0] * width];
            *next++ = first + (column[corners[1] * width] - first) * root->barycentric.x +
                      (column[corners[2] * width] - first) * root->barycentric.y;
        }
        for (size_t i = 0; i < coat->segments * width; i++, next++) {
            *next = *(next - width);
        }
    }
    return copies;
}

static bool list_pieces(FurCoat *coat, const Fur *fur, const RenderObject *skin)
{
    Mesh *mesh = &coat->mesh;
    uint32_t *triangles = ARENA_NEW(&coat->arena, uint32_t, 3 * (size_t)mesh->triangle_count);
    int32_t *materials = ARENA_NEW(&coat->arena, int32_t, skin->materials ? mesh->triangle_count : 0);
    Vec3 *facts = ARENA_NEW(&coat->arena, Vec3, mesh->vertex_count);
    if (!triangles || !materials || !facts) {
        return false;
    }
    for (uint32_t piece = 0; piece < mesh->triangle_count; piece++) {
        uint32_t *corners = &triangles[3 * (size_t)piece];
        corners[0] = piece + piece / coat->segments;
        corners[1] = corners[2] = corners[0] + 1;
        if (skin->materials) {
            materials[piece] = skin->materials[fur_coat_root(coat, piece)->triangle];
        }
    }
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        uint32_t strand = vertex / (coat->segments + 1);
        facts[vertex] = vec3((float)(vertex % (coat->segments + 1)) / (float)coat->segments,
                             coat->roots[strand].length, random_unit((uint32_t)fur->seed, strand));
    }
    coat->strands = (NamedAttribute){attribute_key(STRAND_ATTRIBUTE), DOMAIN_POINT, 3, (const float *)facts};
    coat->attributes = (AttributeSet){.list = {&coat->strands, 1}, .triangle_corners = triangles};
    mesh->triangles = triangles;
    mesh->triangle_materials = skin->materials ? materials : NULL;
    mesh->attributes = &coat->attributes;
    return true;
}

FurCoat *fur_coat_create(const Fur *fur, const RenderObject *skin, const Mesh *rest, uint32_t count)
{
    FurCoat *coat = NEW(FurCoat, 1);
    FurRoot *roots = coat ? ARENA_NEW(&coat->arena, FurRoot, count) : NULL;
    if (!roots) {
        fur_coat_destroy(coat);
        return NULL;
    }
    fur_roots_scatter(fur, rest, roots, count);
    coat->roots = roots;
    coat->count = count;
    coat->segments = (uint32_t)fur->segments;
    Mesh *mesh = &coat->mesh;
    *mesh = (Mesh){.vertex_count = count * (coat->segments + 1),
                   .triangle_count = count * coat->segments,
                   .curves = CURVES_RIBBONS,
                   .material = skin->material};
    bool ok = list_pieces(coat, fur, skin);
    mesh->positions = inherit(coat, rest, rest->positions, 3, &ok);
    mesh->colors = inherit(coat, skin->mesh, skin->mesh->colors, 4, &ok);
    for (int set = 0; set < MESH_UV_SETS; set++) {
        mesh->uvs[set] = inherit(coat, skin->mesh, skin->mesh->uvs[set], 2, &ok);
    }
    if (!ok) {
        fur_coat_destroy(coat);
    }
    return ok ? coat : NULL;
}

void fur_coat_destroy(void *coat)
{
    FurCoat *own = coat;
    if (own) {
        arena_free(&own->arena);
        free(own->still_vertices);
        free(own);
    }
}

typedef struct {
    const FurCoat *coat;
    const Fur *fur;
    const RenderObject *skin;
    const Vertex *skin_vertices;
    Affine for_points; /* into the world */
    Affine for_normals;
    Vertex *vertices;
} FurPlacement;

static SkinAxes find_root(const FurPlacement *job, const FurRoot *root, Vec3 *place)
{
    Vec3 corners[3];
    Vec3 normals[3];
    for (size_t i = 0; i < 3; i++) {
        const Vertex *vertex = &job->skin_vertices[job->skin->triangles[3 * (size_t)root->triangle + i]];
        corners[i] = affine_point(&job->for_points, vertex->position);
        normals[i] = vertex->normal;
    }
    *place = blend_at_root(root, corners);
    return skin_axes(corners, affine_vector(&job->for_normals, blend_at_root(root, normals)),
                     job->skin->flags & OBJECT_MIRRORED);
}

static Vec3 along_skin(const SkinAxes *axes, Vec2 v)
{
    return vec3_add_scaled(vec3_scale(axes->along, v.x), axes->across, v.y);
}

/* A strand leaves the skin at a slant, and leans and bends more towards its tip, but never into the skin. */
static void grow_strand(const FurPlacement *job, const FurRoot *root, Vec3 *points)
{
    const float ROOT_LEAN = 0.4f;
    const SkinAxes axes = find_root(job, root, &points[0]);
    Vec3 lean = along_skin(&axes, root->lean);
    Vec3 bend =
        vec3_add_scaled(job->fur->bend, axes.normal, max_float(-vec3_dot(job->fur->bend, axes.normal), 0));
    Vec3 start = vec3_add_scaled(axes.normal, lean, ROOT_LEAN);
    Vec3 change = vec3_scale(vec3_add_scaled(bend, lean, 1 - ROOT_LEAN), 2);
    Vec3 pull = vec3_scale(along_skin(&axes, root->pull), axes.edge);
    float reach = vec3_length(pull);
    pull = vec3_scale(pull, reach > root->length ? root->length / reach : 1);
    float step = 1 / (float)job->coat->segments;
    for (uint32_t i = 0; i < job->coat->segments; i++) {
        float middle = ((float)i + 0.5f) * step;
        Vec3 direction = vec3_normalize(vec3_add_scaled(start, change, middle));
        points[i + 1] = vec3_add_scaled(vec3_add_scaled(points[i], direction, root->length * step), pull,
                                        (0.5f + middle) * step);
    }
}

static void place_strands(const void *context, uint32_t first, uint32_t end)
{
    const FurPlacement *job = context;
    const Vec2 *uvs = job->coat->mesh.uvs[0];
    size_t last = job->coat->segments;
    for (size_t strand = first; strand < end; strand++) {
        Vec3 points[FUR_MOST_SEGMENTS + 1];
        grow_strand(job, &job->coat->roots[strand], points);
        Vertex *vertices = job->vertices + strand * (last + 1);
        Vec2 uv = uvs ? uvs[strand * (last + 1)] : (Vec2){0, 0};
        for (size_t i = 0; i <= last; i++) {
            float share = (float)i / (float)last;
            Vec3 direction = vec3_normalize(vec3_sub(points[i + (i < last)], points[i - (i > 0)]));
            float radius = job->fur->radius * (1 - job->fur->taper * share * share);
            vertices[i] = (Vertex){points[i], uv.x, vec3_scale(direction, radius), uv.y};
        }
    }
}

void fur_coat_place(const FurCoat *coat, const Fur *fur, const RenderObject *skin, size_t motion_step,
                    Vertex *vertices, Pool *pool)
{
    bool is_instance = skin->flags & OBJECT_INSTANCE;
    FurPlacement job = {.coat = coat,
                        .fur = fur,
                        .skin = skin,
                        .skin_vertices =
                            skin->vertices + (is_instance ? 0 : motion_step * skin->mesh->vertex_count),
                        .for_points = is_instance ? skin->world_from_object[motion_step] : AFFINE_IDENTITY,
                        .vertices = vertices};
    job.for_normals = affine_for_normals(&job.for_points);
    pool_for_ranges(pool, coat->count, place_strands, &job);
}
