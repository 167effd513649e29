/* The boxes of meshes, and the mean emission of materials. */
#include "render/graph/graph_objects.h"

#include "math/random.h"
#include "render/graph/graph_probes.h"

enum {
    PROBES_FOR_AN_OBJECT = 64,
    PROBES_FOR_A_MATERIAL = 512
};

static bool lacks_generated(const RenderObject *object, const GraphTable *graphs)
{
    const AttributeSet *stored = object->mesh->attributes;
    bool lacks = object->materials || graphs->materials[render_object_material(object, 0)].reads_attributes;
    for (size_t i = 0; stored && i < stored->list.count; i++) {
        lacks &= stored->list.items[i].key != graphs->generated_key;
    }
    return lacks;
}

bool graph_find_mesh_bounds(RenderFrame *frame, Arena *arena)
{
    GraphTable *graphs = &frame->graphs;
    const Geometry *geometry = frame->geometry;
    if (!(graphs->needs & SHADER_NEEDS_ATTRIBUTES)) {
        return true;
    }
    graphs->mesh_bounds = ARENA_NEW(arena, Bounds, geometry->objects.count);
    const Mesh *latest = NULL;
    Bounds bounds = bounds_empty();
    for (size_t i = 0; graphs->mesh_bounds && i < geometry->objects.count; i++) {
        const RenderObject *object = &geometry->objects.items[i];
        if (!object->seen_by || !object->mesh || !lacks_generated(object, graphs)) {
            continue;
        }
        if (object->mesh != latest) {
            latest = object->mesh;
            bounds = bounds_empty();
            for (uint32_t vertex = 0; vertex < latest->vertex_count; vertex++) {
                bounds = bounds_join(bounds, (Bounds){latest->positions[vertex], latest->positions[vertex]});
            }
        }
        graphs->mesh_bounds[i] = bounds;
    }
    return graphs->mesh_bounds != NULL;
}

typedef struct {
    int count;
    float total;
} EmissionSum;

static void probe_object(const RenderFrame *frame, int32_t index, EmissionSum *sums)
{
    const RenderObject *object = &frame->geometry->objects.items[index];
    GraphProbe probes[PROBES_FOR_AN_OBJECT];
    int32_t materials[PROBES_FOR_AN_OBJECT];
    int count = 0;
    for (uint64_t i = 0; i < PROBES_FOR_AN_OBJECT; i++) {
        size_t primitive =
            render_object_primitive_count(object) * (2 * i + 1) / (2 * (size_t)PROBES_FOR_AN_OBJECT);
        int32_t material = render_object_material(object, primitive);
        if (frame->material_table.materials[material].features & MATERIAL_EMISSION_GRAPH &&
            sums[material].count < PROBES_FOR_A_MATERIAL) {
            Vec2 place = {random_unit(1, i), random_unit(2, i)};
            place = place.x + place.y > 1 ? (Vec2){1 - place.x, 1 - place.y} : place;
            sums[material].count++;
            materials[count] = material;
            probes[count++] =
                (GraphProbe){.object = index, .primitive = (int32_t)primitive, .barycentric = place};
        }
    }
    PICK_KERNEL(graph_probe, frame->isa)(frame, PURPOSE_EMISSION, 0.5f, probes, count);
    for (int i = 0; i < count; i++) {
        sums[materials[i]].total += (probes[i].result.x + probes[i].result.y + probes[i].result.z) / 3;
    }
}

bool graph_estimate_emission(RenderFrame *frame, Arena *arena)
{
    const float DIMMEST = 0.01f; /* for a material whose light the probes missed */
    MaterialTable *table = &frame->material_table;
    if (!(table->features & MATERIAL_EMISSION_GRAPH)) {
        return true;
    }
    size_t material_count = frame->snapshot->pose->parts.materials.count;
    EmissionSum *sums = ARENA_NEW(arena, EmissionSum, material_count);
    for (size_t i = 0; sums && i < frame->geometry->objects.count; i++) {
        const RenderObject *object = &frame->geometry->objects.items[i];
        if (object->seen_by && object->flags & OBJECT_EMITS) {
            probe_object(frame, (int32_t)i, sums);
        }
    }
    for (size_t i = 0; sums && i < material_count; i++) {
        PackedMaterial *material = &table->materials[i];
        if (material->features & MATERIAL_EMISSION_GRAPH && material->features & MATERIAL_EMITS) {
            material->mean_emission = sums[i].total > 0 ? sums[i].total / (float)sums[i].count : DIMMEST;
        }
    }
    return sums != NULL;
}
