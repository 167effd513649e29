/* A material at a point, with its textures, vertex colours and particle tints applied. */
#ifndef RENDER_MATERIAL_KERNELS_MATERIAL_VALUES_H
#define RENDER_MATERIAL_KERNELS_MATERIAL_VALUES_H

#include "render/frame.h"
#include "render/geometry/kernels/surface_point.h"

typedef struct {
    Int features; /* MaterialFeature bits */
    Float3 base_color;
    Float metallic;
    Float roughness;
    Float specular;
    Float3 reflectance;
    Float ior;
    Float3 normal;

    /* Set only where the material is MATERIAL_LAYERED. */
    Float transmission;
    Float clearcoat;
    Float clearcoat_roughness;
    Float3 sheen_color;
    Float sheen_roughness;

    /* Set only where it is MATERIAL_ANISOTROPIC. */
    Float anisotropy;
    Float3 rougher_direction; /* in world space; may be zero */
} MaterialValues;

/* In these three, `own` has a material for each lane in place of the table's; it is usually NULL. */
#define material_at_point KERNEL(material_at_point)
void material_at_point(MaterialValues *values, const RenderFrame *frame, const SurfacePoint *point,
                       const PackedMaterial *own, Mask active);

/* From 0 where rays pass to 1 where they stop. */
#define alpha_at_point KERNEL(alpha_at_point)
Float alpha_at_point(const RenderFrame *frame, const SurfacePoint *point, const PackedMaterial *own,
                     Mask active);

/* Radiance. An unlit material gives its base colour. What `own` holds may be negative. */
#define emission_at_point KERNEL(emission_at_point)
Float3 emission_at_point(const RenderFrame *frame, const SurfacePoint *point, const PackedMaterial *own,
                         Mask active);

/* The axes of a normal map, as seen from outside. X and Y are zero where the mesh has no UVs. */
#define tangent_axes KERNEL(tangent_axes)
Axes tangent_axes(const Geometry *geometry, const SurfacePoint *point, Mask active);

/* The point's smooth normal, tilted by a texel of a normal map. */
#define normal_from_map KERNEL(normal_from_map)
Float3 normal_from_map(const Geometry *geometry, const SurfacePoint *point, Float3 texel, Float strength,
                       Mask active);

#endif
