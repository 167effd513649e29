/* Threads of a host program import through workers at once, and leave no process behind. */
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>

#include <tweenray/scene.h>

#include "scene/scene.h"
#include "support/check.h"

enum {
    THREAD_COUNT = 4
};

typedef struct {
    const char *text;
    uint32_t triangle_count;
    tw_error error;
} ThreadedImport;

static void *import_model(void *context)
{
    ThreadedImport *job = context;
    Scene *scene = tw_scene_load_memory(job->text, strlen(job->text), "a.obj", NULL, &job->error);
    job->triangle_count = scene ? scene->meshes.items[0].triangle_count : 0;
    tw_scene_free(scene);
    return NULL;
}

static void import_in_threads(void)
{
    ThreadedImport jobs[THREAD_COUNT];
    pthread_t threads[THREAD_COUNT];
    for (int i = 0; i < THREAD_COUNT; i++) {
        jobs[i] = (ThreadedImport){.text = i % 2 ? "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 9\n"
                                                 : "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"};
        require(pthread_create(&threads[i], NULL, import_model, &jobs[i]) == 0);
    }
    for (int i = 0; i < THREAD_COUNT; i++) {
        pthread_join(threads[i], NULL);
        require(i % 2 ? strstr(jobs[i].error.message, "out of range") != NULL : jobs[i].triangle_count == 1);
    }
    require(waitpid(-1, NULL, WNOHANG) < 0 && errno == ECHILD);
}

TEST(each_thread_gets_its_own_model_or_error)
{
    import_in_threads();
}

TEST(a_host_may_ignore_its_children)
{
    signal(SIGCHLD, SIG_IGN);
    import_in_threads();
    signal(SIGCHLD, SIG_DFL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_thread_gets_its_own_model_or_error),
        cmocka_unit_test(a_host_may_ignore_its_children),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
