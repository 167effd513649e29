/* A host program's locale changes nothing. Turkish has a decimal comma, and "I" is not the capital of "i". */
#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include <tweenray/scene.h>

#include "support/check.h"
#include "support/scenes.h"

static char folder[] = "/tmp/tweenray-locale-XXXXXX";

static int remove_locale(void **state)
{
    (void)state;
    return system("rm -r \"${LOCPATH:?}\"");
}

static int make_folder(void **state)
{
    (void)state;
    return mkdtemp(folder) ? setenv("LOCPATH", folder, 1) : -1;
}

TEST(a_scene_reads_and_prints_the_same_in_a_turkish_locale)
{
    /* The C library leaks what it read of LOCPATH, which a sanitizer would report. */
    if (getenv("TWEENRAY_SANITIZE") || system("localedef -i tr_TR -f ISO-8859-9 \"$LOCPATH/tr_TR\"") != 0) {
        print_message("needs localedef and the locales package, and no sanitizer\n");
        skip();
    }
    require(setlocale(LC_ALL, "tr_TR") && strcmp(localeconv()->decimal_point, ",") == 0);
    Scene *scene =
        scene_from("{'frames': {'fps': 12.5}, 'objects': {'a': {'VISIBLE': false, 'scale': '0.25'}}}");
    assert_false(node_of(scene, "a")->visible);
    assert_near(node_of(scene, "a")->scale.x, 0.25, 0);
    char *info = tw_scene_info(scene, TW_INFO_JSON, NULL);
    require(info && strstr(info, "\"fps\": 12.5"));
    assert_refused("{'render': {'samples': 1.5}}", "is 1.5");
    free(info);
    scene_destroy(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_scene_reads_and_prints_the_same_in_a_turkish_locale),
    };
    return cmocka_run_group_tests(tests, make_folder, remove_locale);
}
