/* The format's formula: T · Roff · Rp · Rpre · R · Rpost⁻¹ · Rp⁻¹ · Soff · Sp · S · Sp⁻¹. */
#include "load/fbx/transform.h"

static const char *const FACTOR_NAMES[FBX_FACTOR_COUNT] = {
    "Lcl Translation", "Lcl Rotation", "Lcl Scaling", "RotationOffset", "RotationPivot",
    "ScalingOffset",   "ScalingPivot", "PreRotation", "PostRotation"};

static FbxScales read_scales(Import *import, const FbxTake *take, const FbxModel *first)
{
    size_t count = 0;
    for (const FbxModel *model = first; model; model = model->scale_source) {
        count++;
    }
    FbxAnimated *items = count > 0 ? IMPORT_SCRATCH(import, FbxAnimated, count) : NULL;
    FbxScales scales = {items, 0};
    for (const FbxModel *model = first; items && model; model = model->scale_source) {
        items[scales.count++] = fbx_animated(take, model->object, FACTOR_NAMES[FBX_SCALING], vec3(1, 1, 1));
    }
    return scales;
}

bool fbx_transform_read(Import *import, const FbxTake *take, const FbxModel *model, FbxTransform *transform)
{
    static const EulerOrder ORDERS[] = {EULER_XYZ, EULER_XZY, EULER_YZX, EULER_YXZ,
                                        EULER_ZXY, EULER_ZYX, EULER_XYZ};
    const FbxObject *object = model->object;
    *transform = (FbxTransform){.model = model, .order = EULER_XYZ, .turns = {QUAT_IDENTITY, QUAT_IDENTITY}};
    /* Without it, the order and the turns before and after count for nothing. */
    bool is_active = fbx_property_number(object, "RotationActive", 1) != 0 &&
                     fbx_property_number(object, "RotationSpaceForLimitOnly", 0) == 0;
    for (int factor = 0; factor < (is_active ? FBX_FACTOR_COUNT : FBX_PRE_ROTATION); factor++) {
        float usual = factor == FBX_SCALING ? 1 : 0;
        transform->factors[factor] =
            fbx_animated(take, object, FACTOR_NAMES[factor], vec3(usual, usual, usual));
    }
    if (is_active) {
        transform->order =
            ORDERS[fbx_index(fbx_property_number(object, "RotationOrder", 0), COUNT_OF(ORDERS) - 1)];
        transform->turns[0] = quat_from_euler(transform->factors[FBX_PRE_ROTATION].rest, EULER_XYZ);
        transform->turns[1] = quat_from_euler(transform->factors[FBX_POST_ROTATION].rest, EULER_XYZ);
    }
    if (model->inheritance != INHERIT_AS_MATRIX) {
        transform->undone = read_scales(import, take, model->parent);
        transform->inherited = read_scales(import, take, model->scale_source);
    }
    return import_charge(import, 1, sizeof *transform) && !import->failed;
}

void fbx_transform_add_inputs(FbxBaker *baker, const FbxTransform *transform)
{
    for (int factor = 0; factor < FBX_FACTOR_COUNT; factor++) {
        fbx_bake_input(baker, &transform->factors[factor]);
    }
    /* The inherited scales are among these. */
    for (size_t i = 0; i < transform->undone.count; i++) {
        fbx_bake_input(baker, &transform->undone.items[i]);
    }
}

static Vec3 product_at(FbxScales scales, double seconds)
{
    Vec3 product = {1, 1, 1};
    for (size_t i = 0; i < scales.count; i++) {
        product = vec3_mul(product, fbx_scale_at(&scales.items[i], seconds));
    }
    return product;
}

/* A scale of 0 cannot be undone. */
static float inverse_or_one(float scale)
{
    const float LEAST = 1e-12f;
    return fabsf(scale) > LEAST ? 1 / scale : 1;
}

static Quat turn_at(const FbxTransform *transform, FbxFactor factor, double seconds)
{
    const FbxAnimated *turn = &transform->factors[factor];
    return turn->first ? fbx_rotation_at(turn, seconds, EULER_XYZ)
                       : transform->turns[factor - FBX_PRE_ROTATION];
}

FbxPlacement fbx_transform_at(const FbxTransform *transform, double seconds)
{
    const FbxAnimated *factors = transform->factors;
    Quat rotation =
        quat_multiply(quat_multiply(turn_at(transform, FBX_PRE_ROTATION, seconds),
                                    fbx_rotation_at(&factors[FBX_ROTATION], seconds, transform->order)),
                      quat_conjugate(turn_at(transform, FBX_POST_ROTATION, seconds)));
    Vec3 scale = fbx_scale_at(&factors[FBX_SCALING], seconds);
    Vec3 rotation_pivot = fbx_vector_at(&factors[FBX_ROTATION_PIVOT], seconds);
    Vec3 scaling_pivot = fbx_vector_at(&factors[FBX_SCALING_PIVOT], seconds);
    Vec3 scaled_origin = vec3_add(fbx_vector_at(&factors[FBX_SCALING_OFFSET], seconds),
                                  vec3_sub(scaling_pivot, vec3_mul(scale, scaling_pivot)));
    Vec3 turned_origin =
        vec3_add(rotation_pivot, quat_rotate(rotation, vec3_sub(scaled_origin, rotation_pivot)));
    Vec3 translation = vec3_add(vec3_add(fbx_vector_at(&factors[FBX_TRANSLATION], seconds),
                                         fbx_vector_at(&factors[FBX_ROTATION_OFFSET], seconds)),
                                turned_origin);

    Vec3 undone = product_at(transform->undone, seconds);
    Vec3 unscale = {inverse_or_one(undone.x), inverse_or_one(undone.y), inverse_or_one(undone.z)};
    rotation = quat_multiply(rotation, transform->model->aim);
    scale = vec3_mul(scale, product_at(transform->inherited, seconds));
    if (transform->model->unscaling_node == NONE) {
        return (FbxPlacement){.own = {translation, rotation, vec3_mul(scale, unscale)}};
    }
    return (FbxPlacement){{translation, QUAT_IDENTITY, unscale}, {vec3(0, 0, 0), rotation, scale}};
}
