/* The image and environment nodes. As in Cycles, texels are blended as they are stored, and decoded after. */
#include "image/srgb.h"
#include "scene/shader/image_rows.h"
#include "shader/kernels/arithmetic.h"
#include "shader/kernels/node.h"
#include "shader/prepared.h"

typedef enum {
    TEXELS_LINEAR,
    TEXELS_CLOSEST,
    TEXELS_CUBIC
} TexelFilter;

typedef enum {
    EXTENSION_REPEAT,
    EXTENSION_EXTEND,
    EXTENSION_CLIP,
    EXTENSION_MIRROR
} ImageExtension;

typedef struct {
    const PreparedImage *image;
    TexelFilter filter;
    ImageExtension extension;
    bool unpremultiplies;
} ImageSampler;

enum {
    MOST_TAPS = 4
};

/* The texels that count along one axis. */
typedef struct {
    int count;
    Int indices[MOST_TAPS];
    Float weights[MOST_TAPS];
} TexelTaps;

LANE_INLINE Float4 missing_color(void)
{
    return (Float4){splat3(vec3(1, 0, 1)), splat(1)};
}

LANE_INLINE Float4 add_weighted(Float4 total, Float4 value, Float weight)
{
    return (Float4){add_scaled(total.xyz, value.xyz, weight), total.w + value.w * weight};
}

/* The cubic is a uniform B-spline. Returns the first texel. */
LANE_INLINE Float weigh_taps(TexelFilter filter, Float place, TexelTaps *taps)
{
    Float low = floor_of(filter == TEXELS_CLOSEST ? place : place - 0.5f);
    Float t = place - 0.5f - low;
    Float s = 1 - t;
    taps->count = filter == TEXELS_CLOSEST ? 1 : filter == TEXELS_LINEAR ? 2 : MOST_TAPS;
    if (filter != TEXELS_CUBIC) {
        taps->weights[0] = filter == TEXELS_CLOSEST ? splat(1) : s;
        taps->weights[1] = t;
        return low;
    }
    taps->weights[0] = s * s * s * (1.0f / 6);
    taps->weights[1] = 2.0f / 3 - t * t * (1 - t / 2);
    taps->weights[2] = 2.0f / 3 - s * s * (1 - s / 2);
    taps->weights[3] = t * t * t * (1.0f / 6);
    return low - 1;
}

static void find_taps(const ImageSampler *sampler, Float coordinate, int32_t count, TexelTaps *taps)
{
    const float FARTHEST = 1e6f;
    ImageExtension extension = sampler->extension;
    float size = (float)count;
    coordinate = clamp(coordinate, -FARTHEST, FARTHEST);
    if (extension == EXTENSION_REPEAT) {
        coordinate = fraction_of(coordinate);
    } else if (extension == EXTENSION_MIRROR) {
        coordinate = 1 - absolute(1 - 2 * fraction_of(coordinate / 2));
    }
    Float first = weigh_taps(sampler->filter, coordinate * size, taps);
    for (int i = 0; i < taps->count; i++) {
        Float index = first + (float)i;
        Mask is_before = negative(index);
        Mask is_after = less_or_equal(splat(size), index);
        if (extension == EXTENSION_REPEAT) {
            index += keep(is_before, splat(size)) - keep(is_after, splat(size));
        } else if (extension == EXTENSION_MIRROR) {
            index = choose(is_before, -1 - index, choose(is_after, 2 * size - 1 - index, index));
        } else if (extension == EXTENSION_CLIP) {
            taps->weights[i] = keep(mask_not(is_before | is_after), taps->weights[i]);
        }
        taps->indices[i] = to_int(clamp(index, 0, size - 1));
    }
}

/* Whole numbers come unscaled. */
LANE_INLINE Float4 fetch_texel(const ShaderTexels *texels, Int index)
{
    if (texels->type == PIXEL_U8) {
        Int word = gather_int(texels->words, index);
        return (Float4){{to_float(word & 255), to_float(word >> 8 & 255), to_float(word >> 16 & 255)},
                        to_float(word >> 24 & 255)};
    }
    if (texels->type == PIXEL_U16) {
        Int low = gather_int(texels->words, index + index);
        Int high = gather_int(texels->words + 1, index + index);
        return (Float4){{to_float(low & 65535), to_float(low >> 16 & 65535), to_float(high & 65535)},
                        to_float(high >> 16 & 65535)};
    }
    Rows rows = rows_of(texels->words, sizeof(Vec4), index);
    return load4(&rows, 0);
}

static Float4 blend_texels(const ImageSampler *sampler, const ShaderTexels *texels, Float2 uv)
{
    if (!texels) {
        return missing_color();
    }
    TexelTaps across;
    TexelTaps up;
    find_taps(sampler, uv.x, texels->width, &across);
    find_taps(sampler, uv.y, texels->height, &up);
    Float4 total = {zero3(), splat(0)};
    for (int y = 0; y < up.count; y++) {
        Int row = up.indices[y] * texels->width;
        for (int x = 0; x < across.count; x++) {
            total = add_weighted(total, fetch_texel(texels, row + across.indices[x]),
                                 across.weights[x] * up.weights[y]);
        }
    }
    float top = texels->type == PIXEL_U8 ? 255.0f : texels->type == PIXEL_U16 ? 65535.0f : 1.0f;
    bool is_opaque = !texels->has_alpha && sampler->extension != EXTENSION_CLIP;
    return (Float4){scale(total.xyz, splat(1 / top)), is_opaque ? splat(1) : total.w / top};
}

/* Lanes take turns, tile by tile. */
static Float4 blend_tiles(const ImageSampler *sampler, Float2 uv, Mask active)
{
    const PreparedImage *image = sampler->image;
    Float2 corner = {truncated(uv.x), truncated(uv.y)};
    Float number = corner.y * (float)UDIM_ROW + corner.x;
    Mask left = active & less_or_equal(splat(0), minimum(corner.x, corner.y)) &
                less(corner.x, splat(UDIM_ROW)) & less(number, splat((float)image->tile_count));
    Float4 result = missing_color();
    while (any(left)) {
        float tile = number[first_lane(left)];
        Mask here = left & is_equal(number, splat(tile));
        result = choose4(
            here, blend_texels(sampler, image->tiles[(int)tile], (Float2){uv.x - corner.x, uv.y - corner.y}),
            result);
        left &= mask_not(here);
    }
    return result;
}

static Float decoded(ColorTransfer transfer, Float value)
{
    if (transfer == TRANSFER_REC1886) {
        return positive_power(value, splat(2.4f));
    }
    return choose(less(value, splat(SRGB_KNEE * SRGB_SLOPE)), at_least(value, 0) * (1 / SRGB_SLOPE),
                  positive_power((value + 0.055f) * (1 / 1.055f), splat(2.4f)));
}

static Float4 sample_image(const ImageSampler *sampler, Float2 uv, Mask active)
{
    const PreparedImage *image = sampler->image;
    Float4 texel =
        image->tile_count ? blend_tiles(sampler, uv, active) : blend_texels(sampler, image->tiles[0], uv);
    Float3 color = texel.xyz;
    if (sampler->unpremultiplies) {
        color = scale(color, choose(is_not_zero(texel.w), 1 / texel.w, splat(1)));
    }
    if (image->transfer != TRANSFER_LINEAR) {
        color = (Float3){decoded(image->transfer, color.x), decoded(image->transfer, color.y),
                         decoded(image->transfer, color.z)};
    }
    if (image->to_rec709) {
        Axes primaries = splat_axes(image->to_rec709);
        color = from_axes(&primaries, color);
    }
    return (Float4){color, texel.w};
}

/* Of two sides of a box, the share of the one whose part of the normal is `own`. */
LANE_INLINE Float side_share(Float own, Float other, float blend)
{
    return saturate((own / (own + other) - 0.5f * (1 - blend)) / blend);
}

/* A side has a point to itself where it beats both others by the limit. Two share it where the third is
 * beaten by their sum, and all three share the rest. */
static Float3 box_weights(Float3 normal, float blend)
{
    Float3 n = absolute3(normal);
    n = scale(n, 1 / sum(n));
    float limit = 0.5f * (1 + blend);
    Float3 weights = splat3(vec3(1, 0, 0));
    if (blend > 0) {
        Float none = splat(0);
        Float xy = side_share(n.x, n.y, blend);
        Float yz = side_share(n.y, n.z, blend);
        Float xz = side_share(n.x, n.z, blend);
        weights = scale(add_scaled(grey(splat(limit - 1)), n, splat(2 - limit)), splat(1 / blend));
        weights = choose3(less(n.y, (1 - limit) * (n.x + n.z)), (Float3){xz, none, 1 - xz}, weights);
        weights = choose3(less(n.x, (1 - limit) * (n.y + n.z)), (Float3){none, yz, 1 - yz}, weights);
        weights = choose3(less(n.z, (1 - limit) * (n.x + n.y)), (Float3){xy, 1 - xy, none}, weights);
    }
    weights = choose3(greater(n.z, limit * (n.z + maximum(n.x, n.y))), splat3(vec3(0, 0, 1)), weights);
    weights = choose3(greater(n.y, limit * (n.y + maximum(n.x, n.z))), splat3(vec3(0, 1, 0)), weights);
    return choose3(greater(n.x, limit * (n.x + maximum(n.y, n.z))), splat3(vec3(1, 0, 0)), weights);
}

static Float4 sample_box(const ShaderCall *call, const ImageSampler *sampler, Float3 place)
{
    Float3 normal = in3(call, IMAGE_ROW_NORMAL);
    Float3 shares = box_weights(normal, option(call, IMAGE_ROW_BLEND)->number);
    const Float weights[] = {shares.x, shares.y, shares.z};
    const Float2 uvs[] = {{choose(negative(normal.x), 1 - place.y, place.y), place.z},
                          {choose(positive(normal.y), 1 - place.x, place.x), place.z},
                          {choose(positive(normal.z), 1 - place.y, place.y), place.x}};
    Float4 total = {zero3(), splat(0)};
    for (int side = 0; side < 3; side++) {
        Mask sees = call->active & positive(weights[side]);
        if (any(sees)) {
            total = choose4(sees, add_weighted(total, sample_image(sampler, uvs[side], sees), weights[side]),
                            total);
        }
    }
    return total;
}

/* About the z axis of the unit cube. */
LANE_INLINE Float2 wrapped_around(Float3 place, bool is_sphere)
{
    Float3 v = sub(scale(place, splat(2)), grey(splat(1)));
    Float u = (1 - angle_of(v.x, v.y) * (1 / PI_F)) / 2;
    return (Float2){u, is_sphere ? 1 - arc_cosine(normalize(v).z) * (1 / PI_F) : place.z};
}

NODE_FUNCTION(image)
{
    const PreparedImage *image = call->step->data;
    ImageExtension extension = (ImageExtension)option(call, IMAGE_ROW_EXTENSION)->integer;
    bool may_be_premultiplied = image->is_premultiplied ||
                                (extension == EXTENSION_CLIP && !option(call, IMAGE_ROW_ALPHA_MODE)->integer);
    ImageSampler sampler = {image, (TexelFilter)option(call, IMAGE_ROW_INTERPOLATION)->integer, extension,
                            may_be_premultiplied && !option(call, IMAGE_ROW_PREMULTIPLY)->flag};
    ImageProjection projection = (ImageProjection)option(call, IMAGE_ROW_PROJECTION)->integer;
    Float3 place = in3(call, IMAGE_ROW_VECTOR);
    Float2 uv = projection <= PROJECTION_BOX ? (Float2){place.x, place.y}
                                             : wrapped_around(place, projection == PROJECTION_SPHERE);
    Float4 texel = projection == PROJECTION_BOX ? sample_box(call, &sampler, place)
                                                : sample_image(&sampler, uv, call->active);
    put3(call, 0, texel.xyz);
    put(call, 1, texel.w);
}

NODE_FUNCTION(environment)
{
    ImageSampler sampler = {call->step->data, (TexelFilter)option(call, IMAGE_ROW_INTERPOLATION)->integer,
                            EXTENSION_REPEAT, false};
    Float3 v = normalize(to_z_up(call, in3(call, IMAGE_ROW_VECTOR)));
    Float2 uv;
    if (option(call, IMAGE_ROW_PROJECTION)->integer) {
        Float factor = safe_divide(splat(0.5f), safe_root(2 - 2 * v.y));
        uv = (Float2){0.5f + v.x * factor, 0.5f + v.z * factor};
    } else {
        uv = (Float2){0.5f - angle_of(v.y, v.x) * (0.5f / PI_F),
                      0.5f + angle_of(v.z, square_root(v.x * v.x + v.y * v.y)) * (1 / PI_F)};
    }
    put3(call, 0, sample_image(&sampler, uv, call->active).xyz);
}
