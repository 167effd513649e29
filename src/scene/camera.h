/* Cameras. They look down their node's −Z with +Y up, and ignore its scale. */
#ifndef SCENE_CAMERA_H
#define SCENE_CAMERA_H

#include "scene/value.h"

#define SENSOR_WIDTH_MM 36.0f

typedef enum {
    CAMERA_PERSPECTIVE,
    CAMERA_ORTHOGRAPHIC,
    CAMERA_EQUIRECTANGULAR
} CameraType;

typedef struct {
    int32_t node;
    CameraType type;
    float fov;               /* vertical, degrees */
    float focal_length;      /* mm; replaces `fov` unless it is 0 */
    float size;              /* orthographic: the height of the view, metres */
    Vec2 shift;              /* of the view, right and up, in units of the picture's longer side */
    float f_stop;            /* 0 keeps everything sharp */
    float focus_distance;    /* metres along the view */
    Place focus;             /* replaces `focus_distance` when set */
    float aperture_radius;   /* metres; replaces `f_stop` unless it is 0 */
    int32_t aperture_blades; /* fewer than 3 is a circle */
    float aperture_rotation; /* degrees */
    float aperture_ratio;    /* its height over its width */
    float clip_start;        /* metres along the view, or along the ray in a panorama */
    float clip_end;          /* likewise; 0 is no limit */
    Vec2 longitude;          /* equirectangular: degrees at the left and the right edge */
    Vec2 latitude;           /* and at the bottom and the top */
} Camera;

#endif
