/* The motion steps of a shutter, and the point clouds at them. */
#include <ftw.h>
#include <stdio.h>

#include "simulate/snapshot.h"
#include "support/check.h"
#include "support/scenes.h"

#define ONE_PARTICLE "'count': 1, 'start': 0, 'end': 0, 'radius': 0.01"
#define BOX_KEYED(property, keys)                                                                            \
    "'objects': {'box': {'mesh': {'shape': 'box'}}}, 'tracks': [{'object': 'box', 'property': '" property    \
    "', 'interpolation': 'linear', 'keys': " keys "}]"

typedef struct {
    Scene *scene;
    Evaluator *evaluator;
    Snapshot *snapshot;
} Shot;

static const Snapshot *retake(Shot *shot, double frame, SnapshotSpan span)
{
    tw_error error;
    snapshot_destroy(shot->snapshot);
    shot->snapshot = snapshot_take(shot->evaluator, frame, span, &error);
    require_ok(shot->snapshot, error);
    return shot->snapshot;
}

/* The shutter is open from frame 9.5 to 10.5. */
static Shot shoot(const char *keys)
{
    tw_error error;
    Shot shot = {.scene = scene_from("{'render': {'shutter': 1}, 'gravity': [0, 0, 0], %s}", keys)};
    shot.evaluator = evaluator_create(shot.scene, &(EvaluatorOptions){0}, NULL, &error);
    require_ok(shot.evaluator, error);
    retake(&shot, 10, SNAPSHOT_SHUTTER);
    return shot;
}

static void finish(Shot *shot)
{
    snapshot_destroy(shot->snapshot);
    evaluator_destroy(shot->evaluator);
    scene_destroy(shot->scene);
}

static int motion_steps_for(const char *keys)
{
    Shot shot = shoot(keys);
    int count = shot.snapshot->motion_step_count;
    finish(&shot);
    return count;
}

TEST(stillness_takes_one_motion_step_and_straight_motion_three)
{
    assert_int_equal(motion_steps_for(BOX_KEYED("translation.x", "[[0, 0], [5, 9]]")), 1);
    assert_int_equal(motion_steps_for(BOX_KEYED("translation.x", "[[0, 0], [20, 90]]")), 3);
    assert_int_equal(motion_steps_for("'objects': {'jet': {'emitter': {" ONE_PARTICLE "}}}"), 1);
    assert_int_equal(
        motion_steps_for("'objects': {'jet': {'emitter': {" ONE_PARTICLE ", 'velocity': [9, 0, 0]}}}"), 3);
}

TEST(whole_turns_between_motion_steps_are_not_taken_for_stillness)
{
    assert_int_equal(motion_steps_for(BOX_KEYED("rotation.y", "[[0, 0], [20, 14400]]")),
                     SNAPSHOT_MOST_MOTION_STEPS);
    assert_int_equal(motion_steps_for(BOX_KEYED("rotation.y", "[[0, 0], [20, 57600]]")),
                     SNAPSHOT_MOST_MOTION_STEPS);
    assert_int_equal(motion_steps_for(BOX_KEYED("rotation.y", "[[0, 0], [20, 1200]]")), 9);
}

TEST(no_motion_step_looks_through_another_camera)
{
    Shot shot = shoot("'objects': {'a': {'camera': {}}, 'b': {'camera': {}}}, 'tracks': ["
                      "{'property': 'render.camera', 'keys': [[0, 'a'], [10, 'b']]},"
                      "{'object': 'b', 'property': 'translation.x', 'keys': [[0, 0], [20, 9]]}]");
    require(shot.snapshot->motion_step_count > 1);
    assert_int_equal(shot.snapshot->motion_steps[0]->parts.settings.render.camera,
                     node_named(shot.scene, "b"));
    finish(&shot);
}

TEST(a_bounce_within_the_shutter_shows_its_corner)
{
    Shot shot =
        shoot("'objects': {'floor': {'mesh': {'shape': 'plane'}}, 'jet': {'translation': [0, 10.21, 0], "
              "'emitter': {" ONE_PARTICLE ", 'velocity': [0, -24, 0]}}}");
    int spans = shot.snapshot->motion_step_count - 1;
    require(spans >= 16);
    for (int i = 0; i <= spans; i++) {
        assert_near(shot.snapshot->point_clouds[0].spheres[i].y, 0.01 + fabs(9.5 + (double)i / spans - 10.2),
                    1e-4);
    }
    assert_near3(shot.snapshot->point_clouds[0].velocities[0], vec3(0, -24, 0), 1e-4);
    finish(&shot);
}

TEST(a_particle_has_no_radius_before_its_birth_or_after_its_death)
{
    Shot shot =
        shoot("'objects': {'jet': {'emitter': {'count': 80, 'start': 0.01, 'end': 20.01, 'lifetime': 0.4, "
              "'radius': 0.5, 'velocity': [24, 0, 0]}}}");
    const PointCloud *point_cloud = &shot.snapshot->point_clouds[0];
    int spans = shot.snapshot->motion_step_count - 1;
    assert_int_equal(point_cloud->count, 5);
    for (int motion_step = 0; motion_step <= spans; motion_step++) {
        for (size_t i = 0; i < point_cloud->count; i++) {
            double age = 9.5 + (double)motion_step / spans - (0.01 + (double)point_cloud->ids[i] / 4);
            Vec4 sphere = point_cloud->spheres[(size_t)motion_step * point_cloud->count + i];
            assert_near(sphere.w, age >= 0 && age < 0.4 ? 0.5 : 0, 0);
            assert_near(sphere.x, fmin(fmax(age, 0), 0.4), sphere.w > 0 ? 1e-5 : 1.0 / spans);
        }
    }
    finish(&shot);
}

TEST(looks_follow_the_particles_age)
{
    Shot shot = shoot("'objects': {'jet': {'emitter': {" ONE_PARTICLE ", 'lifetime': 40, 'over_life': {"
                      "'size': [1, 3, 0], 'color': [[1, 0, 0], [0, 0, 1]], 'alpha': [1, 0], 'glow': [8]}}}}");
    const PointCloud *point_cloud = retake(&shot, 10, SNAPSHOT_INSTANT)->point_clouds;
    assert_near(point_cloud->spheres[0].w, 0.02, 1e-7);
    assert_near3(vec3(point_cloud->tints[0].x, point_cloud->tints[0].z, point_cloud->tints[0].w),
                 vec3(0.75f, 0.25f, 0.75f), 1e-6);
    assert_near(point_cloud->glows[0], 8, 0);
    finish(&shot);
}

TEST(instances_point_along_their_flight_or_tumble_at_their_rate)
{
    Shot shot = shoot("'objects': {'dart': {'mesh': {'shape': 'sphere', 'radius': 4}, 'visible': false},"
                      "'aimed': {'emitter': {" ONE_PARTICLE ", 'velocity': [3, 0, -4], 'instance': 'dart'}},"
                      "'tumbling': {'emitter': {" ONE_PARTICLE
                      ", 'instance': {'object': 'dart', 'align': 'spin', 'spin': 2160}}}}");
    const PointCloud *point_clouds = shot.snapshot->point_clouds;
    assert_near(point_clouds[0].instance_scale, 0.25, 1e-6);
    assert_near3(quat_rotate(point_clouds[0].orientations[0], vec3(0, 1, 0)), vec3(0.6f, 0, -0.8f), 1e-4);
    const Quat *turns = point_clouds[1].orientations;
    assert_near(fabsf(quat_dot(turns[0], turns[shot.snapshot->motion_step_count - 1])), sqrt(0.5), 1e-4);
    require(shot.snapshot->motion_step_count >= 5);
    finish(&shot);
}

static Hash hash_of_all_motion_steps(const Snapshot *snapshot)
{
    const PointCloud *point_cloud = &snapshot->point_clouds[1];
    require(point_cloud->count > 20);
    return hash_bytes(point_cloud->spheres,
                      (size_t)snapshot->motion_step_count * point_cloud->count * sizeof(Vec4));
}

TEST(a_blurred_point_cloud_is_the_same_however_it_is_reached)
{
    Shot shot =
        shoot("'objects': {'box': {'mesh': {'shape': 'box'}}, 'jet': {'emitter': {'rate': 200, 'end': 30, "
              "'lifetime': 4, 'normal_speed': 20}}, 'chips': {'emitter': {'lifetime': 2, 'normal_speed': 5, "
              "'spawn': {'from': 'jet', 'on': 'impact', 'count': 2, 'impacts': 3}}}}");
    Hash direct = hash_of_all_motion_steps(shot.snapshot);
    require(hash_equal(hash_of_all_motion_steps(retake(&shot, 10, SNAPSHOT_SHUTTER)), direct));
    for (int quarter = 0; quarter < 40; quarter += 3) {
        retake(&shot, quarter / 4.0, quarter % 2 ? SNAPSHOT_SHUTTER_AND_NEXT : SNAPSHOT_INSTANT);
    }
    require(hash_equal(hash_of_all_motion_steps(retake(&shot, 10, SNAPSHOT_SHUTTER)), direct));
    finish(&shot);
}

static bool cancel_once(void *user)
{
    return --*(int *)user == 0;
}

TEST(a_cancelled_simulation_can_be_taken_up_again)
{
    Shot shot = shoot("'objects': {'jet': {'emitter': {'rate': 90, 'end': 30, 'normal_speed': 2}}}");
    Hash expected = point_cloud_hash(shot.snapshot->point_clouds);
    tw_error error;
    int steps_left = 20;
    evaluator_destroy(shot.evaluator);
    shot.evaluator = evaluator_create(
        shot.scene, &(EvaluatorOptions){.is_cancelled = cancel_once, .user = &steps_left}, NULL, &error);
    require(shot.evaluator && !snapshot_take(shot.evaluator, 10, SNAPSHOT_SHUTTER, &error));
    assert_int_equal(error.status, TW_CANCELLED);
    require(hash_equal(point_cloud_hash(retake(&shot, 10, SNAPSHOT_SHUTTER)->point_clouds), expected));
    finish(&shot);
}

/* The evaluator asks whether to go on once for each step that it takes or hashes. */
static int steps_to_reach(const Scene *scene, const char *folder)
{
    tw_error error;
    int steps = 0;
    EvaluatorOptions options = {.checkpoint_folder = folder, .is_cancelled = cancel_once, .user = &steps};
    Evaluator *evaluator = evaluator_create(scene, &options, NULL, &error);
    require_ok(evaluator, error);
    Snapshot *snapshot = snapshot_take(evaluator, 103, SNAPSHOT_INSTANT, &error);
    require_ok(snapshot, error);
    snapshot_destroy(snapshot);
    evaluator_destroy(evaluator);
    return -steps;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

TEST(a_checkpoint_spares_the_steps_before_it)
{
    char folder[] = "checkpoints-XXXXXX";
    require(mkdtemp(folder));
    Scene *scene = scene_from("{'objects': {'jet': {'emitter': {" ONE_PARTICLE "}}}}");
    int first = steps_to_reach(scene, folder);
    int second = steps_to_reach(scene, folder);
    assert_int_equal(nftw(folder, remove_entry, 1, FTW_DEPTH | FTW_PHYS), 0);
    assert_int_equal(first - second, 100 * 4);
    scene_destroy(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stillness_takes_one_motion_step_and_straight_motion_three),
        cmocka_unit_test(whole_turns_between_motion_steps_are_not_taken_for_stillness),
        cmocka_unit_test(no_motion_step_looks_through_another_camera),
        cmocka_unit_test(a_bounce_within_the_shutter_shows_its_corner),
        cmocka_unit_test(a_particle_has_no_radius_before_its_birth_or_after_its_death),
        cmocka_unit_test(looks_follow_the_particles_age),
        cmocka_unit_test(instances_point_along_their_flight_or_tumble_at_their_rate),
        cmocka_unit_test(a_blurred_point_cloud_is_the_same_however_it_is_reached),
        cmocka_unit_test(a_cancelled_simulation_can_be_taken_up_again),
        cmocka_unit_test(a_checkpoint_spares_the_steps_before_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
