/* Looks up named attributes at a point of an object. */
#include "render/geometry/object_attribute.h"

static const NamedAttribute *find(const AttributeSet *set, AttributeKey key)
{
    for (size_t i = 0; set && i < set->list.count; i++) {
        if (set->list.items[i].key == key) {
            return &set->list.items[i];
        }
    }
    return NULL;
}

static Vec4 element_of(const NamedAttribute *attribute, size_t element)
{
    const float *numbers = &attribute->values[element * attribute->width];
    if (attribute->width == 1) {
        return (Vec4){numbers[0], numbers[0], numbers[0], 1};
    }
    return (Vec4){numbers[0], numbers[1], attribute->width > 2 ? numbers[2] : 0,
                  attribute->width > 3 ? numbers[3] : 1};
}

static Vec4 interpolate(const AttributeSet *set, const NamedAttribute *attribute, size_t triangle, float u,
                        float v)
{
    Vec4 at[3];
    for (size_t i = 0; i < 3; i++) {
        uint32_t corner = set->triangle_corners[3 * triangle + i];
        bool is_mapped = attribute->domain == DOMAIN_POINT && set->corner_points;
        at[i] = element_of(attribute, is_mapped ? set->corner_points[corner] : corner);
    }
    return (Vec4){at[0].x + (at[1].x - at[0].x) * u + (at[2].x - at[0].x) * v,
                  at[0].y + (at[1].y - at[0].y) * u + (at[2].y - at[0].y) * v,
                  at[0].z + (at[1].z - at[0].z) * u + (at[2].z - at[0].z) * v,
                  at[0].w + (at[1].w - at[0].w) * u + (at[2].w - at[0].w) * v};
}

bool render_object_attribute(const RenderObject *object, AttributeKey key, uint32_t primitive, float u,
                             float v, Vec4 *value)
{
    const AttributeSet *set = object->mesh ? object->mesh->attributes : NULL;
    const NamedAttribute *attribute = find(set, key);
    if (attribute) {
        *value = attribute->domain == DOMAIN_TRIANGLE ? element_of(attribute, primitive)
                                                      : interpolate(set, attribute, primitive, u, v);
        return true;
    }
    attribute = find(object->instance_attributes, key);
    if (attribute) {
        *value = element_of(attribute, object->particle);
        return true;
    }
    for (uint32_t i = 0; i < object->attribute_count; i++) {
        const ObjectAttribute *own = &object->attributes[i];
        if (own->key == key) {
            *value = (Vec4){own->value.x, own->value.y, own->value.z, own->alpha};
            return true;
        }
    }
    return false;
}
