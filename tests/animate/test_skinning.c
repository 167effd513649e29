/* Skinning and blend shapes against their formulas. */
#include "animate/evaluate.h"
#include "base/text.h"
#include "math/random.h"
#include "support/random_vector.h"
#include "support/rigs.h"

enum {
    BONE_COUNT = 11,
    VERTEX_COUNT = 37 /* no multiple of any lane count */
};

static const char *const METHODS[] = {"linear", "dual_quaternion"};

static Vec3 bone_turn(uint64_t bone)
{
    return random_vec3(1, bone, 40);
}

/* Vertex v has v % 12 influences. */
static float weight_of(uint64_t vertex, uint64_t bone)
{
    return bone < vertex % (BONE_COUNT + 1) ? 0.1f + random_unit(vertex, bone) : 0;
}

static void add_vector(Text *text, const char *before, Vec3 v)
{
    text_format(text, "%s[%.9g, %.9g, %.9g]", before, v.x, v.y, v.z);
}

/* Each bone starts at the origin, and turns and then moves. */
static Scene *scattered_skin(const char *method)
{
    Text bones = {0};
    Text vertices = {0};
    Text weights = {0};
    for (uint64_t bone = 0; bone < BONE_COUNT; bone++) {
        text_format(&bones, "'b%d': {", (int)bone);
        add_vector(&bones, "'rotation': ", bone_turn(bone));
        add_vector(&bones, ", 'translation': ", random_vec3(2, bone, 1));
        text_add(&bones, "},");
    }
    for (uint64_t vertex = 0; vertex < VERTEX_COUNT; vertex++) {
        add_vector(&vertices, vertex ? ", " : "", random_vec3(3, vertex, 2));
        text_add(&weights, "{");
        for (uint64_t bone = 0; bone < BONE_COUNT; bone++) {
            text_format(&weights, "'b%d': %.9g,", (int)bone, weight_of(vertex, bone));
        }
        text_add(&weights, "},");
    }
    Scene *scene =
        scene_from("{'objects': {'rig': {'armature': {'bones': {%s}}}, 'it': {'mesh': {'vertices': [%s],"
                   "'faces': [[0, 1, 2]]}, 'skin': {'armature': 'rig', 'method': '%s', 'weights': [%s]}}}}",
                   bones.data, vertices.data, method, weights.data);
    free(bones.data);
    free(vertices.data);
    free(weights.data);
    return scene;
}

TEST(linear_skinning_is_the_weighted_mean_for_any_number_of_influences)
{
    Pose *pose = rig_posed(scattered_skin("linear"));
    for (uint32_t vertex = 0; vertex < VERTEX_COUNT; vertex++) {
        Vec3 rest = random_vec3(3, vertex, 2);
        Vec3 sum = {0};
        float total = 0;
        for (uint64_t bone = 0; bone < BONE_COUNT; bone++) {
            Vec3 moved = vec3_add(quat_rotate(quat_from_euler(bone_turn(bone), EULER_XYZ), rest),
                                  random_vec3(2, bone, 1));
            sum = vec3_add_scaled(sum, moved, weight_of(vertex, bone));
            total += weight_of(vertex, bone);
        }
        assert_near3(rig_vertex(rig_surface(pose, "it"), vertex),
                     total > 0 ? vec3_scale(sum, 1 / total) : rest, 1e-5);
    }
    rig_release(pose);
}

static Quat add_weighted(Quat sum, Quat q, float weight)
{
    return (Quat){sum.x + weight * q.x, sum.y + weight * q.y, sum.z + weight * q.z, sum.w + weight * q.w};
}

/* Algorithm 1 of Kavan et al. (2008). */
TEST(dual_quaternion_skinning_follows_the_paper_for_any_number_of_influences)
{
    Pose *pose = rig_posed(scattered_skin("dual_quaternion"));
    for (uint32_t vertex = 0; vertex < VERTEX_COUNT; vertex++) {
        Quat real = weight_of(vertex, 0) > 0 ? (Quat){0} : QUAT_IDENTITY;
        Quat dual = {0};
        for (uint64_t bone = 0; bone < BONE_COUNT; bone++) {
            Quat q = quat_from_euler(bone_turn(bone), EULER_XYZ);
            Vec3 t = random_vec3(2, bone, 1);
            real = add_weighted(real, q, weight_of(vertex, bone));
            dual =
                add_weighted(dual, quat_multiply((Quat){t.x, t.y, t.z, 0}, q), weight_of(vertex, bone) / 2);
        }
        Quat shift = quat_multiply(dual, quat_conjugate(real));
        Vec3 expected = vec3_add_scaled(quat_rotate(quat_normalize(real), random_vec3(3, vertex, 2)),
                                        vec3(shift.x, shift.y, shift.z), 2 / quat_dot(real, real));
        assert_near3(rig_vertex(rig_surface(pose, "it"), vertex), expected, 1e-5);
    }
    rig_release(pose);
}

/* A capsule along two bones, the second of them bent and twisted. */
static Scene *bent_arm(const char *method, const char *rig_keys, const char *root_keys, const char *mesh_keys)
{
    return scene_from(
        "{'objects': {'rig': {%s 'armature': {'bones': {'a': {%s 'tail': [0, 1, 0], 'radius': 0.6},"
        "'b': {'parent': 'a', 'radius': 0.6, 'rotation': [0, 70, 50]}}}},"
        "'it': {'mesh': {%s 'shape': 'capsule', 'radius': 0.2, 'height': 2, 'rings': 150},"
        "'translation': [0, 1, 0], 'skin': {'armature': 'rig', 'method': '%s'}}}}",
        rig_keys, root_keys, mesh_keys, method);
}

TEST(scaling_or_mirroring_the_root_bone_or_the_armature_only_scales_the_result)
{
    static const struct {
        const char *rig_keys;
        const char *root_keys;
        Vec3 scale;
    } CASES[] = {{"", "'scale': 3,", {3, 3, 3}},
                 {"", "'scale': [-1, 1, 1],", {-1, 1, 1}},
                 {"'scale': [2, -0.5, 1],", "", {2, -0.5f, 1}}};
    for (size_t i = 0; i < 2 * COUNT_OF(CASES); i++) {
        Pose *plain = rig_posed(bent_arm(METHODS[i % 2], "", "", ""));
        Pose *scaled = rig_posed(bent_arm(METHODS[i % 2], CASES[i / 2].rig_keys, CASES[i / 2].root_keys, ""));
        Vec3 scale = CASES[i / 2].scale;
        const Surface *before = rig_surface(plain, "it");
        const Surface *after = rig_surface(scaled, "it");
        for (uint32_t vertex = 0; vertex < before->mesh->vertex_count; vertex += 7) {
            Vec3 normal = vec3_mul(rig_normal(before, vertex), vec3(1 / scale.x, 1 / scale.y, 1 / scale.z));
            assert_near3(rig_vertex(after, vertex), vec3_mul(rig_vertex(before, vertex), scale), 1e-5);
            assert_near3(rig_normal(after, vertex), vec3_normalize(normal), 1e-5);
        }
        rig_release(plain);
        rig_release(scaled);
    }
}

TEST(a_sphere_on_a_stretched_bone_has_the_normals_of_an_ellipsoid)
{
    for (size_t i = 0; i < 4; i++) {
        Pose *pose = rig_posed(
            scene_from("{'objects': {'rig': {'armature': {'bones': {'a': {'radius': 9, 'scale': [1, 2, 1],"
                       " 'rotation': [0, 0, 90]}}}},"
                       "'it': {'mesh': {'shape': 'sphere', 'shading': '%s'},"
                       " 'skin': {'armature': 'rig', 'method': '%s'}}}}",
                       i < 2 ? "automatic" : "smooth", METHODS[i % 2]));
        const Surface *surface = rig_surface(pose, "it");
        for (uint32_t vertex = 0; vertex < surface->mesh->vertex_count; vertex++) {
            Vec3 gradient = vec3_mul(rig_vertex(surface, vertex), vec3(0.25f, 1, 1));
            assert_near3(surface->normals[vertex], vec3_normalize(gradient), i < 2 ? 1e-5 : 0.03);
        }
        rig_release(pose);
    }
}

static Hash hash_of_surface(Pose *pose, Isa isa, Pool *pool)
{
    tw_error error;
    pose->isa = isa_choose(isa);
    require_ok(pose_evaluate(pose, 1, POSE_ALL, pool, &error), error);
    const Surface *surface = rig_surface(pose, "it");
    Hash hash = hash_bytes(surface->positions, surface->mesh->vertex_count * sizeof(Vec3));
    if (surface->normals) {
        hash_add(&hash, surface->normals, surface->mesh->vertex_count * sizeof(Vec3));
    }
    return hash;
}

TEST(every_instruction_set_and_thread_count_gives_the_same_bits)
{
    tw_error error;
    Pool *pool = pool_create(3, &error);
    require_ok(pool, error);
    for (size_t i = 0; i < 6; i++) {
        const char *method = METHODS[i % 2];
        Pose *pose = rig_posed(i < 2 ? scattered_skin(method)
                                     : bent_arm(method, "", "", i < 4 ? "" : "'subdivisions': 1,"));
        Hash expected = hash_of_surface(pose, ISA_BASE, NULL);
        require(hash_equal(hash_of_surface(pose, ISA_AVX2, NULL), expected));
        require(hash_equal(hash_of_surface(pose, ISA_AVX512, pool), expected));
        rig_release(pose);
    }
    pool_destroy(pool);
}

TEST(envelope_weights_fall_linearly_from_each_listed_bone)
{
    Text bones = {0};
    for (int i = 0; i < 50; i++) {
        text_format(&bones, "'b%d': {'head': [%d, 0, 0], 'tail': [%d, 0, 0], 'radius': 1.5},", i, i, i + 1);
    }
    Scene *scene = scene_from(
        "{'objects': {'rig': {'armature': {'bones': {%s}}}, 'it': {'skin': 'rig', 'translation': [25, 0, 0],"
        "'mesh': {'shape': 'plane', 'size': [60, 4], 'segments': [77, 9]}},"
        "'one': {'skin': {'armature': 'rig', 'bones': ['b1']}, 'mesh': {'shape': 'plane'}}}}",
        bones.data);
    const Node *node = &scene->parts.nodes.items[node_named(scene, "it")];
    const Mesh *mesh = &scene->meshes.items[node->mesh];
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        Vec3 point = vec3_add(mesh->positions[vertex], vec3(25, 0, 0));
        float expected[50];
        float total = 0;
        for (int i = 0; i < 50; i++) {
            expected[i] = max_float(
                0, 1.5f - vec3_distance(point, vec3(clamp_float(point.x, (float)i, (float)i + 1), 0, 0)));
            total += expected[i];
        }
        float found = 0;
        for (uint32_t i = mesh->influence_starts[vertex]; i < mesh->influence_starts[vertex + 1]; i++) {
            int32_t bone = scene->skins.items[node->skin].joints[mesh->influences[i].joint] -
                           node_named(scene, "rig/b0");
            assert_near(mesh->influences[i].weight * total, expected[bone], 1e-5);
            found += expected[bone];
        }
        assert_near(found, total, 1e-5);
    }
    assert_int_equal(scene->skins.items[1].joint_count, 1);
    free(bones.data);
    scene_destroy(scene);
}

TEST(a_keyed_blend_shape_moves_vertices_and_turns_normals_of_either_kind)
{
    static const char *const NORMALS[] = {"'shading': 'smooth'",
                                          "'normals': [[0, 0, 1], [0, 0, 1], [0, 0, 1]]"};
    for (size_t i = 0; i < COUNT_OF(NORMALS); i++) {
        Pose *pose = rig_posed(scene_from(
            "{'objects': {'it': {'shape_weights': {'wide': 0.5}, 'mesh': {'vertices': [[0, 0, 0], [1, 0, 0], "
            "[0, 1, 0]], 'faces': [[0, 1, 2]], %s,"
            "'shapes': {'wide': [[0, 0, 0], [5, 0, 0], [0, 1, 0]], 'lean': {'2': [0, 0, 1]}}}}},"
            "'tracks': [{'object': 'it', 'property': 'shape_weights.lean', 'keys': [[1, 0], [9, 1]]}]}",
            NORMALS[i]));
        const Surface *surface = rig_surface(pose, "it");
        assert_near3(surface->normals[0], vec3(0, 0, 1), 1e-6);
        rig_seek(pose, 9);
        assert_near3(surface->positions[1], vec3(3, 0, 0), 1e-6);
        assert_near3(surface->positions[2], vec3(0, 1, 1), 1e-6);
        assert_near3(surface->normals[0], vec3_normalize(vec3(0, -1, 1)), 1e-6);
        rig_release(pose);
    }
}

TEST(a_flattened_armature_flattens_its_skin)
{
    Pose *plain = rig_posed(bent_arm("linear", "", "", ""));
    Pose *flat = rig_posed(bent_arm("linear", "'scale': [1, 0, 1],", "", ""));
    assert_near3(rig_vertex(rig_surface(flat, "it"), 9000),
                 vec3_mul(rig_vertex(rig_surface(plain, "it"), 9000), vec3(1, 0, 1)), 1e-6);
    rig_release(plain);
    rig_release(flat);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(linear_skinning_is_the_weighted_mean_for_any_number_of_influences),
        cmocka_unit_test(dual_quaternion_skinning_follows_the_paper_for_any_number_of_influences),
        cmocka_unit_test(scaling_or_mirroring_the_root_bone_or_the_armature_only_scales_the_result),
        cmocka_unit_test(a_sphere_on_a_stretched_bone_has_the_normals_of_an_ellipsoid),
        cmocka_unit_test(every_instruction_set_and_thread_count_gives_the_same_bits),
        cmocka_unit_test(envelope_weights_fall_linearly_from_each_listed_bone),
        cmocka_unit_test(a_keyed_blend_shape_moves_vertices_and_turns_normals_of_either_kind),
        cmocka_unit_test(a_flattened_armature_flattens_its_skin),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
