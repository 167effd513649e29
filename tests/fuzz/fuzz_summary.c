/* Fuzzes the summary that a reference keeps: its parser, and the search for changes in what that accepts. */
#include <tweenray/scene.h>

#include <string.h>

#include "golden/state/changes.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const char SCENE[] = "{\"materials\": {\"clay\": {}}, \"objects\": {\"camera\": {\"camera\": {}},"
                            " \"crate\": {\"mesh\": {\"shape\": \"box\"}, \"material\": \"clay\"},"
                            " \"lid\": {\"parent\": \"crate\", \"translation\": [0, 1, 0]}}}";

/* Made once, and kept to the end. */
static const Snapshot *snapshot;
static Summary now;

static void describe_scene(void)
{
    static Evaluator *evaluator;
    static SceneHasher *hasher;
    tw_error error;
    const Scene *scene = tw_scene_load_memory(SCENE, strlen(SCENE), NULL, NULL, &error);
    evaluator = scene ? evaluator_create(scene, &(EvaluatorOptions){0}, NULL, &error) : NULL;
    hasher = evaluator ? scene_hasher_create(scene, &error) : NULL;
    snapshot = hasher ? snapshot_take(evaluator, 1, SNAPSHOT_INSTANT, &error) : NULL;
    if (!snapshot || !describe_snapshot(snapshot, hasher, NULL, &now, &error)) {
        abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!snapshot) {
        describe_scene();
    }
    Text text = {0};
    text_add_bytes(&text, data, size);
    Summary before = {0};
    Changes changes = {0};
    if (!text.failed && summary_parse(text.data, &before, NULL)) {
        changes_find(&before, &now, snapshot->pose, &changes);
        if (changes.list.count == 0 && !changes.failed) {
            abort();
        }
    }
    changes_free(&changes);
    summary_free(&before);
    free(text.data);
    return 0;
}
