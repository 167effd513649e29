/* Reads FBX blend shapes. Each in-between is a shape of ours, whose weight follows from its channel's. */
#include <string.h>

#include "load/fbx/deformers.h"

#define FULL_PERCENT 100.0f

typedef ARRAY(FbxShapeChannel) FbxShapeChannels;

/* The last shape has the channel's name. Blender writes a weight for each point where others write the
 * percent of each shape. */
static bool read_channel(const FbxScene *scene, const FbxObject *source, FbxShapeChannel *channel)
{
    Import *import = scene->import;
    size_t count = 0;
    FBX_FOR_LINKS(link, source->sources, "Geometry", "Shape")
    {
        count++;
    }
    const FbxRecord *weights = fbx_child(source->record, "FullWeights");
    FbxNumbers percents = fbx_numbers(import, weights);
    bool weighs_points = count == 1 && (percents.count > 1 || scene->document.is_from_blender);
    FbxShape *shapes = IMPORT_SCRATCH(import, FbxShape, count);
    double listed = fbx_number(fbx_child(source->record, "DeformPercent"), 0, 0);
    *channel = (FbxShapeChannel){source, "DeformPercent",
                                 finite_or_zero((float)fbx_property_number(source, "DeformPercent", listed)),
                                 shapes, 0};
    for (const FbxLink *link = source->sources; shapes && (link = fbx_find_link(link, "Geometry", "Shape"));
         link = link->next) {
        size_t i = channel->shape_count++;
        bool is_given = !weighs_points && i < percents.count && isfinite((float)percents.items[i]);
        float percent = is_given ? (float)percents.items[i] : FULL_PERCENT * (float)(i + 1) / (float)count;
        const char *name = i + 1 == count
                               ? source->name
                               : arena_format(&import->scratch, "%.200s_%.0f", source->name, (double)percent);
        shapes[i] = (FbxShape){name, link->object->record, weighs_points ? weights : NULL, percent};
        if (!name) {
            return import_fail_memory(import);
        }
    }
    return !import->failed;
}

/* In older files the shapes lie inside the model, which has a property for each. */
static bool list_inner_shapes(Import *import, const FbxObject *geometry, FbxShapeChannels *channels)
{
    for (const FbxRecord *record = fbx_child(geometry->record, "Shape"); record;
         record = fbx_next_alike(record)) {
        FbxShape *shape = IMPORT_SCRATCH(import, FbxShape, 1);
        if (!shape) {
            return false;
        }
        *shape = (FbxShape){fbx_text(record, 0), record, NULL, FULL_PERCENT};
        float rest = (float)fbx_property_number(geometry, shape->name, 0);
        if (!ARRAY_PUSH(channels, (FbxShapeChannel){geometry, shape->name, rest, shape, 1})) {
            return import_fail_memory(import);
        }
    }
    return true;
}

static bool list_channels(const FbxScene *scene, const FbxObject *geometry, FbxShapeChannels *channels)
{
    FBX_FOR_LINKS(deformer, geometry->sources, "Deformer", "BlendShape")
    {
        FBX_FOR_LINKS(link, deformer->object->sources, "Deformer", "BlendShapeChannel")
        {
            FbxShapeChannel channel;
            if (!import_charge(scene->import, 1, sizeof channel) ||
                !read_channel(scene, link->object, &channel)) {
                return false;
            }
            if (channel.shape_count > 0 && !ARRAY_PUSH(channels, channel)) {
                return import_fail_memory(scene->import);
            }
        }
    }
    return channels->count > 0 || list_inner_shapes(scene->import, geometry, channels);
}

bool fbx_list_shapes(const FbxScene *scene, const FbxObject *geometry, FbxShapes *shapes)
{
    FbxShapeChannels channels = {0};
    bool ok = list_channels(scene, geometry, &channels);
    FbxShapeChannel *kept = ok ? IMPORT_SCRATCH(scene->import, FbxShapeChannel, channels.count) : NULL;
    *shapes = (FbxShapes){kept, kept ? channels.count : 0, 0};
    for (size_t i = 0; kept && i < channels.count; i++) {
        kept[i] = channels.items[i];
        shapes->shape_count += kept[i].shape_count;
    }
    free(channels.items);
    return kept != NULL;
}

static Vec3 vector_at(FbxNumbers numbers, size_t index, float factor)
{
    if (3 * index + 2 >= numbers.count) {
        return vec3(0, 0, 0);
    }
    const double *v = &numbers.items[3 * index];
    return vec3_scale(vec3((float)v[0], (float)v[1], (float)v[2]), factor);
}

bool fbx_read_shape(Import *import, const FbxShape *shape, uint32_t point_count, Vec3 *positions,
                    Vec3 *normals)
{
    FbxNumbers points = fbx_numbers(import, fbx_child(shape->record, "Indexes"));
    FbxNumbers moves = fbx_numbers(import, fbx_child(shape->record, "Vertices"));
    FbxNumbers turns = fbx_numbers(import, fbx_child(shape->record, "Normals"));
    FbxNumbers weights = fbx_numbers(import, shape->point_weights);
    memset(positions, 0, point_count * sizeof *positions);
    memset(normals, 0, point_count * sizeof *normals);
    bool turns_normals = false;
    for (size_t i = 0; i < points.count; i++) {
        size_t point = fbx_index(points.items[i], point_count);
        float weight = weights.count == points.count ? (float)weights.items[i] / FULL_PERCENT : 1;
        if (point < point_count) {
            positions[point] = vector_at(moves, i, weight);
            normals[point] = vector_at(turns, i, weight);
            turns_normals |= vec3_length(normals[point]) > 0;
        }
    }
    return turns_normals;
}

/* The mesh itself is one more shape, at 0 percent. The two that lie round the percent share the weight, and
 * beyond the last two it goes on along their line. */
void fbx_shape_weights(const FbxShapeChannel *channel, float percent, float *weights)
{
    size_t count = channel->shape_count;
    size_t base = 0; /* its place among the others */
    while (base < count && channel->shapes[base].percent < 0) {
        base++;
    }
    size_t shapes[2] = {count, count};
    float ends[2] = {0, 0};
    for (size_t place = 0; place <= count && (place < 2 || percent > ends[1]); place++) {
        shapes[0] = shapes[1];
        ends[0] = ends[1];
        shapes[1] = place == base ? count : place - (place > base);
        ends[1] = place == base ? 0 : channel->shapes[shapes[1]].percent;
    }
    float share = ends[1] > ends[0] ? finite_or_zero((percent - ends[0]) / (ends[1] - ends[0])) : 1;
    for (size_t i = 0; i < count; i++) {
        weights[i] = i == shapes[1] ? share : i == shapes[0] ? 1 - share : 0;
    }
}

typedef struct {
    const FbxShapeChannel *channel;
    FbxAnimated percent;
} FbxKeyedShapes;

static void evaluate_weights(const void *context, double seconds, float *numbers)
{
    const FbxKeyedShapes *keyed = context;
    fbx_shape_weights(keyed->channel, fbx_vector_at(&keyed->percent, seconds).x, numbers);
}

bool fbx_bake_shapes(FbxBaker *baker, const FbxShapes *shapes, Span weights)
{
    int32_t weight = weights.first;
    for (size_t i = 0; i < shapes->channel_count; i++) {
        const FbxShapeChannel *channel = &shapes->channels[i];
        FbxKeyedShapes keyed = {
            channel, fbx_animated(baker->take, channel->owner, channel->property, vec3(channel->rest, 0, 0))};
        fbx_bake_input(baker, &keyed.percent);
        Channel *outputs = IMPORT_SCRATCH(baker->import, Channel, channel->shape_count);
        for (size_t shape = 0; outputs && shape < channel->shape_count; shape++) {
            outputs[shape] = fbx_float_channel(PART_SHAPE_WEIGHT, weight++, 0, 1);
        }
        if (!outputs || !fbx_bake(baker, outputs, channel->shape_count, evaluate_weights, &keyed)) {
            return false;
        }
    }
    return true;
}
