/* Graphs from JSON to results: what the loader refuses, what the compiler folds, and what nodes compute. */
#include <stdio.h>
#include <string.h>

#include "animate/evaluate.h"
#include "base/text.h"
#include "shader/compile.h"
#include "support/check.h"
#include "support/scenes.h"

#define LANE_ISA base
#include "shader/kernels/run.h"

#define POSITION "{'node': 'geometry'}"
#define X "{'node': 'separate_xyz', 'vector': " POSITION "}"

typedef struct {
    Scene *scene;
    Pose *pose;
    ShaderCache cache;
    Arena arena;
    ShaderProgram program;
    ShaderRegisters registers;
} Compiled;

static Compiled compiled;

static void release(void)
{
    if (compiled.scene) {
        pose_destroy(compiled.pose);
        scene_destroy(compiled.scene);
    }
    shader_cache_free(&compiled.cache);
    arena_free(&compiled.arena);
    memset(&compiled, 0, sizeof compiled);
}

/* `keys` are those of the material "m", and `more` further ones of the scene. */
static const ShaderProgram *compile_at(const char *keys, const char *more, double frame,
                                       ShaderRequest request)
{
    tw_error error;
    release();
    compiled.scene = scene_from("{'materials': {'m': {%s}}, %s}", keys, more);
    compiled.pose = pose_create(compiled.scene, &error);
    require_ok(compiled.pose && pose_evaluate(compiled.pose, frame, POSE_TRANSFORMS, NULL, &error), error);
    request.graph = &compiled.pose->parts.materials.items[1].graph;
    request.owner = "m";
    request.roots = request.roots ? request.roots : UINT32_MAX;
    ShaderCompiler compiler = {compiled.pose, &compiled.cache, &compiled.arena, NULL, &error};
    require_ok(shader_compile(&compiler, &request, &compiled.program), error);
    return &compiled.program;
}

static const ShaderProgram *compile(const char *keys)
{
    return compile_at(keys, "", 1, (ShaderRequest){0});
}

/* On a floor that faces +Y. */
static void run_at(Float3 position)
{
    Float3 up = splat3(vec3(0, 1, 0));
    ShaderPoint point = {.active = first_lanes(LANES),
                         .position = position,
                         .normal = up,
                         .true_normal = up,
                         .incoming = up,
                         .object_axes = splat_axes(&AFFINE_IDENTITY),
                         .footprint = splat(0.01f)};
    shader_run(&compiled.program, &point, &compiled.registers);
}

static Vec3 root_at(ShaderRoot root, Vec3 position)
{
    run_at(splat3(position));
    return lane_of(shader_float3(&compiled.registers, &compiled.program.roots[root]), 0);
}

static void assert_material_refused(const char *keys, const char *more, const char *words)
{
    Text text = {0};
    text_format(&text, "{'materials': {'m': {%s}}, %s}", keys, more);
    assert_refused(text.data, words);
    free(text.data);
}

TEST(a_mistake_is_named_with_its_place)
{
    static const char *const CASES[][2] = {
        {"'roughness': {'node': 'nois'}",
         "materials.m.roughness.node: unknown node \"nois\"; did you mean \"noise\""},
        {"'roughness': {'node': 'noise', 'scael': 1}",
         "no input or option \"scael\"; did you mean \"scale\""},
        {"'roughness': {'node': 'noise', 'output': 'fak'}", "no output \"fak\""},
        {"'roughness': {'node': 'noise', 'dimensions': '@a'}", "is an option"},
        {"'roughness': {'scale': 1}", "needs a \"node\" or a \"group\""},
        {"'roughness': {'node': 'emission'}", "expected a number, but \"emission\" gives a shader"},
        {"'roughness': '@vein', 'nodes': {'veins': 1}", "did you mean \"veins\""},
        {"'nodes': {'a': {'node': 'math', 'a': '@b'}, 'b': '@a'}",
         "materials.m.nodes.b: the links form a cycle"},
        {"'base_color': {'node': 'ramp', 'stops': []}", "from 1 to 256 stops"},
        {"'base_color': {'node': 'ramp', 'stops': [[0]]}", "expected [position, color]"},
        {"'roughness': {'node': 'float_curve', 'points': [[1, 0], [0, 1]]}", "must rise"},
        {"'base_color': {'node': 'image', 'image': 'a_##.png'}", "needs a \"length\""},
        {"'roughness': {'group': 'none'}", "no group is named"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        assert_material_refused(CASES[i][0], "", CASES[i][1]);
    }
    assert_material_refused("'roughness': {'group': 'g'}",
                            "'node_groups': {'g': {'outputs': {'o': {'group': 'g'}}}}", "would hold itself");
    assert_material_refused("'roughness': " X,
                            "'tracks': [{'material': 'm', 'property': 'roughness.vector', 'keys': [[1, 0]]}]",
                            "is linked");
}

TEST(a_chain_or_groups_that_multiply_stop_at_the_limits)
{
    Text keys = {0};
    text_add(&keys, "'nodes': {'n0': 1");
    for (int i = 1; i <= GRAPH_MOST_DEPTH; i++) {
        text_format(&keys, ", 'n%d': {'node': 'math', 'a': '@n%d'}", i, i - 1);
    }
    text_add(&keys, "}");
    assert_material_refused(keys.data, "", "limit of 500 nodes in a chain");
    keys.size = 0;
    text_add(&keys, "'node_groups': {'g0': {'outputs': {'o': 1}}");
    for (int i = 1; i <= 40; i++) {
        text_format(&keys, ", 'g%d': {'outputs': {'a': {'group': 'g%d'}, 'b': {'group': 'g%d'}}}", i, i - 1,
                    i - 1);
    }
    text_add(&keys, "}");
    assert_material_refused("'roughness': {'group': 'g40'}", keys.data, "limit of 16384 nodes");
    free(keys.data);
}

#define TWICE                                                                                                \
    "'node_groups': {'twice': {'inputs': {'x': 0.1}, 'outputs': {'sum': {'node': 'math', 'a': '@x', 'b': "   \
    "'@x'}}}}"

TEST(a_group_takes_defaults_and_may_feed_another_use_of_itself)
{
    compile_at("'roughness': {'group': 'twice', 'x': {'group': 'twice'}}", TWICE, 1, (ShaderRequest){0});
    assert_near(compiled.program.roots[ROOT_ROUGHNESS].constant.x, 0.4, 1e-6);
}

TEST(tracks_reach_nested_named_and_grouped_inputs_and_stops)
{
    static const char *const CASES[][2] = {
        {"'roughness': {'node': 'math', 'a': {'node': 'math', 'b': 0.5}}", "roughness.a.a"},
        {"'nodes': {'a.b': {'node': 'math', 'b': 0.5}}, 'roughness': '@a.b'", "nodes.a.b.a"},
        {"'nodes': {'g': {'group': 'twice'}}, 'roughness': '@g.sum'", "nodes.g.x"},
        {"'roughness': {'node': 'ramp', 'output': 'alpha', 'stops': [[0, 0], [1, 0, 1.5]]}",
         "roughness.stops.0.alpha"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        char more[400];
        snprintf(more, sizeof more,
                 TWICE ", 'tracks': [{'material': 'm', 'property': '%s', 'keys': [[1, 0], [3, 1]]}]",
                 CASES[i][1]);
        assert_near(compile_at(CASES[i][0], more, 2, (ShaderRequest){0})->roots[ROOT_ROUGHNESS].constant.x, 1,
                    1e-6);
    }
}

TEST(a_folded_node_has_the_bits_that_it_would_have_at_a_point)
{
    static const char *const NODES[] = {"noise", "voronoi", "magic", "wave", "musgrave", "gabor", "brick"};
    for (size_t i = 0; i < COUNT_OF(NODES); i++) {
        char keys[200];
        snprintf(keys, sizeof keys, "'base_color': {'node': '%s', 'vector': [0.3, -1.7, 2.2]}", NODES[i]);
        assert_int_equal(compile(keys)->step_count, 0);
        Vec3 folded = compiled.program.roots[ROOT_COLOR].constant;
        snprintf(keys, sizeof keys, "'base_color': {'node': '%s', 'vector': " POSITION "}", NODES[i]);
        compile(keys);
        assert_near3(root_at(ROOT_COLOR, vec3(0.3f, -1.7f, 2.2f)), folded, 0);
    }
}

TEST(a_lane_does_not_depend_on_its_neighbours)
{
    static const char *const NODES[] = {"'noise', 'output': 'color'",
                                        "'noise', 'type': 'hybrid_multifractal', 'offset': 0.2",
                                        "'musgrave', 'type': 'hetero_terrain'",
                                        "'voronoi', 'feature': 'smooth_f1', 'output': 'color'",
                                        "'voronoi', 'feature': 'distance_to_edge'",
                                        "'wave', 'distortion': 2"};
    for (size_t i = 0; i < COUNT_OF(NODES); i++) {
        char keys[300];
        snprintf(keys, sizeof keys, "'base_color': {'node': %s, 'vector': " POSITION ", 'detail': " X "}",
                 NODES[i]);
        compile(keys);
        for (int round = 0; round < 20; round++) {
            Float step = to_float(lane_index() + round * LANES);
            Float3 places = {step * 0.83f - round_down(step * 0.2f) * 4, step * -0.31f, step * step * 0.01f};
            run_at(places);
            Float3 together = shader_float3(&compiled.registers, &compiled.program.roots[ROOT_COLOR]);
            for (int lane = 0; lane < LANES; lane++) {
                assert_near3(root_at(ROOT_COLOR, lane_of(places, lane)), lane_of(together, lane), 0);
            }
        }
    }
}

TEST(what_is_written_twice_or_not_wanted_is_computed_once_or_never)
{
    int once = compile("'roughness': {'node': 'noise'}")->step_count;
    assert_int_equal(compile("'roughness': {'node': 'noise'}, 'metallic': {'node': 'noise'}")->step_count,
                     once);
    assert_int_equal(
        compile("'roughness': {'node': 'mix_float', 'fac': 1, 'a': {'node': 'wave'}, 'b': {'node': 'noise'}}")
            ->step_count,
        once);
    compile_at("'roughness': {'node': 'noise'}, 'alpha': {'node': 'light_path'}", "", 1,
               (ShaderRequest){.roots = BIT(ROOT_ALPHA)});
    assert_int_equal(compiled.program.needs, SHADER_NEEDS_PATH);
}

TEST(registers_are_used_again_along_a_chain)
{
    Text keys = {0};
    text_add(&keys, "'emission': '@n400', 'nodes': {'n0': " POSITION);
    for (int i = 1; i <= 400; i++) {
        text_format(&keys, ", 'n%d': {'node': 'vector_math', 'a': '@n%d', 'b': '@n0'}", i, i - 1);
    }
    text_add(&keys, "}");
    compile(keys.data);
    free(keys.data);
    assert_near3(root_at(ROOT_EMISSION, vec3(1, 2, 3)), vec3(401, 802, 1203), 0);
}

TEST(mixed_and_added_shaders_become_one_weight_for_each)
{
    compile("'nodes': {'red': {'node': 'emission', 'color': [1, 0, 0]}}, 'surface': {'node': 'add_shader', "
            "'a': '@red',"
            " 'b': {'node': 'mix_shader', 'fac': " X ", 'a': '@red', 'b': [0, 2, 0]}}");
    assert_int_equal(compiled.program.closure_count, 2);
    run_at(splat3(vec3(0.25f, 0, 0)));
    assert_near3(lane_of(shader_emission(&compiled.program, &compiled.registers), 0), vec3(1.75f, 0.5f, 0),
                 1e-6);
}

TEST(a_graph_with_z_up_sees_blenders_axes_and_answers_in_ours)
{
    compile("'z_up': true, 'emission': " POSITION ", 'normal': [0, 0, 1]");
    assert_near3(root_at(ROOT_EMISSION, vec3(1, 2, 3)), vec3(1, -3, 2), 0);
    assert_near3(root_at(ROOT_NORMAL, vec3(1, 2, 3)), vec3(0, 1, 0), 0);
}

TEST(a_bump_or_a_displacement_gives_the_normal_of_the_slope)
{
    Vec3 expected = vec3_normalize(vec3(-0.5f, 1, 0));
    compile("'normal': {'node': 'bump', 'distance': 0.5, 'height': " X "}");
    assert_near3(root_at(ROOT_NORMAL, vec3(0.2f, 0, 0.1f)), expected, 1e-4);
    compile_at("'displacement': {'node': 'displacement', 'scale': 0.5, 'height': " X "},"
               "'emission': {'node': 'geometry', 'output': 'normal'}",
               "", 1, (ShaderRequest){.bumps = true});
    assert_near3(root_at(ROOT_NORMAL, vec3(0.2f, 0, 0.1f)), expected, 1e-4);
    assert_near3(root_at(ROOT_EMISSION, vec3(0.2f, 0, 0.1f)), expected, 1e-4);
}

TEST(math_follows_the_c_library)
{
    static const struct {
        const char *name;
        double (*function)(double);
    } CASES[] = {{"sine", sin},       {"cosine", cos},      {"tangent", tan}, {"arcsine", asin},
                 {"arccosine", acos}, {"arctangent", atan}, {"sinh", sinh},   {"cosh", cosh},
                 {"tanh", tanh},      {"exponent", exp},    {"floor", floor}, {"ceil", ceil},
                 {"trunc", trunc}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        char keys[200];
        snprintf(keys, sizeof keys, "'ior': {'node': 'math', 'operation': '%s', 'a': " X "}", CASES[i].name);
        compile(keys);
        for (int step = -200; step <= 200; step++) {
            float x = (float)(step * abs(step)) / 1700;
            double expected = CASES[i].function(x);
            if (!isnan(expected)) {
                assert_near(root_at(ROOT_IOR, vec3(x, 0, 0)).x, expected, 2e-5 * fmax(1, fabs(expected)));
            }
        }
    }
}

TEST(every_node_gives_finite_results_for_wild_inputs)
{
    static const float WILD[] = {0, -0.0f, 1e-30f, -3e9f, 1e30f, INFINITY, NAN};
    for (int32_t type = 0; type < SHADER_NODE_TYPE_COUNT; type++) {
        const ShaderNodeInfo *info = shader_node_info(type);
        if (info->flags || info->is_closure || type > SHADER_VECTOR_ROTATE) {
            continue;
        }
        Text keys = {0};
        text_format(&keys, "'emission': {'node': '%s'%s", info->table.name,
                    type == SHADER_RAMP ? ", 'stops': [[0, 1]]" : "");
        for (RowWalk walk = table_walk(&info->table); table_next(&walk);) {
            if (walk.row->socket && property_is_key(walk.row)) {
                text_format(&keys, ", '%s': " POSITION, walk.row->name);
            }
        }
        text_add(&keys, "}");
        compile(keys.data);
        free(keys.data);
        for (size_t i = 0; i < COUNT_OF(WILD); i++) {
            require(vec3_is_finite(root_at(ROOT_EMISSION, vec3(WILD[i], WILD[i], 1))));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_mistake_is_named_with_its_place),
        cmocka_unit_test(a_chain_or_groups_that_multiply_stop_at_the_limits),
        cmocka_unit_test(a_group_takes_defaults_and_may_feed_another_use_of_itself),
        cmocka_unit_test(tracks_reach_nested_named_and_grouped_inputs_and_stops),
        cmocka_unit_test(a_folded_node_has_the_bits_that_it_would_have_at_a_point),
        cmocka_unit_test(a_lane_does_not_depend_on_its_neighbours),
        cmocka_unit_test(what_is_written_twice_or_not_wanted_is_computed_once_or_never),
        cmocka_unit_test(registers_are_used_again_along_a_chain),
        cmocka_unit_test(mixed_and_added_shaders_become_one_weight_for_each),
        cmocka_unit_test(a_graph_with_z_up_sees_blenders_axes_and_answers_in_ours),
        cmocka_unit_test(a_bump_or_a_displacement_gives_the_normal_of_the_slope),
        cmocka_unit_test(math_follows_the_c_library),
        cmocka_unit_test(every_node_gives_finite_results_for_wild_inputs),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    release();
    return failures;
}
