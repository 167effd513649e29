/* glTF textures, with their images, samplers and transforms. */
#include "load/asset/images.h"
#include "load/gltf/document.h"
#include "scene/tables.h"

enum {
    GL_NEAREST = 9728,
    GL_REPEAT = 10497,
    GL_CLAMP_TO_EDGE = 33071,
    GL_MIRRORED_REPEAT = 33648,
    IMAGE_MISSING = NONE - 1 /* in Gltf.made, so that it is looked for once */
};

#define TRANSFORM "extensions/KHR_texture_transform/"

static int32_t read_image(Gltf *gltf, GltfItem entry)
{
    Import *import = gltf->import;
    const char *uri = item_text(entry, "uri", NULL);
    const char *file_name = NULL;
    GltfSlice bytes = {0};
    if (uri) {
        gltf_uri(entry, uri, &file_name, &bytes);
    } else if (item_required_index(entry, "bufferView", &gltf->lists[GLTF_VIEWS]) != NONE) {
        gltf_view(gltf, item_index(entry, "bufferView", &gltf->lists[GLTF_VIEWS]), &bytes);
    }
    if (import->failed) {
        return NONE;
    }
    return file_name ? import_image_file(import, file_name)
                     : import_embedded_image(import, (size_t)entry.index, bytes.data, bytes.size);
}

static void refuse_ktx2(Gltf *gltf, GltfItem texture)
{
    static const char CAUSE[] = "its only image is KTX2 (Basis Universal, KHR_texture_basisu), which cannot "
                                "be decoded; export the file "
                                "again with PNG, JPEG or WebP images";
    if (gltf->import->reader->options->allow_missing_textures) {
        import_warn(gltf->import, "textures[%d]: %s", texture.index, CAUSE);
    } else {
        item_set_error(texture, "%s, or go without by --allow-missing-textures", CAUSE);
    }
}

static int32_t image_of(Gltf *gltf, GltfItem texture)
{
    GltfItem entry = gltf_follow(gltf, texture, "extensions/EXT_texture_webp/source", GLTF_IMAGES);
    entry = entry.json ? entry : gltf_follow(gltf, texture, "source", GLTF_IMAGES);
    if (!entry.json) {
        if (item_has(texture, "extensions/KHR_texture_basisu")) {
            refuse_ktx2(gltf, texture);
        }
        return NONE;
    }
    int32_t *made = &gltf->made[GLTF_IMAGES][entry.index];
    if (*made == NONE) {
        int32_t image = read_image(gltf, entry);
        *made = image == NONE ? IMAGE_MISSING : image;
    }
    return *made == IMAGE_MISSING ? NONE : *made;
}

static TextureWrap read_wrap(GltfItem sampler, const char *key)
{
    size_t mode = item_size(sampler, key, GL_REPEAT);
    return mode == GL_CLAMP_TO_EDGE ? WRAP_CLAMP : mode == GL_MIRRORED_REPEAT ? WRAP_MIRROR : WRAP_REPEAT;
}

size_t gltf_texture_uv_set(GltfItem info)
{
    return item_size(info, TRANSFORM "texCoord", item_size(info, "texCoord", 0));
}

int32_t gltf_texture(Gltf *gltf, GltfItem info, TextureChannel channel, const UvChoice *choice)
{
    if (!info.json) {
        return NONE;
    }
    GltfItem entry =
        gltf_item(gltf, GLTF_TEXTURES, item_required_index(info, "index", &gltf->lists[GLTF_TEXTURES]));
    GltfItem sampler = gltf_follow(gltf, entry, "sampler", GLTF_SAMPLERS);
    size_t set = gltf_texture_uv_set(info);
    if (set != choice->sets[0] && set != choice->sets[1]) {
        import_warn(gltf->import,
                    "materials[%d] uses more than %d UV sets, so its texture on set %zu is skipped",
                    info.index, MESH_UV_SETS, set);
        return NONE;
    }
    float offset[2] = {0, 0};
    float scale[2] = {1, 1};
    item_floats(info, TRANSFORM "offset", 2, offset);
    item_floats(info, TRANSFORM "scale", 2, scale);
    Texture texture;
    table_set_defaults(&TEXTURE_TABLE, &texture);
    texture.type = TEXTURE_IMAGE;
    texture.image = image_of(gltf, entry);
    texture.channel = channel;
    texture.coordinates = COORDINATES_UV;
    texture.uv_set = set == choice->sets[0] ? 0 : 1;
    texture.offset = vec3(offset[0], offset[1], 0);
    texture.rotation = degrees(item_float(info, TRANSFORM "rotation", 0));
    texture.scale = vec3(scale[0], scale[1], 1);
    texture.wrap_u = read_wrap(sampler, "wrapS");
    texture.wrap_v = read_wrap(sampler, "wrapT");
    texture.nearest = item_size(sampler, "magFilter", 0) == GL_NEAREST;
    return texture.image == NONE ? NONE : import_add_texture(gltf->import, &texture);
}
