/* A camera at one moment, and where it shows the world. */
#ifndef RENDER_CAMERA_VIEW_H
#define RENDER_CAMERA_VIEW_H

#include "animate/pose.h"

typedef struct {
    CameraType type;
    Affine world_from_camera; /* rigid */
    Vec2 resolution;          /* pixels */
    Vec2 half_size;           /* of the picture: at a distance of 1, in metres if orthographic, or in turns */
    Vec2 center;              /* of the picture, in the same units */
    float lens_radius;        /* metres */
    float focus_distance;
    int32_t blades;       /* of the aperture; 0 for a circle */
    float blade_turns;    /* where the first of its corners is */
    float aperture_width; /* over its height */
    float clip_start;
    float clip_end; /* 0 is no limit */
} CameraView;

/* The transform without its scale and shear, keeping the direction of Z: where a camera or a lamp points. */
Affine rigid_frame(const Affine *m);

/* The view of the camera on `node`, usually the pose's render.camera. */
CameraView view_of(const Pose *pose, int32_t node);

/* Pixel coordinates from the picture's top left corner. False for a point behind the camera. */
bool view_project(const CameraView *view, Vec3 point, Vec2 *pixel);

#endif
