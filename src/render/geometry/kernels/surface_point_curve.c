/* Where a ray meets the piece of a curve that the tracer named. */
#include "render/geometry/kernels/surface_point.h"
#include "trace/kernels/curve_tests.h"

Float4 surface_point_strand(const SurfacePoint *point)
{
    Float3 edge = sub(point->corners[1], point->corners[0]);
    Float3 along = lerp3(point->normals[0], point->normals[1], point->barycentric.x);
    Mask is_smooth = has_bits(point->flags, OBJECT_CURVES) & positive(dot(along, edge));
    along = normalize(choose3(is_smooth, along, edge));
    return (Float4){choose3(positive(squared_length(along)), along, axes_around(point->geometric).x),
                    lerp(length(point->normals[0]), length(point->normals[1]), point->barycentric.x)};
}

/* A ribbon gets the normals of the tube that it stands for. The point stays within the radius, and the margin
 * within what CURVE_OWN_RADII adds to it, so that no ray from there meets the strand again. */
void surface_point_meet_curves(SurfacePoint *point, const Rays *rays)
{
    Mask is_curve = has_bits(point->flags, OBJECT_CURVES);
    Mask is_tube = has_bits(point->flags, OBJECT_TUBES);
    const CurvePiece piece = {point->corners[0],
                              sub(point->corners[1], point->corners[0]),
                              {length(point->normals[0]), length(point->normals[1])}};
    CurveCrossing crossing = cross_piece(rays->origin, rays->direction, &piece, is_tube);
    Float distance = clamp(crossing.distance, 0, FAR_AWAY);
    point->barycentric = choose2(is_curve, (Float2){crossing.share, splat(0)}, point->barycentric);
    Float4 strand = surface_point_strand(point);

    Float3 middle = add_scaled(piece.start, piece.axis, crossing.share);
    Float3 offset = add_scaled(sub(rays->origin, middle), rays->direction, distance);
    offset = scale(offset, 1 / at_least(maximum(length(offset), strand.w), TINY));
    Float3 front = normalize(reject(negate(rays->direction), strand.xyz));
    Float3 side = cross(front, strand.xyz);
    Float across = clamp(dot(offset, side), -1, 1);
    Float3 normal = normalize(
        choose3(is_tube, offset, add_scaled(scale(side, across), front, square_root(1 - square(across)))));
    normal = choose3(negative(dot(normal, rays->direction)), normal, negate(rays->direction));

    point->distance = choose(is_curve, distance, point->distance);
    point->position = choose3(is_curve, add_scaled(middle, offset, strand.w), point->position);
    point->uv = choose2(is_curve,
                        (Float2){lerp(point->uvs[0].x, point->uvs[1].x, crossing.share),
                                 lerp(point->uvs[0].y, point->uvs[1].y, crossing.share)},
                        point->uv);
    point->geometric = choose3(is_curve, normal, point->geometric);
    point->smooth = choose3(is_curve, normal, point->smooth);
    point->is_inside &= mask_not(is_curve);
    point->margin = choose(is_curve, strand.w * ((CURVE_OWN_RADII - 1) / 2), point->margin);
}
