/* time_posing SCENE: prints the seconds that posing and skinning one frame of the scene takes, on all cores.
 * `tweenray eval` does the same work, but spends longer on printing it. */
#include <stdio.h>

#include <tweenray/scene.h>

#include "animate/evaluate.h"
#include "sequence/engine.h"

static bool time_frames(const Scene *scene, Pool *pool, tw_error *error)
{
    long first = (long)scene->parts.settings.frames.start;
    long last = (long)scene->parts.settings.frames.end;
    Pose *pose = pose_create(scene, error);
    bool ok = pose && pose_evaluate(pose, (double)first - 1, POSE_ALL, pool, error);
    double start = clock_seconds();
    for (long frame = first; ok && frame <= last; frame++) {
        ok = pose_evaluate(pose, (double)frame, POSE_ALL, pool, error);
    }
    if (ok) {
        printf("%g\n", (clock_seconds() - start) / (double)(last - first + 1));
    }
    pose_destroy(pose);
    return ok;
}

int main(int count, char **words)
{
    tw_error error = {.message = "usage: time_posing SCENE"};
    Engine engine = {0};
    Scene *scene = count == 2 ? tw_scene_load(words[1], NULL, &error) : NULL;
    FloatMode mode = float_mode_enter();
    bool ok = scene && engine_start(&engine, NULL, &error) && time_frames(scene, engine.pool, &error);
    float_mode_leave(mode);
    if (!ok) {
        fprintf(stderr, "%s: %s\n", error.file, error.message);
    }
    engine_stop(&engine);
    tw_scene_free(scene);
    return !ok;
}
