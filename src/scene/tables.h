/* The tables that make up the scene format. Each is defined in the *_properties.c of its subject. */
#ifndef SCENE_TABLES_H
#define SCENE_TABLES_H

#include "scene/property.h"

/* One for each kind of part. */
extern const Table SETTINGS_TABLE; /* the top level of a scene file */
extern const Table NODE_TABLE;
extern const Table MATERIAL_TABLE;
extern const Table TEXTURE_TABLE;
extern const Table LIGHT_TABLE;
extern const Table CAMERA_TABLE;
extern const Table SHAPE_WEIGHT_TABLE;
extern const Table BONE_TABLE;
extern const Table IK_GOAL_TABLE;
extern const Table CONSTRAINT_TABLE;
extern const Table MOTION_PATH_TABLE;
extern const Table CLIP_TABLE;
extern const Table CONTROL_TABLE;
extern const Table EMITTER_TABLE;
extern const Table FORCE_TABLE;
extern const Table COLLIDER_TABLE;
extern const Table OBJECT_ATTRIBUTE_TABLE;

/* Rows of Material: its textures. */
extern const Table TEXTURE_SLOT_TABLE;

/* Rows of Node, which NODE_TABLE includes. */
extern const Table TRANSFORM_TABLE;     /* translation, rotation, rotation_order, scale, look_at */
extern const Table NODE_MOTION_TABLE;   /* clips, constraints, path, controls */
extern const Table NODE_RIG_TABLE;      /* mesh, armature, skin, shape_weights, ik */
extern const Table NODE_PARTICLE_TABLE; /* emitter, force, collider */
extern const Table NODE_CACHE_TABLE;    /* cache, shear, attributes */
extern const Table NODE_ASSET_TABLE;    /* asset and its options */

/* An item of a node's cache. */
extern const Table CACHE_ENTRY_TABLE;

/* Rows and groups of Settings. */
extern const Table FRAMES_TABLE;       /* FrameRange */
extern const Table RENDER_TABLE;       /* RenderSettings */
extern const Table WORLD_TABLE;        /* World */
extern const Table OUTPUT_TABLE;       /* OutputSettings, inline in "render" */
extern const Table GOLDEN_TABLE;       /* GoldenSettings */
extern const Table SCENE_MOTION_TABLE; /* rows of Settings: tracks, actions, drivers */

/* The words of an EulerOrder, for `.words`. */
extern const char *const EULER_ORDER_WORDS[];

#endif
