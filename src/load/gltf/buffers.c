/* The bytes of a glTF document: URIs, buffers, and views, which may be compressed. */
#include <meshoptimizer.h>
#include <string.h>

#include "base/base64.h"
#include "base/word.h"
#include "load/asset/uri.h"
#include "load/gltf/document.h"
#include "load/gltf/meshopt.h"

typedef enum {
    MESHOPT_ATTRIBUTES,
    MESHOPT_TRIANGLES,
    MESHOPT_INDICES
} MeshoptMode;

typedef enum {
    MESHOPT_PLAIN,
    MESHOPT_OCTAHEDRAL,
    MESHOPT_QUATERNION,
    MESHOPT_EXPONENTIAL,
    MESHOPT_COLOR
} MeshoptFilter;

bool gltf_uri(GltfItem item, const char *uri, const char **file_name, GltfSlice *bytes)
{
    static const char marker[] = ";base64,";
    size_t size = 0;
    *file_name = NULL;
    if (word_is(uri, strlen("data:"), "data:")) {
        const char *comma = strchr(uri, ',');
        if (!comma) {
            return item_fail(item, "its data URI has no comma");
        }
        size_t header = (size_t)(comma + 1 - uri);
        bool is_base64 =
            header >= strlen(marker) && word_is(comma + 1 - strlen(marker), strlen(marker), marker);
        char *data = uri_unescape(item.import, comma + 1, &size);
        if (!data) {
            return false;
        }
        if (is_base64 && !base64_decode(data, &size)) {
            return item_fail(item, "character %zu of its data URI is not base64", size);
        }
        *bytes = (GltfSlice){(const uint8_t *)data, size};
        return true;
    }
    if (word_is(uri, strlen("file://"), "file://")) {
        uri += strlen("file://");
    } else if (strstr(uri, "://")) {
        return item_fail(item, "\"%.200s\" is not a local file, and the network is never used", uri);
    }
    *file_name = uri_unescape(item.import, uri, &size);
    return *file_name != NULL;
}

static bool read_buffer(Gltf *gltf, GltfItem buffer, GltfSlice *bytes)
{
    const char *uri = item_text(buffer, "uri", NULL);
    const char *file_name = NULL;
    if (!uri) {
        *bytes = gltf->binary;
        return (bytes->data && buffer.index == 0) ||
               item_fail(buffer, "it has no \"uri\", and is not a GLB's own buffer");
    }
    if (!gltf_uri(buffer, uri, &file_name, bytes)) {
        return false;
    }
    if (file_name) {
        tw_error error;
        const LoadedFile *file = import_read_file(gltf->import, file_name, &error);
        if (!file) {
            return import_fail_from(gltf->import, &error);
        }
        *bytes = (GltfSlice){file->data, file->size};
    }
    return true;
}

/* For a view, or for the compressed data that stands in for one. */
static bool read_range(Gltf *gltf, GltfItem range, GltfSlice *bytes)
{
    int32_t index = item_required_index(range, "buffer", &gltf->lists[GLTF_BUFFERS]);
    if (index == NONE) {
        return false;
    }
    GltfSlice *buffer = &gltf->buffers[index];
    if (!buffer->data && !read_buffer(gltf, gltf_item(gltf, GLTF_BUFFERS, index), buffer)) {
        return false;
    }
    size_t offset = item_size(range, "byteOffset", 0);
    size_t size = item_size(range, "byteLength", 0);
    if (offset + size > buffer->size) {
        return item_fail(range, "it ends at byte %zu, but buffers[%d] has only %zu", offset + size, index,
                         buffer->size);
    }
    *bytes = (GltfSlice){buffer->data + offset, size};
    return !gltf->import->failed;
}

/* The library asserts these rules of the extension, so they are tested first. */
static bool is_valid_layout(MeshoptMode mode, MeshoptFilter filter, size_t count, size_t stride)
{
    if (mode != MESHOPT_ATTRIBUTES) {
        return filter == MESHOPT_PLAIN && (stride == 2 || stride == 4) &&
               (mode == MESHOPT_INDICES || count % 3 == 0);
    }
    return stride > 0 && stride % 4 == 0 && stride <= MESHOPT_MOST_STRIDE &&
           ((filter != MESHOPT_OCTAHEDRAL && filter != MESHOPT_COLOR) || stride <= 8) &&
           (filter != MESHOPT_QUATERNION || stride == 8);
}

static bool decompress(Gltf *gltf, GltfItem compression, GltfSlice *bytes)
{
    static const char *const modes[] = {"ATTRIBUTES", "TRIANGLES", "INDICES", NULL};
    static const char *const filters[] = {"NONE", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL", "COLOR", NULL};
    static int (*const decoders[])(void *, size_t, size_t, const unsigned char *, size_t) = {
        meshopt_decodeVertexBuffer, meshopt_decodeIndexBuffer, meshopt_decodeIndexSequence};
    static void (*const unfilters[])(void *, size_t,
                                     size_t) = {NULL, meshopt_decodeFilterOct, meshopt_decodeFilterQuat,
                                                meshopt_decodeFilterExp, decode_meshopt_colors};
    MeshoptMode mode = (MeshoptMode)item_word(compression, "mode", modes, MESHOPT_ATTRIBUTES);
    MeshoptFilter filter = (MeshoptFilter)item_word(compression, "filter", filters, MESHOPT_PLAIN);
    size_t count = item_size(compression, "count", 0);
    size_t stride = item_size(compression, "byteStride", 0);
    GltfSlice packed = {0};
    if (!is_valid_layout(mode, filter, count, stride)) {
        return item_fail(compression, "its meshopt mode, filter, count and stride do not go together");
    }
    if (!read_range(gltf, compression, &packed)) {
        return false;
    }
    uint8_t *plain = import_new(gltf->import, &gltf->import->scratch, count, stride);
    if (!plain) {
        return false;
    }
    bool is_version_1 =
        mode == MESHOPT_ATTRIBUTES && packed.data && packed.size > 0 && packed.data[0] == MESHOPT_VERSION_1;
    if (is_version_1 ? !decode_meshopt_version_1(plain, count, stride, packed.data, packed.size)
                     : decoders[mode](plain, count, stride, packed.data, packed.size) != 0) {
        return item_fail(compression, "its meshopt data is damaged");
    }
    if (unfilters[filter]) {
        unfilters[filter](plain, count, stride);
    }
    *bytes = (GltfSlice){plain, count * stride};
    return true;
}

bool gltf_view(Gltf *gltf, int32_t index, GltfSlice *bytes)
{
    GltfSlice *known = &gltf->views[index];
    if (!known->data) {
        GltfItem view = gltf_item(gltf, GLTF_VIEWS, index);
        GltfItem compression = item_object(view, "extensions/KHR_meshopt_compression");
        compression =
            compression.json ? compression : item_object(view, "extensions/EXT_meshopt_compression");
        if (!(compression.json ? decompress(gltf, compression, known) : read_range(gltf, view, known))) {
            return false;
        }
    }
    *bytes = *known;
    return true;
}
