/* Finding the largest pieces of glass that another kind may lie in. */
#include "render/volume/nested_glass.h"

#include "base/integer.h"

typedef struct {
    size_t object;
    float size;
} HolderCandidate;

typedef struct {
    const RenderFrame *frame;
    size_t material_count;
    Bounds *material_bounds;
    int32_t *glasses; /* the materials that are glass */
    size_t glass_count;
} GlassSurvey;

/* The first of its materials that is glass, or NONE. */
static int32_t glass_of(const RenderFrame *frame, const RenderObject *object)
{
    size_t count = !object->seen_by || object->flags & OBJECT_CURVES ? 0
                   : object->materials                               ? object->mesh->triangle_count
                                                                     : 1;
    for (size_t i = 0; i < count; i++) {
        int32_t material = render_object_material(object, i);
        if (is_solid_glass(&frame->material_table.materials[material])) {
            return material;
        }
    }
    return NONE;
}

static Bounds bounds_of(const Geometry *geometry, size_t object)
{
    TraceShape shape = render_object_shape(&geometry->objects.items[object], 0, geometry->motion_step_count);
    return shape_bounds(&shape);
}

static bool meets_other_glass(const GlassSurvey *survey, Bounds bounds, int32_t material)
{
    bool meets = false;
    for (size_t i = 0; i < survey->glass_count && !meets; i++) {
        Bounds other = survey->material_bounds[survey->glasses[i]];
        meets =
            survey->glasses[i] != material &&
            vec3_largest(vec3_sub(vec3_max(bounds.low, other.low), vec3_min(bounds.high, other.high))) <= 0;
    }
    return meets;
}

/* Keeps the list in falling order of size. Returns its length. */
static int offer(HolderCandidate best[MOST_GLASS_HOLDERS + 1], int count, HolderCandidate candidate)
{
    int at = count;
    for (; at > 0 && best[at - 1].size < candidate.size; at--) {
        best[at] = best[at - 1];
    }
    best[at] = candidate;
    return min_int(count + 1, MOST_GLASS_HOLDERS);
}

static int choose_holders(const GlassSurvey *survey, float *sizes,
                          HolderCandidate best[MOST_GLASS_HOLDERS + 1])
{
    const Geometry *geometry = survey->frame->geometry;
    for (size_t i = 0; i < geometry->objects.count; i++) {
        int32_t material = glass_of(survey->frame, &geometry->objects.items[i]);
        if (material != NONE) {
            survey->material_bounds[material] =
                bounds_join(survey->material_bounds[material], bounds_of(geometry, i));
        }
    }
    int count = 0;
    for (size_t i = 0; i < geometry->objects.count; i++) {
        const RenderObject *object = &geometry->objects.items[i];
        int32_t material = object->mesh ? glass_of(survey->frame, object) : NONE;
        if (material != NONE && meets_other_glass(survey, bounds_of(geometry, i), material) &&
            boundary_seems_closed(object, NONE)) {
            sizes[i] = boundary_size(object);
            count = offer(best, count, (HolderCandidate){i, sizes[i]});
        }
    }
    return count;
}

static bool add_holders(RenderFrame *frame, const BoundaryBuilder *builder, const GlassSurvey *survey)
{
    const Material *materials = frame->snapshot->pose->parts.materials.items;
    HolderCandidate best[MOST_GLASS_HOLDERS + 1];
    float *sizes = ARENA_NEW(builder->arena, float, frame->geometry->objects.count);
    int count = sizes ? choose_holders(survey, sizes, best) : 0;
    if (count == 0) {
        return sizes || fail_memory(builder->error);
    }
    NestedGlass *glass = ARENA_NEW(builder->arena, NestedGlass, 1);
    float *priorities = ARENA_NEW(builder->arena, float, survey->material_count);
    if (!glass || !priorities) {
        return fail_memory(builder->error);
    }
    for (size_t i = 0; i < survey->material_count; i++) {
        priorities[i] = (float)materials[i].priority;
    }
    glass->count = count;
    glass->sizes = sizes;
    glass->priorities = priorities;
    frame->nested_glass = glass;
    bool ok = true;
    for (int i = 0; ok && i < count; i++) {
        GlassHolder *holder = &glass->holders[i];
        holder->material = glass_of(frame, &frame->geometry->objects.items[best[i].object]);
        holder->rank = (GlassRank){priorities[holder->material], best[i].size};
        ok = boundary_of_mesh(&holder->boundary, builder, best[i].object, NONE);
    }
    return ok;
}

bool nested_glass_find(RenderFrame *frame, const BoundaryBuilder *builder)
{
    GlassSurvey survey = {.frame = frame, .material_count = frame->snapshot->pose->parts.materials.count};
    size_t count = 0;
    for (size_t i = 0; i < survey.material_count; i++) {
        count += is_solid_glass(&frame->material_table.materials[i]);
    }
    if (count < 2) {
        return true;
    }
    survey.material_bounds = ARENA_NEW(builder->arena, Bounds, survey.material_count);
    survey.glasses = ARENA_NEW(builder->arena, int32_t, count);
    if (!survey.material_bounds || !survey.glasses) {
        return fail_memory(builder->error);
    }
    for (size_t i = 0; i < survey.material_count; i++) {
        survey.material_bounds[i] = bounds_empty();
        if (is_solid_glass(&frame->material_table.materials[i])) {
            survey.glasses[survey.glass_count++] = (int32_t)i;
        }
    }
    return add_holders(frame, builder, &survey);
}
