/* Fails each allocation of a load in turn. Under AddressSanitizer every arena block is one, and leaks are
 * seen. */
#include <errno.h>
#include <string.h>

#include <tweenray/scene.h>

#include "base/memory.h"
#include "support/check.h"

static long allocations_until_failure = -1;

static bool should_fail(void)
{
    if (allocations_until_failure-- != 0) {
        return false;
    }
    errno = ENOMEM;
    return true;
}

#define WRAP(name, parameters, arguments)                                                                    \
    void *__real_##name parameters;                                                                          \
    void *__wrap_##name parameters;                                                                          \
    void *__wrap_##name parameters                                                                           \
    {                                                                                                        \
        return should_fail() ? NULL : __real_##name arguments;                                               \
    }
WRAP(malloc, (size_t size), (size))
WRAP(calloc, (size_t count, size_t size), (count, size))
WRAP(realloc, (void *block, size_t size), (block, size))
WRAP(aligned_alloc, (size_t alignment, size_t size), (alignment, size))

/* All that the scene is asked, as one text; NULL with an error if anything failed. */
static char *describe(const char *path, tw_error *error)
{
    const char *overrides[] = {"render.width=64", "gravity.y=-1", "render.border=[0, 0, 1, 1]"};
    tw_load_options options = {.size = sizeof options,
                               .overrides = overrides,
                               .override_count = COUNT_OF(overrides),
                               .root = PROJECT_ROOT};
    tw_scene *scene = tw_scene_load(path, &options, error);
    char *text =
        scene && tw_scene_check(scene, NULL, NULL, error) ? tw_scene_info(scene, TW_INFO_JSON, error) : NULL;
    tw_scene_free(scene);
    return text;
}

static char *describe_schema(const char *unused, tw_error *error)
{
    (void)unused;
    return tw_scene_schema(error);
}

static void fail_each_allocation(char *(*work)(const char *, tw_error *), const char *path)
{
    tw_error error;
    allocations_until_failure = -1;
    char *expected = work(path, &error);
    long count = -1 - allocations_until_failure;
    require_ok(expected, error);
    assert_true(count > 10);
    for (long failing = 0; failing < count; failing++) {
        allocations_until_failure = failing;
        error = (tw_error){0};
        char *text = work(path, &error);
        if (text ? strcmp(text, expected) != 0 : error.status != TW_SYSTEM) {
            check_failed(__FILE__, __LINE__, "failing allocation %ld of %ld gave: %s", failing, count,
                         text ? text : error.message);
        }
        free(text);
    }
    allocations_until_failure = -1;
    free(expected);
}

TEST(a_scene_with_every_kind_of_part_survives_each_failed_allocation)
{
    fail_each_allocation(describe, PROJECT_ROOT "/tests/load/files/everything.json");
}

TEST(a_bare_take_with_a_following_camera_survives_each_failed_allocation)
{
    fail_each_allocation(describe, PROJECT_ROOT "/tests/load/files/stroll.bvh");
}

TEST(the_schema_survives_each_failed_allocation)
{
    fail_each_allocation(describe_schema, NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_scene_with_every_kind_of_part_survives_each_failed_allocation),
        cmocka_unit_test(a_bare_take_with_a_following_camera_survives_each_failed_allocation),
        cmocka_unit_test(the_schema_survives_each_failed_allocation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
