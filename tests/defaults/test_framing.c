/* The camera, floor and frame range that a scene gets when it has none. */
#include <tweenray/scene.h>

#include "animate/evaluate.h"
#include "render/camera/view.h"
#include "support/check.h"
#include "support/scenes.h"

#define STROLL PROJECT_ROOT "/tests/load/files/stroll.bvh"

/* What the surfaces of the first object cover from `first` to `last`, in shares of the picture. */
static Bounds covered(const Scene *scene, int first, int last)
{
    tw_error error;
    Pose *pose = pose_create(scene, &error);
    require_ok(pose, error);
    Bounds bounds = bounds_empty();
    for (int frame = first; frame <= last; frame++) {
        require_ok(pose_evaluate(pose, frame, POSE_POSITIONS, NULL, &error), error);
        CameraView view = view_of(pose, pose->parts.settings.render.camera);
        for (const Surface *surface = pose->surfaces; surface < pose->surfaces + pose->surface_count;
             surface++) {
            for (uint32_t i = 0;
                 pose->parts.nodes.items[surface->node].object == 0 && i < surface->mesh->vertex_count; i++) {
                Vec2 pixel;
                require(view_project(&view, affine_point(&surface->world_from_object, surface->positions[i]),
                                     &pixel));
                bounds =
                    bounds_with(bounds, vec3(pixel.x / view.resolution.x, pixel.y / view.resolution.y, 0));
            }
        }
    }
    pose_destroy(pose);
    return bounds;
}

static void assert_framed(Bounds bounds, float least_share)
{
    assert_true(bounds.low.x > 0 && bounds.low.y > 0 && bounds.high.x < 1 && bounds.high.y < 1);
    assert_true(vec3_largest(bounds_size(bounds)) > least_share);
}

static Scene *bare_take(const char *override)
{
    tw_error error;
    tw_load_options options = {.size = sizeof options, .overrides = &override, .override_count = 1};
    Scene *scene = tw_scene_load(STROLL, &options, &error);
    require_ok(scene, error);
    return scene;
}

TEST(the_camera_holds_the_whole_action_at_any_scale_and_shape_of_picture)
{
    const double scales[] = {0.001, 1, 3000};
    const int widths[] = {100, 540, 2000};
    for (size_t i = 0; i < COUNT_OF(scales) * COUNT_OF(widths); i++) {
        double scale = scales[i % COUNT_OF(scales)];
        Scene *scene =
            scene_from("{'render': {'width': %d}, 'objects': {'box': {'mesh': {'shape': 'box'}, 'scale': %g},"
                       " 'ground': {'mesh': {'shape': 'plane', 'size': %g}}}, 'tracks': [{'object': 'box',"
                       " 'property': 'translation', 'keys': [[1, [0, 0, 0]], [21, [%g, %g, 0]]]}]}",
                       widths[i / COUNT_OF(scales)], scale, 500 * scale, 9 * scale, 4 * scale);
        assert_framed(covered(scene, 1, 21), 0.8f);
        scene_destroy(scene);
    }
}

TEST(a_scene_with_a_camera_gets_no_other)
{
    Scene *scene = scene_from("{'objects': {'a': {}, 'first': {'camera': {}}, 'second': {'camera': {}}}}");
    assert_int_equal(scene->parts.nodes.count, 3);
    assert_int_equal(scene->parts.settings.render.camera, node_named(scene, "first"));
    scene_destroy(scene);
}

TEST(the_camera_follows_a_take_that_travels_and_the_floor_lies_under_it)
{
    const char *lenses[] = {"objects.camera.camera.fov=20", "objects.camera.camera.type=orthographic"};
    for (size_t i = 0; i < COUNT_OF(lenses); i++) {
        Scene *scene = bare_take(lenses[i]);
        assert_near(tw_scene_frames(scene).end, 0.5 * 24, 0);
        for (int frame = 1; frame <= 12; frame++) {
            assert_framed(covered(scene, frame, frame), 0.35f);
        }
        assert_near(scene->parts.nodes.items[node_named(scene, "floor")].translation.y, -0.05, 0.05);
        scene_destroy(scene);
    }
}

TEST(an_override_places_the_camera_of_a_bare_asset)
{
    Scene *scene = bare_take("objects.camera.translation=[1, 2, 3]");
    assert_near3(scene->parts.nodes.items[node_named(scene, "camera")].translation, vec3(1, 2, 3), 0);
    assert_int_equal(scene->animation.tracks.count, 0);
    scene_destroy(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_camera_holds_the_whole_action_at_any_scale_and_shape_of_picture),
        cmocka_unit_test(a_scene_with_a_camera_gets_no_other),
        cmocka_unit_test(the_camera_follows_a_take_that_travels_and_the_floor_lies_under_it),
        cmocka_unit_test(an_override_places_the_camera_of_a_bare_asset),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
