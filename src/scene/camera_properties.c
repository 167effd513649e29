/* The rows of a camera. */
#include "scene/camera.h"
#include "scene/tables.h"

#define LENS ONLY(BIT(CAMERA_PERSPECTIVE))
#define APERTURE ONLY(BIT(CAMERA_PERSPECTIVE) | BIT(CAMERA_ORTHOGRAPHIC))
#define PANORAMA ONLY(BIT(CAMERA_EQUIRECTANGULAR))

static const Property CAMERA_ROWS[] = {
    ROW_OWNER(Camera, node),
    ROW(ENUM, Camera, type, "The projection", WORDS("perspective", "orthographic", "equirectangular")),
    ROW(FLOAT, Camera, fov, "The vertical field of view in degrees", DEFAULT(40), ABOVE(0, 179), KEYED, LENS),
    ROW(FLOAT, Camera, focal_length, "Millimetres on a sensor 36 mm wide; replaces fov unless it is 0",
        AT_LEAST(0), KEYED, LENS),
    ROW(FLOAT, Camera, size, "The height of the view in metres", DEFAULT(6), POSITIVE, KEYED,
        ONLY(BIT(CAMERA_ORTHOGRAPHIC))),
    ROW(VEC2, Camera, longitude, "Degrees at the picture's left and right edges", DEFAULT(-180, 180),
        RANGE(-360, 360), KEYED, PANORAMA),
    ROW(VEC2, Camera, latitude, "Degrees at its bottom and top", DEFAULT(-90, 90), RANGE(-180, 180), KEYED,
        PANORAMA),
    ROW(VEC2, Camera, shift, "Moves the view right and up, in units of the picture's longer side", KEYED),
    ROW(FLOAT, Camera, clip_start, "It sees nothing that is nearer, in metres", AT_LEAST(0), KEYED),
    ROW(FLOAT, Camera, clip_end, "It sees no object that is farther; 0 is no limit", AT_LEAST(0), KEYED),
    ROW(FLOAT, Camera, f_stop, "Smaller blurs more; 0 keeps everything sharp", AT_LEAST(0), KEYED),
    ROW(FLOAT, Camera, aperture_radius, "The lens's radius in metres; replaces f_stop unless it is 0",
        AT_LEAST(0), KEYED, APERTURE),
    ROW(INT, Camera, aperture_blades,
        "The sides of the aperture, which a blurred highlight shows; under 3 is round", RANGE(0, 100), KEYED,
        APERTURE),
    ROW(FLOAT, Camera, aperture_rotation, "Turns the blades anticlockwise, in degrees", RANGE(-36000, 36000),
        KEYED, APERTURE),
    ROW(FLOAT, Camera, aperture_ratio, "The aperture's height over its width, as in an anamorphic lens",
        DEFAULT(1), RANGE(0.01, 100), KEYED, APERTURE),
    ROW(FLOAT, Camera, focus_distance, "Metres to what is sharp", DEFAULT(10), POSITIVE, KEYED),
    ROW(PLACE, Camera, focus, "What stays sharp; replaces focus_distance", KEYED),
};
const Table CAMERA_TABLE = TABLE("camera", Camera, CAMERA_ROWS);
