/* The rectangle of the picture that each node's geometry takes, whatever stands in front of it. */
#ifndef RENDER_CAMERA_PICTURE_BOX_H
#define RENDER_CAMERA_PICTURE_BOX_H

#include "render/camera/view.h"
#include "simulate/snapshot.h"

/* Pixels from the picture's top left corner. It is empty unless left < right. */
typedef struct {
    float left, top, right, bottom;
} PictureBox;

/* Pixels from the view's own coordinates: right and down, over the distance ahead in perspective, in metres
 * if orthographic, and in radians in a panorama. */
typedef struct {
    double scale[2];
    double center[2];
} ViewIntrinsics;

ViewIntrinsics view_intrinsics(const CameraView *view);

/* Writes one for each node, at the snapshot's frame. That of an object takes in all of its nodes. */
void picture_boxes_find(const Snapshot *snapshot, const CameraView *view, PictureBox *boxes);

#endif
