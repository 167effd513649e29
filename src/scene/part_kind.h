/* The kinds of keyable record that a scene is made of. */
#ifndef SCENE_PART_KIND_H
#define SCENE_PART_KIND_H

typedef enum {
    PART_SETTINGS,
    PART_NODE,
    PART_MATERIAL,
    PART_TEXTURE,
    PART_LIGHT,
    PART_CAMERA,
    PART_SHAPE_WEIGHT,
    PART_BONE,
    PART_IK_GOAL,
    PART_CONSTRAINT,
    PART_MOTION_PATH,
    PART_CLIP,
    PART_CONTROL,
    PART_EMITTER,
    PART_FORCE,
    PART_COLLIDER,
    PART_OBJECT_ATTRIBUTE,
    PART_SHADER_VALUE,
    PART_KIND_COUNT
} PartKind;

#endif
