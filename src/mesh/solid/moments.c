/* Sums signed tetrahedra (Blow and Binstock 2004), or takes a shape's closed form. */
#include "mesh/solid/moments.h"

/* The tetrahedron between the origin and a triangle. */
static void add_tetrahedron(SolidMoments *sum, DVec3 a, DVec3 b, DVec3 c, double sign)
{
    double volume = sign * dvec3_dot(a, dvec3_cross(b, c)) / 6;
    const DVec3 terms[] = {a, b, c, dvec3_add(a, dvec3_add(b, c))};
    sum->volume += volume;
    sum->first = dvec3_add_scaled(sum->first, terms[3], volume / 4);
    for (size_t i = 0; i < COUNT_OF(terms); i++) {
        sum->second = dmat3_add_outer(&sum->second, terms[i], terms[i], volume / 20);
    }
}

SolidMoments moments_of_mesh(const Mesh *mesh, const Vec3 *positions)
{
    SolidMoments sum = {0};
    for (const uint32_t *c = mesh->triangles; c < mesh->triangles + 3 * (size_t)mesh->triangle_count;
         c += 3) {
        add_tetrahedron(&sum, dvec3_from(positions[c[0]]), dvec3_from(positions[c[1]]),
                        dvec3_from(positions[c[2]]), 1);
    }
    return sum.volume >= 0
               ? sum
               : (SolidMoments){-sum.volume, dvec3_negate(sum.first), dmat3_scale(&sum.second, -1)};
}

SolidMoments moments_of_hull(const Hull *hull)
{
    SolidMoments own = {0};
    DVec3 apex = hull->vertices[0];
    for (const HullFace *face = hull->faces; face < hull->faces + hull->face_count; face++) {
        DVec3 a = dvec3_sub(hull->vertices[face->corners[0]], apex);
        for (int i = 2; i < face->corner_count; i++) {
            DVec3 b = dvec3_sub(hull->vertices[face->corners[i - 1]], apex);
            DVec3 c = dvec3_sub(hull->vertices[face->corners[i]], apex);
            add_tetrahedron(&own, a, b, c,
                            dvec3_dot(triangle_area_vector(a, b, c), face->normal) < 0 ? -1 : 1);
        }
    }
    SolidMoments sum = {0};
    moments_add(&sum, &own, &DMAT3_IDENTITY, apex);
    return sum;
}

/* `means` are those of x², y² and z². */
static SolidMoments aligned(double volume, double mean_y, DVec3 means)
{
    means = dvec3_scale(means, volume);
    return (SolidMoments){
        volume, {0, volume * mean_y, 0}, {{means.x, 0, 0}, {0, means.y, 0}, {0, 0, means.z}}};
}

/* A cylinder between two half balls. */
static SolidMoments of_capsule(double radius, double half_length)
{
    double square = radius * radius;
    double tube = 2 * PI * square * half_length;
    double ball = 4 * PI / 3 * square * radius;
    double across = (tube * square / 4 + ball * square / 5) / (tube + ball);
    double ends = square / 5 + 0.75 * radius * half_length + half_length * half_length;
    double along = (tube * half_length * half_length / 3 + ball * ends) / (tube + ball);
    return aligned(tube + ball, 0, (DVec3){across, along, across});
}

SolidMoments moments_of_shape(const Shape *shape)
{
    double square = (double)shape->radius * shape->radius;
    double height = shape->height;
    double tube = (double)shape->tube_radius * shape->tube_radius;
    DVec3 size = dvec3_from(shape->size);
    switch (shape->kind) {
    case MESH_SPHERE:
        return of_capsule(shape->radius, 0);
    case MESH_CAPSULE:
        return of_capsule(shape->radius, height / 2 - shape->radius);
    case MESH_CYLINDER:
        return aligned(PI * square * height, 0, (DVec3){square / 4, height * height / 12, square / 4});
    case MESH_CONE:
        return aligned(PI * square * height / 3, -height / 4,
                       (DVec3){0.15 * square, height * height / 10, 0.15 * square});
    case MESH_TORUS:
        return aligned(2 * PI * PI * shape->radius * tube, 0,
                       (DVec3){square / 2 + 0.375 * tube, tube / 4, square / 2 + 0.375 * tube});
    default:
        return aligned(size.x * size.y * size.z, 0,
                       (DVec3){size.x * size.x / 12, size.y * size.y / 12, size.z * size.z / 12});
    }
}

void moments_add(SolidMoments *sum, const SolidMoments *part, const DMat3 *linear, DVec3 shift)
{
    double growth = fabs(dmat3_determinant(linear));
    DVec3 first = dmat3_apply(linear, part->first);
    DMat3 second = dmat3_transform_tensor(linear, &part->second);
    second = dmat3_add_outer(&second, first, shift, 1);
    second = dmat3_add_outer(&second, shift, first, 1);
    second = dmat3_add_outer(&second, shift, shift, part->volume);
    sum->volume += growth * part->volume;
    sum->first = dvec3_add_scaled(sum->first, dvec3_add_scaled(first, shift, part->volume), growth);
    sum->second = (DMat3){dvec3_add_scaled(sum->second.x, second.x, growth),
                          dvec3_add_scaled(sum->second.y, second.y, growth),
                          dvec3_add_scaled(sum->second.z, second.z, growth)};
}

DMat3 moments_inertia(const SolidMoments *moments)
{
    DVec3 center = moments_center(moments);
    DMat3 inertia = dmat3_scale(&moments->second, -1 / moments->volume);
    inertia = dmat3_add_outer(&inertia, center, center, 1);
    double trace = inertia.x.x + inertia.y.y + inertia.z.z;
    inertia.x.x -= trace;
    inertia.y.y -= trace;
    inertia.z.z -= trace;
    return inertia;
}
