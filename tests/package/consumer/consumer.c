/* Somebody else's program: renders a yellow sky, and prints its one pixel. */
#include <stdio.h>

#include <tweenray/tweenray.h>

int main(void)
{
    static const char TEXT[] =
        "{\"world\": {\"color\": [1, 1, 0]}, \"render\": {\"width\": 1, \"height\": 1}}";
    unsigned char pixel[4];
    tw_error error;
    tw_scene *scene = tw_scene_load_memory(TEXT, sizeof TEXT - 1, NULL, NULL, &error);
    tw_renderer *renderer = scene ? tw_renderer_create(scene, NULL, &error) : NULL;
    bool ok = renderer && tw_render(renderer, 1, pixel, sizeof pixel, NULL, &error);
    if (ok) {
        printf("%d %d %d %d\n", pixel[0], pixel[1], pixel[2], pixel[3]);
    } else {
        fprintf(stderr, "%s\n", error.message);
    }
    tw_renderer_free(renderer);
    tw_scene_free(scene);
    return ok ? 0 : 1;
}
