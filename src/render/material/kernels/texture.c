/* Looking up textures: their coordinates, and images through their mipmaps. */
#include "render/material/kernels/texture.h"

#include "math/lanes_elementary.h"

/* The texture coordinates of the corners, of the kind that each lane asks for. */
static void find_corners(const Geometry *geometry, const SurfacePoint *point, Int flags, Float3 corners[3])
{
    Mask is_second = has_bits(flags, LOOKUP_SECOND_UV);
    Mask is_object = has_bits(flags, LOOKUP_OBJECT);
    Float4 values[3];
    for (int i = 0; i < 3; i++) {
        Float3 uv = {point->uvs[i].x, point->uvs[i].y, splat(0)};
        corners[i] = choose3(has_bits(flags, LOOKUP_WORLD), point->corners[i], uv);
    }
    if (any(is_second)) {
        surface_point_attribute(point, geometry, ATTRIBUTE_SECOND_UV, is_second, values);
        for (int i = 0; i < 3; i++) {
            corners[i] = choose3(is_second, (Float3){values[i].xyz.x, values[i].xyz.y, splat(0)}, corners[i]);
        }
    }
    if (any(is_object)) {
        surface_point_attribute(point, geometry, ATTRIBUTE_REST_POSITION, is_object, values);
        for (int i = 0; i < 3; i++) {
            corners[i] = choose3(is_object, values[i].xyz, corners[i]);
        }
    }
}

/* Nothing is blurred across the surface, or a checker would turn grey where a face lies between two cells. */
static TextureQuery spatial_coordinates(const Geometry *geometry, const SurfacePoint *point, Int flags)
{
    Float3 corners[3];
    find_corners(geometry, point, flags, corners);
    Float3 across = cross(sub(corners[1], corners[0]), sub(corners[2], corners[0]));
    Float width = point->blur * square_root(length(across) / at_least(2 * point->area, TINY));
    Float3 normal = normalize(across);
    Float3 along = maximum3(sub(grey(splat(1)), mul(normal, normal)), zero3());
    TextureQuery found = {blend3(point->barycentric, corners[0], corners[1], corners[2]),
                          scale(along, width)};
    Float3 on_sphere = choose3(has_bits(flags, LOOKUP_OBJECT), sub(point->position, point->sphere.xyz),
                               (Float3){point->uv.x, point->uv.y, splat(0)});
    found.at = choose3(has_bits(flags, LOOKUP_WORLD), point->position,
                       choose3(point->is_sphere, on_sphere, found.at));
    return found;
}

LANE_INLINE TextureQuery coordinates_of(const Geometry *geometry, const SurfacePoint *point, Int flags)
{
    Float2 first = {point->uvs[1].x - point->uvs[0].x, point->uvs[1].y - point->uvs[0].y};
    Float2 second = {point->uvs[2].x - point->uvs[0].x, point->uvs[2].y - point->uvs[0].y};
    Float stretch = absolute(first.x * second.y - first.y * second.x) / at_least(2 * point->area, TINY);
    Float width = point->blur * square_root(stretch);
    TextureQuery found = {{point->uv.x, point->uv.y, splat(0)}, {width, width, splat(0)}};
    Mask is_other = has_bits(flags, LOOKUP_SECOND_UV | LOOKUP_OBJECT | LOOKUP_WORLD);
    if (any(is_other)) {
        TextureQuery other = spatial_coordinates(geometry, point, flags);
        found =
            (TextureQuery){choose3(is_other, other.at, found.at), choose3(is_other, other.blur, found.blur)};
    }
    return found;
}

/* The two texels on either side of a coordinate, and the weight of the second. */
typedef struct {
    Int first;
    Int second;
    Float share;
} TexelPair;

LANE_INLINE TexelPair straddle(Float at, Int size, Mask is_clamped, Mask is_mirrored, Mask is_nearest)
{
    const float FURTHEST = 1e6f;
    at = clamp(at, -FURTHEST, FURTHEST);
    Float folded = 1 - absolute(at - 2 * round_down(at / 2) - 1);
    at = choose(is_clamped, clamp(at, 0, 1), choose(is_mirrored, folded, at - round_down(at)));
    Float place = at * to_float(size) - keep(mask_not(is_nearest), splat(0.5f));
    Float whole = round_down(place);
    Int first = to_int(whole);
    Int last = size - 1;
    Mask stops = is_clamped | is_mirrored;
    Int zero = splat_int(0);
    return (TexelPair){
        choose_int(less_int(first, zero) & mask_not(stops), last, clamp_int(first, zero, last)),
        choose_int(less_int(first, last), first + 1, choose_int(stops, last, zero)),
        keep(mask_not(is_nearest), place - whole)};
}

LANE_INLINE Float4 texel_at(const uint32_t *words, Int start, Int texel, Mask is_float)
{
    Uint bytes = (Uint)gather_int(words, start + texel);
    Float4 value = {
        {to_float((Int)(bytes & 255)), to_float((Int)(bytes >> 8 & 255)), to_float((Int)(bytes >> 16 & 255))},
        to_float((Int)(bytes >> 24))};
    if (any(is_float)) {
        Rows rows = rows_of(words, sizeof *words,
                            choose_int(is_float, start + (Int)((Uint)texel << 2), splat_int(0)));
        value = choose4(is_float, load4(&rows, 0), value);
    }
    return value;
}

/* The sRGB curve. Its power of 2.4 is a square times a fit of x^0.4 in √x, good to 0.03%. */
LANE_INLINE Float decode_srgb(Float encoded)
{
    Float x = (encoded + 0.055f) * (1 / 1.055f);
    Float root = square_root(at_least(x, 0));
    Float rest = 0.0442116963f +
                 root * (1.26018604f + root * (-0.538826944f + root * (0.3224517f - 0.0880224952f * root)));
    return choose(less(encoded, splat(0.04045f)), encoded * (1 / 12.92f), at_most(x * x * rest, 1));
}

static Float4 read_image(const Mipmaps *mipmaps, const Rows *lookups, const TextureQuery *coordinates,
                         Float4 placing, Int flags, Mask active)
{
    Float4 turn = load4(lookups, offsetof(TextureLookup, u_row));
    Float4 size = load4(lookups, offsetof(TextureLookup, width));
    Float x = coordinates->at.x;
    Float y = choose(has_bits(flags, LOOKUP_OBJECT | LOOKUP_WORLD), coordinates->at.z, coordinates->at.y);
    Float u = turn.xyz.x * x + turn.xyz.y * y + placing.xyz.x;
    Float v = turn.xyz.z * x + turn.w * y + placing.xyz.y;

    /* The exponent of the blur in texels names the nearest level. */
    Float texels = largest(coordinates->blur) * placing.w * 1.41421356f;
    Int level = clamp_int(((Int)absolute(texels) >> 23) - 127, splat_int(0), (Int)size.xyz.z);
    Int one = splat_int(1);
    Int width = clamp_int((Int)size.xyz.x >> level, one, (Int)size.xyz.x);
    Int height = clamp_int((Int)size.xyz.y >> level, one, (Int)size.xyz.y);
    Int start = choose_int(active, gather_int(mipmaps->items, (Int)size.w + level), splat_int(0));
    width = choose_int(active, width, one);
    height = choose_int(active, height, one);

    Mask is_nearest = has_bits(flags, LOOKUP_NEAREST);
    Mask is_float = active & has_bits(flags, LOOKUP_FLOAT);
    TexelPair across =
        straddle(u, width, has_bits(flags, LOOKUP_CLAMP_U), has_bits(flags, LOOKUP_MIRROR_U), is_nearest);
    TexelPair down =
        straddle(v, height, has_bits(flags, LOOKUP_CLAMP_V), has_bits(flags, LOOKUP_MIRROR_V), is_nearest);
    Float4 upper =
        lerp4(texel_at(mipmaps->words, start, down.first * width + across.first, is_float),
              texel_at(mipmaps->words, start, down.first * width + across.second, is_float), across.share);
    Float4 lower =
        lerp4(texel_at(mipmaps->words, start, down.second * width + across.first, is_float),
              texel_at(mipmaps->words, start, down.second * width + across.second, is_float), across.share);
    Float4 value = lerp4(upper, lower, down.share);
    Float unit = choose(is_float, splat(1), splat(1.0f / 255));
    value = (Float4){scale(value.xyz, unit), value.w * unit};
    if (any(is_float)) {
        Mask is_divided = has_bits(flags, LOOKUP_UNPREMULTIPLY) & positive(value.w);
        value.xyz = choose3(is_divided, scale(value.xyz, 1 / at_least(value.w, TINY)), value.xyz);
    }
    Mask is_color = has_bits(flags, LOOKUP_COLOR);
    if (any(is_color)) {
        Float3 linear = {decode_srgb(value.xyz.x), decode_srgb(value.xyz.y), decode_srgb(value.xyz.z)};
        value.xyz = choose3(is_color, linear, value.xyz);
    }
    return value;
}

Float4 texture_read(const MaterialTable *material_table, const Geometry *geometry, const SurfacePoint *point,
                    Int lookup, Mask active)
{
    lookup = choose_int(active, lookup, splat_int(lookup[first_lane(active)]));
    Rows lookups;
    rows_of_few(&lookups, material_table->lookups, sizeof(TextureLookup), lookup);
    Float4 placing = load4(&lookups, offsetof(TextureLookup, offset));
    Int flags = (Int)placing.xyz.z;
    TextureQuery coordinates = coordinates_of(geometry, point, flags);
    Mask patterns = active & has_bits(flags, LOOKUP_PROCEDURAL);
    Mask images = active & mask_not(patterns);
    Float4 value = {grey(splat(1)), splat(1)};
    if (any(images)) {
        value = choose4(images,
                        read_image(material_table->mipmaps, &lookups, &coordinates, placing, flags, images),
                        value);
    }
    while (any(patterns)) {
        int32_t index = lookup[first_lane(patterns)];
        Mask same = patterns & equal_int(lookup, splat_int(index));
        value.xyz = choose3(same, pattern_read(&material_table->lookups[index], &coordinates), value.xyz);
        patterns &= mask_not(same);
    }
    return value;
}
