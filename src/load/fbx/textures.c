/* FBX's textures and their images, which are embedded or lie beside the file. */
#include "load/fbx/textures.h"

#include <string.h>

#include "base/base64.h"
#include "load/asset/images.h"
#include "math/elementary.h"
#include "scene/tables.h"

static const char *file_name_of(const FbxObject *object)
{
    static const char *const KEYS[] = {"RelativeFilename", "FileName", "Filename"};
    const char *name = "";
    for (size_t i = 0; !name[0] && i < COUNT_OF(KEYS); i++) {
        name = fbx_text(fbx_child(object->record, KEYS[i]), 0);
    }
    return name;
}

const FbxObject *fbx_file_texture(const FbxScene *scene, const FbxObject *texture)
{
    enum {
        MOST_NESTING = 8
    };
    for (int depth = 0; texture && depth < MOST_NESTING; depth++) {
        const FbxObject *video = fbx_source(texture, "Video", NULL);
        if (fbx_is(texture, "Texture", NULL) &&
            (file_name_of(texture)[0] || (video && file_name_of(video)[0]))) {
            return texture;
        }
        const FbxLink *first = fbx_find_link(texture->sources, "Texture", NULL);
        if (first && fbx_is(texture, "LayeredTexture", NULL) && fbx_find_link(first->next, "Texture", NULL)) {
            import_warn(scene->import, "only the first layer of the texture \"%s\" is used", texture->name);
        }
        texture = first ? first->object : NULL;
    }
    return NULL;
}

static const FbxRecord *content_of(const FbxObject *video)
{
    const FbxRecord *content = video ? fbx_child(video->record, "Content") : NULL;
    return content && content->value_count > 0 && content->values[0].size > 0 ? content : NULL;
}

/* A file that is used twice is embedded only once. */
static const FbxObject *find_embedded(const FbxScene *scene, const FbxObject *video, const char *name)
{
    const FbxDocument *document = &scene->document;
    if (content_of(video) || !import_charge(scene->import, document->object_count, 1)) {
        return video;
    }
    for (size_t i = 0; i < document->object_count; i++) {
        const FbxObject *other = &document->objects[i];
        if (fbx_is(other, "Video", NULL) && content_of(other) && strcmp(file_name_of(other), name) == 0) {
            return other;
        }
    }
    return NULL;
}

/* It may come in several pieces, which in a text file are base64 that runs on unless it is padded. */
static int32_t read_embedded(const FbxScene *scene, const FbxObject *video)
{
    const FbxRecord *content = content_of(video);
    size_t room = 0;
    for (size_t i = 0; content && i < content->value_count; i++) {
        room += content->values[i].size;
    }
    char *bytes = IMPORT_SCRATCH(scene->import, char, room);
    size_t total = 0;
    size_t waiting = 0;
    for (size_t i = 0; content && bytes && i < content->value_count; i++) {
        const FbxValue *piece = &content->values[i];
        if (piece->size > 0) {
            memcpy(bytes + total + waiting, piece->text, piece->size);
            waiting += piece->size;
        }
        if (i + 1 < content->value_count && (waiting == 0 || bytes[total + waiting - 1] != '=')) {
            continue;
        }
        if (scene->document.tree.is_text && !base64_decode(bytes + total, &waiting)) {
            (void)import_fail(scene->import, "the embedded image \"%s\" is not base64", video->name);
            return NONE;
        }
        total += waiting;
        waiting = 0;
    }
    return bytes ? import_embedded_image(scene->import, (size_t)video->index, bytes, total) : NONE;
}

static int32_t read_image(const FbxScene *scene, const FbxObject *texture)
{
    const FbxObject *video = fbx_source(texture, "Video", NULL);
    const char *name = file_name_of(file_name_of(texture)[0] || !video ? texture : video);
    video = find_embedded(scene, video, name);
    if (!video) {
        return import_image_file(scene->import, name);
    }
    int32_t *image = &scene->images[video->index];
    *image = *image == NONE ? read_embedded(scene, video) : *image;
    return *image;
}

/* A texture's properties in one take. */
typedef struct {
    FbxAnimated scale;
    FbxAnimated offset;
    FbxAnimated rotation;
} FbxUvTransform;

/* `take` may be NULL. */
static FbxUvTransform read_uv_transform(const FbxTake *take, const FbxObject *source)
{
    const FbxRecord *scaling = fbx_child(source->record, "ModelUVScaling");
    const FbxRecord *translation = fbx_child(source->record, "ModelUVTranslation");
    FbxUvTransform transform = {fbx_animated(take, source, "Scaling", vec3(1, 1, 1)),
                                fbx_animated(take, source, "Translation", vec3(0, 0, 0)),
                                fbx_animated(take, source, "Rotation", vec3(0, 0, 0))};
    if (!fbx_has_own_property(source, "Scaling") && !fbx_has_own_property(source, "Translation")) {
        transform.scale.rest = vec3((float)fbx_number(scaling, 0, 1), (float)fbx_number(scaling, 1, 1), 1);
        transform.offset.rest =
            vec3((float)fbx_number(translation, 0, 0), (float)fbx_number(translation, 1, 0), 0);
    }
    return transform;
}

/* FBX looks up offset + rotate · scale · uv as we do, but our v runs the other way. */
static void place_texture(const FbxUvTransform *transform, double seconds, Texture *texture)
{
    Vec3 scale = fbx_vector_at(&transform->scale, seconds);
    Vec3 offset = fbx_vector_at(&transform->offset, seconds);
    if (!vec3_is_finite(scale) || !vec3_is_finite(offset) || scale.x == 0 || scale.y == 0) {
        return;
    }
    texture->rotation = fbx_vector_at(&transform->rotation, seconds).z;
    double angle = radians(texture->rotation);
    texture->scale = vec3(scale.x, scale.y, 1);
    texture->offset = vec3(offset.x - scale.y * (float)portable_sin(angle),
                           1 - offset.y - scale.y * (float)portable_cos(angle), 0);
}

int32_t fbx_read_texture(FbxScene *scene, const FbxObject *texture, const char *second_uvs)
{
    Texture made;
    table_set_defaults(&TEXTURE_TABLE, &made);
    made.type = TEXTURE_IMAGE;
    made.coordinates = COORDINATES_UV;
    made.channel = CHANNEL_RED;
    made.image = read_image(scene, texture);
    made.wrap_u = fbx_property_number(texture, "WrapModeU", 0) == 1 ? WRAP_CLAMP : WRAP_REPEAT;
    made.wrap_v = fbx_property_number(texture, "WrapModeV", 0) == 1 ? WRAP_CLAMP : WRAP_REPEAT;
    made.uv_set = second_uvs[0] && strcmp(fbx_property_text(texture, "UVSet"), second_uvs) == 0;
    FbxUvTransform transform = read_uv_transform(NULL, texture);
    place_texture(&transform, 0, &made);
    int32_t index = made.image == NONE ? NONE : import_add_texture(scene->import, &made);
    if (index != NONE && !ARRAY_PUSH(&scene->textures, (FbxMadeTexture){texture, index})) {
        (void)import_fail_memory(scene->import);
    }
    return index;
}

static void evaluate_uv_transform(const void *context, double seconds, float *numbers)
{
    Texture texture = {.scale = {1, 1, 1}};
    place_texture(context, seconds, &texture);
    const float values[] = {texture.scale.x, texture.scale.y, texture.offset.x, texture.offset.y,
                            texture.rotation};
    memcpy(numbers, values, sizeof values);
}

bool fbx_bake_textures(FbxBaker *baker, const FbxScene *scene)
{
    for (size_t i = 0; i < scene->textures.count && import_charge(baker->import, 1, sizeof(Texture)); i++) {
        FbxMadeTexture made = scene->textures.items[i];
        FbxUvTransform transform = read_uv_transform(baker->take, made.source);
        if (fbx_has_keys(&transform.scale) || fbx_has_keys(&transform.offset) ||
            fbx_has_keys(&transform.rotation)) {
            const Channel channels[] = {
                fbx_float_channel(PART_TEXTURE, made.texture, offsetof(Texture, scale), 2),
                fbx_float_channel(PART_TEXTURE, made.texture, offsetof(Texture, offset), 2),
                fbx_float_channel(PART_TEXTURE, made.texture, offsetof(Texture, rotation), 1)};
            fbx_bake_input(baker, &transform.scale);
            fbx_bake_input(baker, &transform.offset);
            fbx_bake_input(baker, &transform.rotation);
            (void)fbx_bake(baker, channels, COUNT_OF(channels), evaluate_uv_transform, &transform);
        }
    }
    return !baker->import->failed;
}
