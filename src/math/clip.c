/* Cuts a convex polygon by a plane. */
#include "math/clip.h"

#include <string.h>

void clip_polygon(ClipPolygon *polygon, ClipPlane plane)
{
    bool is_kept[CLIP_MOST_CORNERS];
    int kept_count = 0;
    for (int i = 0; i < polygon->count; i++) {
        is_kept[i] = clip_height(plane, polygon->corners[i]) <= 0;
        kept_count += is_kept[i];
    }
    if (kept_count == 0 || kept_count == polygon->count) {
        polygon->count = kept_count;
        return;
    }
    DVec3 result[2 * CLIP_MOST_CORNERS];
    int count = 0;
    for (int i = 0; i < polygon->count; i++) {
        int next = i + 1 < polygon->count ? i + 1 : 0;
        if (is_kept[i]) {
            result[count++] = polygon->corners[i];
        }
        if (is_kept[i] != is_kept[next] && (polygon->count > 2 || i == 0)) {
            result[count++] = clip_crossing(plane, polygon->corners[is_kept[i] ? i : next],
                                            polygon->corners[is_kept[i] ? next : i]);
        }
    }
    polygon->count = count < CLIP_MOST_CORNERS ? count : CLIP_MOST_CORNERS;
    memcpy(polygon->corners, result, (size_t)polygon->count * sizeof(DVec3));
}
