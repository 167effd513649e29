/* A mesh while an importer fills it in. */
#include "load/asset/draft.h"

static void *new_array(Import *import, bool is_wanted, size_t count, size_t size)
{
    return is_wanted ? import_new(import, &import->scene->arena, count, size) : NULL;
}

bool draft_begin(Import *import, const MeshPlan *plan, MeshDraft *draft)
{
    size_t vertices = plan->vertex_count;
    if (vertices > INT32_MAX || plan->triangle_count > INT32_MAX / 3 || plan->influence_count > INT32_MAX) {
        return import_fail(
            import, "a mesh is too large: its vertices, corners and weights must each number under 2^31");
    }
    *draft = (MeshDraft){.plan = *plan, .material = NONE};
    draft->triangles = IMPORT_KEPT(import, uint32_t, 3 * plan->triangle_count);
    draft->triangle_materials =
        new_array(import, plan->has_triangle_materials, plan->triangle_count, sizeof(int32_t));
    draft->positions = IMPORT_KEPT(import, Vec3, vertices);
    draft->normals = new_array(import, plan->has_normals, vertices, sizeof(Vec3));
    draft->tangents = new_array(import, plan->has_tangents, vertices, sizeof(Vec4));
    for (int set = 0; set < MESH_UV_SETS; set++) {
        draft->uvs[set] = new_array(import, plan->has_uvs[set], vertices, sizeof(Vec2));
    }
    draft->colors = new_array(import, plan->has_colors, vertices, sizeof(Vec4));
    draft->influence_starts = new_array(import, plan->influence_count > 0, vertices + 1, sizeof(uint32_t));
    draft->influences =
        new_array(import, plan->influence_count > 0, plan->influence_count, sizeof(Influence));
    draft->shapes = IMPORT_SCRATCH(import, ShapeDraft, plan->shape_count);
    for (size_t i = 0; draft->shapes && i < plan->shape_count; i++) {
        draft->shapes[i].position_offsets = IMPORT_KEPT(import, Vec3, vertices);
        draft->shapes[i].normal_offsets = new_array(import, plan->has_shape_normals, vertices, sizeof(Vec3));
    }
    for (size_t i = 0; draft->colors && i < vertices; i++) {
        draft->colors[i] = (Vec4){1, 1, 1, 1};
    }
    return !import->failed;
}

void draft_set_material(MeshDraft *draft, size_t first_triangle, size_t count, int32_t material)
{
    draft->material = material;
    for (size_t i = 0; draft->triangle_materials && i < count; i++) {
        draft->triangle_materials[first_triangle + i] = material == NONE ? DEFAULT_MATERIAL : material;
    }
}

static Vec3 unit_or_zero(Vec3 v)
{
    Vec3 unit = vec3_normalize(v);
    return vec3_is_finite(unit) ? unit : vec3(0, 0, 0);
}

/* Exporters write NaN for the normals, tangents and UVs of degenerate triangles, which no one ever sees. */
static void tidy_attributes(MeshDraft *draft)
{
    size_t count = draft->plan.vertex_count;
    for (size_t i = 0; draft->normals && i < count; i++) {
        draft->normals[i] = unit_or_zero(draft->normals[i]);
    }
    for (size_t i = 0; draft->tangents && i < count; i++) {
        Vec4 given = draft->tangents[i];
        Vec3 unit = unit_or_zero(vec3(given.x, given.y, given.z));
        draft->tangents[i] = (Vec4){unit.x, unit.y, unit.z, given.w < 0 ? -1.0f : 1.0f};
    }
    for (int set = 0; set < MESH_UV_SETS; set++) {
        for (size_t i = 0; draft->uvs[set] && i < count; i++) {
            Vec2 *uv = &draft->uvs[set][i];
            *uv = (Vec2){finite_or_zero(uv->x), finite_or_zero(uv->y)};
        }
    }
    for (size_t i = 0; draft->colors && i < count; i++) {
        Vec4 *color = &draft->colors[i];
        *color = (Vec4){clamp_float(color->x, 0, 1), clamp_float(color->y, 0, 1), clamp_float(color->z, 0, 1),
                        clamp_float(color->w, 0, 1)};
    }
}

static void normalise_weights(MeshDraft *draft)
{
    for (size_t i = 0; draft->influences && i < draft->plan.vertex_count; i++) {
        double sum = 0;
        for (uint32_t j = draft->influence_starts[i]; j < draft->influence_starts[i + 1]; j++) {
            sum += (double)draft->influences[j].weight;
        }
        for (uint32_t j = draft->influence_starts[i]; j < draft->influence_starts[i + 1]; j++) {
            draft->influences[j].weight = (float)((double)draft->influences[j].weight / sum);
        }
    }
}

static bool check_finite(Import *import, const Vec3 *points, size_t count, const char *name)
{
    for (size_t i = 0; i < count; i++) {
        if (!vec3_is_finite(points[i])) {
            return import_fail(import, "vertex %zu of the mesh \"%s\" is not finite", i, name);
        }
    }
    return true;
}

static const BlendShape *finish_shapes(Import *import, MeshDraft *draft, const char *name)
{
    BlendShape *shapes = IMPORT_KEPT(import, BlendShape, draft->plan.shape_count);
    NameMap names = {0};
    for (size_t i = 0; shapes && i < draft->plan.shape_count; i++) {
        ShapeDraft *shape = &draft->shapes[i];
        check_finite(import, shape->position_offsets, draft->plan.vertex_count, name);
        for (size_t j = 0; shape->normal_offsets && j < draft->plan.vertex_count; j++) {
            shape->normal_offsets[j] =
                vec3_is_finite(shape->normal_offsets[j]) ? shape->normal_offsets[j] : vec3(0, 0, 0);
        }
        shapes[i] = (BlendShape){.name = import_unique_name(import, &names, shape->name, "shape", i),
                                 .position_offsets = shape->position_offsets,
                                 .normal_offsets = shape->normal_offsets};
    }
    name_map_free(&names);
    return shapes;
}

int32_t draft_finish(Import *import, MeshDraft *draft, const char *name)
{
    const MeshPlan *plan = &draft->plan;
    const BlendShape *shapes = finish_shapes(import, draft, name);
    if (import->failed || !check_finite(import, draft->positions, plan->vertex_count, name)) {
        return NONE;
    }
    tidy_attributes(draft);
    normalise_weights(draft);
    Mesh mesh = {.vertex_count = (uint32_t)plan->vertex_count,
                 .listed_count = (uint32_t)plan->vertex_count,
                 .triangle_count = (uint32_t)plan->triangle_count,
                 .triangles = draft->triangles,
                 .positions = draft->positions,
                 .normals = draft->normals,
                 .tangents = draft->tangents,
                 .colors = draft->colors,
                 .material = draft->material,
                 .triangle_materials = draft->triangle_materials,
                 .shape_count = (uint32_t)plan->shape_count,
                 .shapes = shapes,
                 .influence_starts = draft->influence_starts,
                 .influences = draft->influences};
    for (int set = 0; set < MESH_UV_SETS; set++) {
        mesh.uvs[set] = draft->uvs[set];
    }
    if (!ARRAY_PUSH(&import->scene->meshes, mesh)) {
        (void)import_fail_memory(import);
        return NONE;
    }
    return (int32_t)import->scene->meshes.count - 1;
}
